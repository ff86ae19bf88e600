"""Test a stored model on later loans whose outcomes are known."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from p2prisk.checks import InputError, suggestion
from p2prisk.files import PathLike
from p2prisk.portfolio.book.origin import OWN, SIMULATED
from p2prisk.portfolio.book.outcome_rule import ROLES
from p2prisk.portfolio.options import READING
from p2prisk.portfolio.review.backtest_page import write_backtest
from p2prisk.portfolio.review.backtest_rule import chosen_rule
from p2prisk.portfolio.review.baselines import Baseline, read_baseline
from p2prisk.portfolio.review.folder import open_model
from p2prisk.portfolio.review.review import marked
from p2prisk.portfolio.scoring import backtest as findings
from p2prisk.portfolio.scoring.applicants import Applicants, read_applicants
from p2prisk.portfolio.scoring.calibration import calibration_table
from p2prisk.portfolio.scoring.concentration import GradeShares
from p2prisk.portfolio.scoring.credit_model import CreditModel
from p2prisk.portfolio.scoring.later_loans import LaterLoans, later_loans
from p2prisk.portfolio.scoring.linking import linked
from p2prisk.portfolio.scoring.ranking import auc_estimate
from p2prisk.portfolio.scoring.scores import score_sheet
from p2prisk.wording import counted

_OUTCOME = (*ROLES, "bad", "good", "horizon")


@dataclass(frozen=True)
class Backtest:
    """`tables` has `summary`, a row for each test; `grades`; `drift`; and the tested `loans`.

    `facts` names the model and the file, and says what was read. Read the `warnings` first.
    """

    tables: dict[str, pd.DataFrame]
    facts: dict[str, Any]
    warnings: list[str]

    def write(self, folder: PathLike) -> dict[Path, Path]:
        """Write the page and the tables. Returns where an earlier back-test's edited files went."""
        return write_backtest(self.tables, self.facts, self.warnings, Path(folder).expanduser())


def backtest(
    review: PathLike,
    file: PathLike,
    model: str | None = None,
    *,
    links: PathLike | None = None,
    as_of: str | None = None,
    **options: Any,
) -> Backtest:
    """Test a review's recommended or named `model`, or a model's own file, on the loans in `file`.

    The outcome is read as the review read it. `options` can say otherwise, or what the review has
    no record of: `target`, `bad`, `good`, `date`, `default_date`, `horizon`, `weight`, `borrower`
    and `id`. They may also be those of `read_table`.
    """
    for name in set(options) - {*_OUTCOME, *READING}:
        raise InputError(f"There is no option {name!r}.{suggestion(name, [*_OUTCOME, *READING])}")
    review, file = Path(review).expanduser(), Path(file).expanduser()
    if file.is_fifo() or file.is_char_device():
        raise InputError(f"{file} is a stream. Save it as a file first.")
    given = {name: options[name] for name in _OUTCOME if options.get(name) is not None}
    reading = {name: options[name] for name in READING if name in options}
    fitted = open_model(review, model)
    baseline = read_baseline(review, fitted)
    rule, doubts = chosen_rule(baseline, fitted.meaning, given, as_of)
    applicants = read_applicants(file, fitted, given.get("id"), **reading)
    fitted, applicants, placed = linked(fitted, applicants, links)
    later = later_loans(file, fitted, rule, applicants.table, as_of, reading)

    table = applicants.table[later.counted]
    seen, checked = _overlap(baseline, table, later.granted)
    warnings = [*seen, *doubts, *later.warnings, *applicants.warnings]
    if not fitted.scorer.converged_:
        warnings.insert(0, f"The fit of {fitted.name} did not converge.")
    if applicants.simulated:
        warnings.insert(0, "SIMULATED DATA went into this back-test. Do not lend on it.")
    origin = SIMULATED if applicants.simulated else OWN
    facts = {"model": fitted.name, "file": file.name, "origin": origin, "meaning": fitted.meaning}
    more: dict[str, Any] = {
        "loans": len(table),
        "defaults": int(later.default.sum()),
        "horizon": rule.horizon,
        "correlation": baseline.correlation,
        "notes": [note for note in (*later.notes, placed, checked) if note],
    }
    tested = applicants._replace(table=table, ids=applicants.ids[later.counted])
    tables = marked(_tables(fitted, baseline, tested, later), origin)
    return Backtest(tables, facts | more, list(dict.fromkeys(warnings)))


def _tables(
    model: CreditModel, baseline: Baseline, tested: Applicants, later: LaterLoans
) -> dict[str, pd.DataFrame]:
    sheet = score_sheet(model, tested, reasons=0)
    default, probability, sample = later.default, sheet["pd"].to_numpy(), later.sample
    limits, before = model.grade_limits, baseline.grades
    grades = calibration_table(default, probability, limits, baseline.correlation, **sample)
    shares = GradeShares.of(probability, limits, **sample)
    grades.insert(5, "share", [*shares.shares, 1.0])
    grades.insert(6, "share_in_review", [*before.shares, 1.0] if before else np.nan)
    shift, drift = findings.drift_finding(model, tested.table, sheet["pd"], **sample)
    summary = [
        findings.ranking_finding(auc_estimate(default, probability, **sample), baseline.auc),
        *findings.calibration_findings(grades),
        findings.concentration_finding(shares, before, baseline.fitted_grades),
        shift,
    ]
    loans = sheet.drop(columns="data", errors="ignore").assign(default=default.astype(int))
    if "weights" in sample:
        loans["weight"] = sample["weights"]
    return {"summary": pd.DataFrame(summary), "grades": grades, "drift": drift, "loans": loans}


def _overlap(
    baseline: Baseline, table: pd.DataFrame, granted: pd.Series | None
) -> tuple[list[str], str]:
    """Warnings of loans that the model learnt from, and a note on how they were looked for."""
    if (prints := baseline.fingerprints) and prints.can_tell(table):
        return prints.warnings(table), "The loans were checked against a sample of the book's."
    note = "Nothing shows whether the model learnt from some of these loans. Make sure it did not."
    early = 0
    if baseline.granted and granted is not None:
        last = baseline.granted[1]
        if granted.dtype.kind == "M" and "-" in last:
            early = (granted.dt.tz_localize(None) < pd.Timestamp(last)).sum()
        elif granted.dtype.kind in "iuf" and "-" not in last:
            early = (granted < float(last)).sum()
    return [
        f"The book's last loan was granted after {counted(early, 'loan')} of these. If the model "
        "learnt from them, they flatter it."
    ] * bool(early), note
