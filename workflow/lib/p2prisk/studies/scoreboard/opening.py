"""The answer to the project's question, in a few sentences that follow from the audit's tables."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from p2prisk.reporting.tables import TextTable, signed
from p2prisk.studies.scoreboard.results import Row

_VERDICTS = {"better": "a clear gain", "worse": "a clear loss"}


class Part(NamedTuple):
    """A verdict in a few words, and the reasons for it."""

    verdict: str
    reasons: str


def opening(tables: Mapping[str, TextTable]) -> list[Part]:
    """The answer for inferred links and for observed ones, from the audit's tables by name."""
    gains = tables["gains_by_link"].rows
    return [
        _inferred(gains),
        _observed(gains, tables["linked_firms"].rows, tables["observed_links"].rows),
    ]


def study_answer(tables: Mapping[str, TextTable], study: str) -> str:
    """One study's two gains in a sentence; nothing if the audit leaves the study out."""
    rows = [row for row in tables["gains_by_link"].rows if row["study"] == study and row["gain"]]
    bureau = any(row["kind"] == "bureau" for row in rows)
    best = "that is simply told the bureau's record" if bureau else "without links"
    over = {"baseline": "the paper's baseline", "best": f"the best model {best}"}
    told = [
        f"{_gain(row)} over {over[row['over']]}"
        + ("" if row["status"] == "ok" else f", with {row['status']}")
        for row in rows
    ]
    return f"The gain in AUC is {', and '.join(told)}." if told else ""


def gain_rows(tables: Mapping[str, TextTable]) -> list[dict[str, Row]]:
    """The opening figure's lines: each has its gain `over` the baseline and over the best model.

    A gain is `told` with its interval, and `judged` in words.
    """
    lines: dict[tuple[str, ...], dict[str, Row]] = {}
    for row in tables["gains_by_link"].rows:
        told = _gain(row) + " †" * (row["status"] != "ok") if row["gain"] else ""
        words = {"told": told, "judged": _VERDICTS.get(row["verdict"], row["verdict"])}
        lines.setdefault((row["study"], row["among"]), {})[row["over"]] = row | words
    return list(lines.values())


def _inferred(gains: Sequence[Row]) -> Part:
    own, best = (_compared(gains, "inferred", over) for over in ("baseline", "best"))
    if not own or not best:
        return Part("Inferred links could not be judged.", "Their models were not compared.")
    raised = [float(row["gain"]) for row in own if row["verdict"] == "better"]
    added = sum(row["verdict"] == "better" for row in best)
    reasons = (
        f"Of the {len(own)} methods that infer links from sectors or financial ratios, "
        f"{len(raised) or 'none'} clearly beat{'s' * (len(raised) < 2)} the paper's own baseline "
        "on new borrowers"
    )
    reasons += f", by at most {max(raised):.3f} in AUC. " if raised else ". "
    reasons += f"{added or 'None'} clearly add{'s' * (added < 2)} to the best model without links."
    for row in _compared(gains, "bureau", "best"):
        reasons += (
            " Modelling defaults jointly with a credit bureau's shows "
            f"{_VERDICTS.get(row['verdict'], 'no clear difference')} against the best model "
            "that is simply told the bureau's record."
        )
    verdict = "add nothing clear to" if not added else "improve"
    share = "Some inferred" if 0 < added < len(best) else "Inferred"
    return Part(f"{share} links {verdict} the best model.", reasons)


def _observed(gains: Sequence[Row], groups: Sequence[Row], splits: Sequence[Row]) -> Part:
    best = _compared(gains, "observed", "best")
    if not best:
        return Part("Observed links could not be judged.", "Their models were not compared.")
    verdict = {"better": "improve", "worse": "harm"}.get(best[0]["verdict"], "add nothing clear to")
    reasons = (
        f"On the one data set that has them, they change the best model's AUC by {_gain(best[0])}. "
        "But its links have no date, and its firms were sampled by outcome"
    )
    for row in groups:
        if row["linked"] == "no neighbour" and row["default_rate"]:
            firms, rate = int(row["firms"]), float(row["default_rate"])
            reasons += f": {round(firms * rate):,} of the {firms:,} without a link are bankrupt"
    for row in _compared(gains, "observed", "best", "linked firms"):
        reasons += f". Among linked firms alone the change is {_gain(row)}"
    latest = {"split": "time", "among": "all firms", "model": best[0]["model"]}
    for row in splits:
        if latest.items() <= row.items() and row["gain"]:
            reasons += (
                f". A split by time gives {_gain(row)}, though few of the latest firms have a link "
                "to an earlier one"
            )
    advice = "may gain less, and " * (best[0]["verdict"] == "better")
    reasons += f". A lender {advice}should test their own links."
    return Part(f"Observed links {verdict} the best model, with a caveat.", reasons)


def _compared(gains: Sequence[Row], kind: str, over: str, among: str = "all") -> list[Row]:
    return [
        row
        for row in gains
        if (row["kind"], row["over"], row["among"]) == (kind, over, among)
        and row["gain"]
        and row["verdict"] != "not compared"
    ]


def _gain(row: Row) -> str:
    values = [float(row[column] or "nan") for column in ("gain", "holm_low", "holm_high")]
    gain, low, high = map(signed, values)
    return f"{gain} ({low} to {high})" if all(map(math.isfinite, values)) else gain
