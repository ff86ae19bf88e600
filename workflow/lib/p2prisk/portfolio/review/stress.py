"""The stress test's section of a review: along trade between sectors, and along observed links."""

import logging
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from p2prisk.checks import FloatArray, InputError
from p2prisk.portfolio.book.book import Book
from p2prisk.portfolio.book.origin import SIMULATED
from p2prisk.portfolio.options import Options
from p2prisk.portfolio.review.links import link_weights
from p2prisk.portfolio.review.review import Review, marked
from p2prisk.portfolio.risk.calibration import calibrated
from p2prisk.portfolio.risk.channels import Channel, link_channel, trade_channel
from p2prisk.portfolio.risk.shocks import Shocks, best_linked_shock, chosen_shock, sector_shocks
from p2prisk.portfolio.risk.stress import Stress
from p2prisk.portfolio.scoring.credit_model import CreditModel


def stress_review(
    book: Book, models: dict[str, CreditModel], probability: FloatArray, options: Options
) -> Review:
    """`probability` has the recommended model's PDs out of fold.

    A network whose test fails gets a warning in its place.
    """
    networks = {}
    if "spatial_logit" in models:
        networks["trade"] = partial(_along_trade, book, models["spatial_logit"])
    if book.links is not None:
        networks["links"] = partial(_along_links, book)
    parts, warnings = [], []
    for network, along in networks.items():
        try:
            default = book.loans["default"].to_numpy(float)
            base = calibrated(default, probability, book.loans.get("weight"))
            chosen = chosen_shock(book, models, options.shock_sector, options.shock_firm)
            part = along(base.probability, options.shock, chosen)
            facts = part.facts | {"network": network, "recalibrated": base.changed}
            parts.append(Review(facts, tables=part.tables))
        except Exception as error:
            logging.getLogger(__name__).info("No stress test along %s.", network, exc_info=True)
            cause = " ".join(str(error).split()).rstrip(".") or type(error).__name__
            warnings.append(f"There is no stress test along {network}: {cause}.")
    return _joined(parts) | Review(warnings=warnings)


def _along_trade(
    book: Book, model: CreditModel, base: FloatArray, size: float, chosen: Shocks
) -> Review:
    channel = _converged(trade_channel(book, model.scorer))
    stress, shocks = Stress(book, channel, base, size), sector_shocks(book) | chosen
    overview, parts = stress.tables(shocks, stress.by_sector)
    followed = next(iter(chosen), overview["shock"].iloc[0])
    loans = stress.by_loan(followed, shocks[followed])
    return _part(channel, overview, parts, loans, model.origin)


def _along_links(book: Book, base: FloatArray, size: float, chosen: Shocks) -> Review:
    weights, row = link_weights(book)
    channel = _converged(link_channel(book, weights, row.to_numpy()))
    stress = Stress(book, channel, base, size)
    named = chosen | best_linked_shock(weights, channel.row)
    shocks = {f"{name}, along links": hit for name, hit in named.items()}
    overview, parts = stress.tables(shocks, stress.by_distance)
    loans = stress.by_loan(*next(iter(shocks.items())))
    origin = SIMULATED if book.origins["links"] == SIMULATED else book.origin()
    return _part(channel, overview, parts, loans, origin)


def _converged(channel: Channel) -> Channel:
    if not channel.converged:
        unshown = ", and contagion is not shown" * (not channel.test.pvalue < channel.test.alpha)
        raise InputError(f"the spatial logit did not converge{unshown}")
    return channel


def _part(
    channel: Channel, overview: pd.DataFrame, parts: pd.DataFrame, loans: pd.DataFrame, origin: str
) -> Review:
    test = channel.test
    facts: dict[str, Any] = {
        "followed": loans["shock"].iloc[0],
        "rho": channel.rho,
        "rho_error": channel.rho_error,
        "weak_instruments": channel.weak_instruments,
        "p_value": None if np.isnan(test.pvalue) else test.pvalue,
        "rho_set": [[float(low), float(high)] for low, high in test.intervals],
        "shown": bool(test.lower > 0 and channel.rho > 0),
    }
    tables = {"stress": overview, "stress_by_sector": parts, "stress_by_loan": loans}
    return Review(facts, tables=marked(tables, origin))


def _joined(parts: list[Review]) -> Review:
    """The networks' shocks share two tables. The first network has the plain names."""
    if not parts:
        return Review()
    tables = {}
    for name in ("stress", "stress_by_sector"):
        table = pd.concat([p.tables[name].assign(network=p.facts["network"]) for p in parts])
        tables[name] = table[[*table.columns.drop("data"), "data"]].reset_index(drop=True)
    by_loan = ("stress_by_loan", "stress_by_loan_along_links")
    tables |= {name: p.tables["stress_by_loan"] for name, p in zip(by_loan, parts, strict=False)}
    networks = [p.facts | {"table": name} for name, p in zip(by_loan, parts, strict=False)]
    return Review({"stress": parts[0].facts | {"networks": networks}}, tables=tables)
