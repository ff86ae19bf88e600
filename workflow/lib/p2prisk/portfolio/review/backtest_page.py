"""Write a back-test's page, figure and tables."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from p2prisk.files import write_text
from p2prisk.portfolio.review.folder import BACKTEST, publish, require_room, write_index
from p2prisk.portfolio.review.layout import laid_out
from p2prisk.portfolio.review.model_names import model_name
from p2prisk.portfolio.review.review import export_table
from p2prisk.reporting.pages import render_page
from p2prisk.reporting.style import BLUE, GREY, VERMILION, new_figure, save_figure
from p2prisk.runtime.location import WORKFLOW
from p2prisk.runtime.provenance import versions

_LAYOUTS = {
    "calibration": {
        "grade": "{grade}",
        "loans": "{loans:,}",
        "defaults": "{defaults:,}",
        "mean_pd": "{mean_pd:.2%}",
        "default_rate": "{default_rate:.2%}",
        "95%_interval": "{low:.1%} to {high:.1%}",
        "p_value": "{p_value:.3f}",
        "adjusted": "{holm_p_value:.3f}",
        "verdict": "{verdict}",
        "bad_year": "{bad_year_rate:.1%}",
    },
    "shares": {
        "grade": "{grade}",
        "pd": "{pd_from:.1%} to {pd_below:.1%}",
        "share": "{share:.1%}",
        "share_in_review": "{share_in_review:.1%}",
    },
    "drift": {"column": "{column}", "stability_index": "{psi:.3f}", "shifted": "{shifted}"},
}


def write_backtest(
    tables: dict[str, pd.DataFrame], facts: dict[str, Any], warnings: list[str], folder: Path
) -> dict[Path, Path]:
    """The folder changes only once everything is made, and as `publish` has it."""
    require_room(folder, BACKTEST)
    grades, drift, found = tables["grades"], tables["drift"], tables["summary"].to_dict("records")
    shown = {
        "calibration": grades,
        "shares": grades[:-1].dropna(axis=1, how="all"),
        "drift": drift.assign(shifted=np.where(drift["shifted"], "yes", "no")),
    }
    with tempfile.TemporaryDirectory(prefix="p2prisk-") as scratch:
        made = Path(scratch)
        for name, table in tables.items():
            export_table(table, made / f"tables/{name}.csv")
        save_figure(_figure(grades[:-1]), [made / "figures/grades.png"], origin=facts["origin"])
        page = render_page(
            WORKFLOW / "workflow/report/backtest.html.j2",
            facts=facts,
            model_name=model_name,
            warnings=warnings,
            findings={each["test"]: each for each in found},
            tables={name: laid_out(table, _LAYOUTS[name]) for name, table in shown.items()},
            bad_year=grades["bad_year_rate"].iloc[-1],
            figure=made / "figures/grades.png",
            versions=versions(),
        )
        write_text(page, made / "report.html")
        verdicts = {each["test"]: each["verdict"] for each in found}
        alarms = [each["test"] for each in found if each["alarm"]]
        told = facts | {"verdicts": verdicts, "alarms": alarms, "warnings": warnings}
        write_index(made / BACKTEST.listing, list(made.iterdir()), BACKTEST, **told)
        return publish(made, folder, BACKTEST)


def _figure(grades: pd.DataFrame) -> Figure:
    figure, (rates, shares) = new_figure(1, 2, size=(9, 3.8))
    places, rate = np.arange(len(grades)), grades["default_rate"]
    reach = np.maximum([rate - grades["low"], grades["high"] - rate], 0)
    rates.errorbar(places, rate, reach, fmt="o", markersize=4, label="Observed, with 95% interval")
    rates.scatter(places, grades["mean_pd"], 220, VERMILION, marker="_", label="Mean PD", zorder=3)
    rates.set(ylabel="Default rate", ylim=(0, None))
    compared = grades["share_in_review"].notna().all()
    if compared:
        shares.bar(places - 0.2, grades["share_in_review"], 0.4, color=GREY, label="Review")
    shares.bar(places + 0.2 * compared, grades["share"], 0.4, color=BLUE, label="These loans")
    shares.set(ylabel="Share of the loans")
    for axes in (rates, shares):
        axes.set_xticks(places, grades["grade"])
        axes.set(xlabel="Grade", xlim=(-0.6, len(grades) - 0.4))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.grid(axis="x", visible=False)
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2)
    return figure
