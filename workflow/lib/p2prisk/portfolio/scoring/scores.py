"""The sheet of scores for a batch of applicants, and the batch's drift."""

import numpy as np
import pandas as pd

from p2prisk.checks import FloatArray, InputError
from p2prisk.portfolio.book.origin import SIMULATED
from p2prisk.portfolio.scoring.applicants import Applicants
from p2prisk.portfolio.scoring.credit_model import CreditModel
from p2prisk.portfolio.scoring.drift import FEWEST_ROWS, drift_table


def score_sheet(model: CreditModel, applicants: Applicants, reasons: int = 3) -> pd.DataFrame:
    """The id and the scores, with a last column `data` if anything behind them is simulated."""
    return sheets(model, applicants, reasons)[0]


def sheets(
    model: CreditModel, applicants: Applicants, reasons: int = 3, contributions: bool = False
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`score_sheet`, and one like it with the typical borrower's log-odds and each column's
    addition to them. The second is empty unless it is asked for."""
    sheet, added = model.assess(applicants.table, reasons, contributions)
    if (unscored := sheet["pd"].isna()).any():
        first = str(applicants.ids[unscored].iloc[0])
        raise InputError(f"The values of applicant {first!r} are too large for {model.name}.")
    sheet["pd"] = _ten_digits(sheet["pd"].to_numpy())
    if not contributions:
        return _labelled(sheet, applicants), pd.DataFrame()
    added.insert(0, "(typical borrower)", model.typical_score, allow_duplicates=True)
    return _labelled(sheet, applicants), _labelled(added, applicants)


def _labelled(sheet: pd.DataFrame, applicants: Applicants) -> pd.DataFrame:
    if applicants.simulated:
        mark = pd.Series(SIMULATED, sheet.index, "category")
        sheet.insert(sheet.shape[1], "data", mark, allow_duplicates=True)
    name = applicants.ids.name
    sheet.insert(0, "id" if name in sheet else name, applicants.ids, allow_duplicates=True)
    return sheet


def drift_report(
    model: CreditModel, applicants: Applicants, scores: pd.Series
) -> tuple[pd.DataFrame, str, list[str]]:
    """The index of the scores and of each column; a summary; and a warning for each shift."""
    columns = drift_table(model.bins, applicants.table)
    columns = columns.sort_values("psi", ascending=False, kind="stable")
    largest = ", ".join(f"{row.column} {row.psi:.3f}" for row in columns.head(3).itertuples())
    table, summary = columns, "Drift from the book (population stability index, PSI):"
    if model.score_bins.counts.any() or model.fitted_bins.counts.any():
        own = _drift_of_scores(model, scores)
        own["shifted"] &= bool(columns["differs"].any())
        table = pd.concat([own, columns], ignore_index=True)
        summary += f" pd {own['psi'].iloc[0]:.3f};"
    summary += f" largest in {largest}."
    if len(scores) < FEWEST_ROWS:
        summary += f" With fewer than {FEWEST_ROWS} applicants it means little."
    shifts = [
        f"Column {row.column!r} has drifted from the book (PSI {row.psi:.2f})."
        for row in table[table["shifted"]].itertuples()
    ]
    table = table.drop(columns="differs")
    return table.assign(data=SIMULATED) if applicants.simulated else table, summary, shifts


def _drift_of_scores(model: CreditModel, scores: pd.Series) -> pd.DataFrame:
    """The smaller index, of those against the book's scores out of fold and under this very fit.

    Neither would do alone. A model is surer of the rows that it learnt from, and the folds' trees
    put their PDs in other heaps than the final ones do.
    """
    found = [
        drift_table({"pd": bins}, scores.to_frame("pd"))
        for bins in (model.score_bins, model.fitted_bins)
        if bins.counts.any()
    ]
    return min(found, key=lambda each: each["psi"].iloc[0])


def _ten_digits(probability: FloatArray) -> FloatArray:
    """Further digits depend on the order of adding, and so on the size of the batch."""
    scale = 10.0 ** (9 - np.floor(np.log10(np.maximum(probability, 1e-290))))
    return np.round(probability * scale) / scale
