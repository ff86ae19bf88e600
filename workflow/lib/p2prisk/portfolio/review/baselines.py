"""What a back-test compares later loans with: how a review records it, and how it is read back."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from p2prisk.files import sha256
from p2prisk.portfolio.book.book import Book
from p2prisk.portfolio.book.outcome_rule import ROLES, OutcomeRule
from p2prisk.portfolio.options import Options
from p2prisk.portfolio.review.folder import INDEX, read_index
from p2prisk.portfolio.scoring import storage
from p2prisk.portfolio.scoring.concentration import GradeShares
from p2prisk.portfolio.scoring.credit_model import CreditModel
from p2prisk.portfolio.scoring.fingerprints import Fingerprints
from p2prisk.portfolio.scoring.ranking import auc_estimate
from p2prisk.validation.evaluation import Evaluation
from p2prisk.validation.inference import Estimate

_GRADED_ROWS = 2_000


@dataclass(frozen=True)
class Baseline:
    """What is known of a model's review. Unless `recorded`, the `rule` is pieced together.

    `grades` are the book's out of fold, and `fitted_grades` under the stored fit. `granted` has
    the first and the last date of the book's loans.
    """

    rule: OutcomeRule
    recorded: bool = False
    auc: Estimate | None = None
    grades: GradeShares | None = None
    fitted_grades: GradeShares | None = None
    fingerprints: Fingerprints | None = None
    granted: list[str] | None = None
    correlation: float = Options.correlation


def baseline_record(
    book: Book, folds: Evaluation, models: dict[str, CreditModel], options: Options
) -> dict[str, Any]:
    """The keys `outcome`, `baselines` and `book` of the index."""
    scores, sample, baselines = folds.out_of_fold(), book.sample(), {}
    usual = book.typical_rows(_GRADED_ROWS, options.seed)
    for name in [name for name in models if scores[name].notna().all()]:
        default, probability = scores[["default", name]].to_numpy(float).T
        listed, pooled = folds.estimate(name), auc_estimate(default, probability, **sample)
        # The loans give a far steadier error than the spread of a few folds does.
        auc = pooled._replace(value=listed.value) if pooled.freedom else listed
        grades = GradeShares.of(probability, models[name].grade_limits, **sample)
        baselines[name] = {"auc": auc._asdict(), "grades": grades._asdict()}
        refitted = models[name].score(usual, 0)["pd"].to_numpy()
        fitted = GradeShares.of(refitted, models[name].grade_limits)
        size = min(fitted.size, grades.size)
        baselines[name]["fitted_grades"] = fitted._replace(size=size)._asdict()
    shared = [n for n in book.features if all(n in m.scorer.columns_ for m in models.values())]
    prints = Fingerprints.of(book.table[shared], book.loans.get("borrower")) if shared else None
    dates, granted = book.loans.get("date"), None
    if dates is not None:
        ends = (dates.min(), dates.max())
        granted = [str(end.date()) if dates.dtype.kind == "M" else f"{end:.10g}" for end in ends]
    told: dict[str, Any] = {"granted": granted, "correlation": options.correlation}
    told |= {"fingerprints": prints and prints._asdict()}
    return {"outcome": book.outcome_rule, "baselines": baselines, "book": told}


def read_baseline(review: Path, model: CreditModel) -> Baseline:
    """From the index; else from the tables of an earlier release; else from the model alone."""
    if review.is_file():
        return Baseline(_stated_rule(model))
    index = read_index(review)
    try:
        if "outcome" not in index:
            return _from_tables(review, index, model)
        own, book = index["baselines"].get(model.name), index["book"]
        return Baseline(
            OutcomeRule(**index["outcome"]),
            True,
            own and Estimate(**own["auc"]),
            own and GradeShares(**own["grades"]),
            GradeShares(**own["fitted_grades"]) if own and "fitted_grades" in own else None,
            book["fingerprints"] and Fingerprints(**book["fingerprints"]),
            book["granted"],
            float(book["correlation"]),
        )
    except (AttributeError, LookupError, TypeError, ValueError):
        raise storage.damaged(review / INDEX, "its record of the book cannot be read") from None


def _stated_rule(model: CreditModel) -> OutcomeRule:
    """What a model's own file tells: a column, and in words the horizon or the bad values."""
    column, meaning = model.intake.target or None, model.meaning
    if found := re.fullmatch(r"A PD is the chance of default within (\d+) months? .*", meaning):
        dated = model.intake.hints["kinds"].get(column) == "date"
        target, default_date = (None, column) if dated else (column, None)
        return OutcomeRule(target, horizon=int(found[1]), default_date=default_date)
    return OutcomeRule(column)


def _from_tables(review: Path, index: dict[str, Any], model: CreditModel) -> Baseline:
    def table(name: str) -> pd.DataFrame | None:
        path = review / name
        if not path.is_file() or sha256(path) != index["files"].get(name):
            return None
        return pd.read_csv(path, dtype={"column": "str", "role": "str"})

    rule, auc, grades = _stated_rule(model), None, None
    if (columns := table("tables/columns.csv")) is not None:
        known, named = model.intake.hints["kinds"], columns.dropna(subset=["column", "role"])
        for name, roles in zip(named["column"], named["role"], strict=True):
            # `write_csv` puts an apostrophe before a name that looks like a formula.
            own: Any = name if name in known else name.removeprefix("'")
            rule = replace(rule, **{role: own for role in roles.split(", ") if role in ROLES})
    if (board := table("leaderboard.csv")) is not None:
        for row in board[board["model"] == model.name].dropna(subset="auc_low").to_dict("records"):
            freedom = int(row["splits"]) - 1
            error = (row["auc"] - row["auc_low"]) / stdtrit(freedom, 0.975)
            auc = Estimate(row["auc"], float(error), freedom)
    counts = table("tables/grades.csv") if model.name == index["recommended"] else None
    if counts is not None and columns is not None and rule.weight is None:
        loans = counts["loans"].to_numpy(float)
        grades = GradeShares((loans / loans.sum()).tolist(), float(np.sum(loans)))
    return Baseline(rule, auc=auc, grades=grades)
