"""The figures of a review."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, PercentFormatter

from p2prisk.files import PathLike
from p2prisk.portfolio.review.cutoff_figure import cutoff_figure
from p2prisk.portfolio.review.leaders import leading_models
from p2prisk.portfolio.review.model_names import model_name
from p2prisk.portfolio.review.review import DRIVERS, Review
from p2prisk.reporting.curves import draw_roc
from p2prisk.reporting.networks import draw_network
from p2prisk.reporting.style import (
    BLUE,
    GREY,
    INK,
    SKY,
    VERMILION,
    drawable,
    new_figure,
    save_figure,
)

_SQUARE = (5.2, 4.4)


def save_figures(review: Review, folder: PathLike) -> None:
    """Write the figures that apply as PNG."""
    for name, figure, origin in review_figures(review):
        save_figure(figure, [Path(folder, f"{name}.png")], origin=origin)


def review_figures(review: Review) -> Iterator[tuple[str, Figure, str]]:
    """Each figure that applies, with its name and the origin of what it shows."""
    tables, points = review.tables, review.points
    board, scores = tables["leaderboard"], points["scores"]
    leading = board[board["model"].isin(leading_models(review))]
    yield "leaderboard", _leaderboard(leading), _origin(leading)
    yield "roc", _roc(scores), _origin(board[board["model"].isin(scores.columns)])
    yield "calibration", _calibration(tables["calibration"]), _origin(tables["calibration"])
    yield "importances", _importances(tables["importances"]), _origin(tables["importances"])
    yield "network", _network(points["network"]), _origin(tables["columns"])
    yield "cutoffs", cutoff_figure(tables["cutoffs"]), _origin(tables["cutoffs"])
    if "links" in points:
        yield "links", _network(points["links"]), _origin(tables["link_gains"])
    if "vintages" in tables:
        yield "vintages", _vintages(tables["vintages"]), _origin(tables["vintages"])
    if "losses" in tables:
        yield "losses", _losses(points["losses"], tables["losses"]), _origin(tables["losses"])


def _origin(table: pd.DataFrame) -> str:
    return "simulated" if (table["data"] == "simulated").any() else "own"


def _leaderboard(board: pd.DataFrame) -> Figure:
    shown = board.dropna(subset="auc")[::-1]
    figure, axes = new_figure(size=(5.6, 0.8 + 0.34 * len(shown)))
    sound, places = shown["status"] == "ok", np.arange(len(shown))
    colours = np.where(shown["recommended"], VERMILION, np.where(sound, BLUE, GREY))
    axes.hlines(places, shown["auc_low"], shown["auc_high"], colours)
    axes.scatter(shown["auc"], places, c=colours, zorder=3)
    marks = np.where(shown["recommended"], "\n(recommended)", "")
    faults = np.where(sound, "", " (faulty fits)")
    axes.set_yticks(places, shown["model"].map(model_name) + marks + faults)
    axes.set(xlabel="AUC out of fold, with its 95% interval", ylim=(-0.7, len(shown) - 0.3))
    return figure


def _roc(scores: pd.DataFrame) -> Figure:
    figure, axes = new_figure(size=_SQUARE)
    models = scores.columns.drop(["default", "weight"], errors="ignore")
    curves = {model_name(name): (scores["default"], scores[name]) for name in models}
    draw_roc(axes, curves, scores.get("weight"))
    return figure


def _calibration(bands: pd.DataFrame) -> Figure:
    figure, axes = new_figure(size=_SQUARE)
    top = 1.05 * bands[["high", "mean_pd"]].max().max()
    reach = [bands["default_rate"] - bands["low"], bands["high"] - bands["default_rate"]]
    axes.plot([0, top], [0, top], color=GREY, linewidth=0.8)
    axes.errorbar(bands["mean_pd"], bands["default_rate"], reach, fmt="o", markersize=4)
    axes.set(xlabel="Predicted probability of default", ylabel="Observed default rate")
    axes.set(xlim=(0, top), ylim=(0, top))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(PercentFormatter(1))
    return figure


def _importances(table: pd.DataFrame) -> Figure:
    shown = table.head(DRIVERS)[::-1]
    figure, axes = new_figure(size=(6.5, 1.1 + 0.25 * len(shown)))
    names = [name if len(name) <= 36 else f"{name[:35]}…" for name in table["column"][:DRIVERS]]
    # The page lists the names by rank, for scripts that only a browser has fonts for.
    labels = [name if drawable(name) else f"no. {rank}" for rank, name in enumerate(names, 1)][::-1]
    axes.barh(range(len(shown)), shown["importance"], tick_label=labels)
    axes.set(xlabel="Mean size of the effect on the log-odds of default")
    axes.grid(axis="y", visible=False)
    return figure


def _network(nodes: pd.DataFrame) -> Figure:
    figure, axes = new_figure(size=(6.5, 6.5))
    edges, nodes = nodes[["start", "end"]].dropna(), nodes.dropna(subset="x")
    draw_network(axes, nodes[["x", "y"]], edges, nodes["default"])
    return figure


def _vintages(table: pd.DataFrame) -> Figure:
    figure, axes = new_figure(size=(6.5, 3.8))
    if "months" in table:
        curves = table.groupby("vintage", sort=False, observed=True)
        shades = colormaps["viridis"](np.linspace(0, 0.85, curves.ngroups))
        for (vintage, curve), shade in zip(curves, shades, strict=True):
            label = f"{vintage} ({curve['loans'].iloc[0]:,})"
            axes.plot(curve["months"], curve["default_rate"], color=shade, label=label)
        axes.set(xlabel="Months since granting", ylabel="Share in default", xlim=(0, None))
        figure.legend(loc="outside right upper", title="Vintage (loans)")
    else:
        names, reach = table["vintage"].astype(str), 1.96 * table["std_error"]
        axes.errorbar(names, table["default_rate"], reach, fmt="o-", markersize=4)
        axes.set(xlabel="Vintage", ylabel="Default rate, with its 95% interval")
        axes.tick_params(axis="x", labelsize=8)
    axes.set_ylim(0, None)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    return figure


def _losses(drawn: pd.DataFrame, table: pd.DataFrame) -> Figure:
    figure, axes = new_figure(size=(6.5, 3.6))
    axes.hist(drawn["loss"], 80, weights=np.full(len(drawn), 1 / len(drawn)), color=SKY)
    expected, var, shortfall = table.iloc[0], table.iloc[-2], table.iloc[-1]
    level = f"{100 * var['level']:g}%"
    axes.axvline(expected["loss"], color=INK, label="Expected loss")
    axes.axvline(var["loss"], color=VERMILION, linestyle="--", label=f"VaR at {level}")
    axes.axvline(shortfall["loss"], color=VERMILION, linestyle=":", label=f"ES at {level}")
    axes.set(xlabel="Loss of the portfolio", ylabel="Share of scenarios")
    axes.xaxis.set_major_formatter(EngFormatter(sep=""))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    figure.legend(loc="outside lower center", ncols=3)
    return figure
