"""The four findings of a back-test: on ranking, calibration, concentration and drift."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from p2prisk.checks import as_weights
from p2prisk.portfolio.scoring.applicants import Applicants
from p2prisk.portfolio.scoring.calibration import LEVEL, NO_MISS, TOO_FEW, TOO_HIGH, TOO_LOW
from p2prisk.portfolio.scoring.concentration import GradeShares, rise_p_value
from p2prisk.portfolio.scoring.credit_model import CreditModel
from p2prisk.portfolio.scoring.drift import FEWEST_ROWS
from p2prisk.portfolio.scoring.ranking import FEWEST_OF_CLASS, auc_interval, fall_p_value
from p2prisk.portfolio.scoring.scores import drift_report
from p2prisk.sampling import effective_borrowers, in_proportion
from p2prisk.validation.inference import Estimate
from p2prisk.wording import examples

NOT_COMPARED = "not compared"
# The folds' models do not grade quite as the final one does, so a small rise shows nothing.
_CONCENTRATED = 1.2


class Finding(NamedTuple):
    """One test: its `verdict`, whether that is an `alarm`, and both in a sentence.

    `value` is the later loans', from `low` to `high`. `expected` is the review's, or the mean PD.
    """

    test: str
    verdict: str
    alarm: bool
    sentence: str
    value: float = np.nan
    low: float = np.nan
    high: float = np.nan
    expected: float = np.nan
    p_value: float = np.nan


def ranking_finding(now: Estimate, before: Estimate | None) -> Finding:
    expected = before.value if before else np.nan
    if np.isnan(now.value):
        told = f"An AUC needs {FEWEST_OF_CLASS} borrowers who defaulted, and as many who did not."
        return Finding("AUC", TOO_FEW, False, told, expected=expected)
    (low, high), p_value = auc_interval(now), fall_p_value(before, now) if before else np.nan
    told = f"The AUC is {now.value:.3f}"
    told += f" (95% interval {low:.3f} to {high:.3f})" * bool(np.isfinite(low))
    told += f", against {expected:.3f} in the review." if before else "; no review's is at hand."
    verdict = "lower" if p_value < LEVEL else NOT_COMPARED if np.isnan(p_value) else "no clear fall"
    if high < 0.5 or now.value == 0:
        verdict, told = "reversed", f"{told} Check that the right value marks a default (--bad)."
    alarm = verdict in ("lower", "reversed")
    return Finding("AUC", verdict, alarm, told, now.value, low, high, expected, p_value)


def calibration_findings(table: pd.DataFrame) -> list[Finding]:
    """For all loans and for the grades, from a `calibration_table`."""
    whole, grades = table.iloc[-1], table.iloc[:-1]
    told = f"The default rate is {whole['default_rate']:.2%} (95% interval {whole['low']:.2%} to "
    told += f"{whole['high']:.2%}), against a mean PD of {whole['mean_pd']:.2%}."
    numbers = whole[["default_rate", "low", "high", "mean_pd", "p_value"]]
    overall = Finding("default rate", whole["verdict"], whole["verdict"] == TOO_LOW, told, *numbers)
    phrases = {
        TOO_LOW: "The PDs are too low in",
        TOO_HIGH: "The PDs are too high in",
        NO_MISS: "There is no clear miss in",
        TOO_FEW: "There are too few loans to tell in",
    }
    named = {each: grades["grade"][grades["verdict"] == each].tolist() for each in phrases}
    found = [each for each in phrases if named[each]]
    told = " ".join(f"{phrases[each]} {', '.join(named[each])}." for each in found)
    least = grades["holm_p_value"].min()
    return [overall, Finding("grades", found[0], found[0] == TOO_LOW, told, p_value=least)]


def concentration_finding(
    now: GradeShares, before: GradeShares | None, fitted: GradeShares | None = None
) -> Finding:
    """A rise must show against the book's grades both out of fold and under the `fitted` model.

    The folds' models learnt from fewer loans, and their noise spreads a weak model's grades.
    """
    value, expected = now.herfindahl, before.herfindahl if before else np.nan
    told = f"The Herfindahl index of the grades is {value:.3f}"
    told += f", against {expected:.3f} in the review." if before else "; no review's is at hand."
    p_value = rise_p_value(before, now) if before else np.nan
    highest = expected
    if before and fitted and fitted.herfindahl > expected:
        highest, p_value = fitted.herfindahl, max(p_value, rise_p_value(fitted, now))
        told += f" On the book, the stored model's own grades have {highest:.3f}."
    alarm = bool(p_value < LEVEL and value > _CONCENTRATED * highest)
    verdict = "higher" if alarm else TOO_FEW if np.isnan(p_value) else "no marked rise"
    verdict = verdict if before else NOT_COMPARED
    return Finding("concentration", verdict, alarm, told, value, expected=expected, p_value=p_value)


def drift_finding(
    model: CreditModel,
    table: pd.DataFrame,
    scores: pd.Series,
    weights: Any = None,
    borrowers: Any = None,
) -> tuple[Finding, pd.DataFrame]:
    """The finding, and each column's index as `score --drift` gives it, but with the weights.

    A shift must also show in as few rows as the loans are worth.
    """

    def drift(count: int) -> pd.DataFrame:
        rows = in_proportion(as_weights(weights, len(table)), count)
        batch = Applicants(table.iloc[rows], scores.iloc[rows], [], False)
        return drift_report(model, batch, scores.iloc[rows])[0]

    if not model.bins:
        told, nothing = "The model has no record of its book.", ["column", "psi", "shifted"]
        return Finding("drift", NOT_COMPARED, False, told), pd.DataFrame(columns=nothing)
    found, size = drift(len(table)), round(effective_borrowers(len(table), weights, borrowers))
    if size < len(table):
        fewer = drift(size)
        found["shifted"] &= found["column"].isin(fewer["column"][fewer["shifted"]])
    shifted, largest = found["column"][found["shifted"]], found.nlargest(1, "psi").iloc[0]
    told = f"These have shifted from the book: {examples(shifted, 12)}. " * bool(len(shifted))
    told += f"The largest stability index is {largest['psi']:.3f}, in {largest['column']!r}."
    verdict = "shifted" if len(shifted) else "no marked shift"
    if size < FEWEST_ROWS:
        verdict, told = TOO_FEW, f"An index means little with fewer than {FEWEST_ROWS} borrowers."
    return Finding("drift", verdict, verdict == "shifted", told, largest["psi"]), found
