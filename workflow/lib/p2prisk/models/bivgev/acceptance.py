"""Check the two outcomes of a model of sample selection."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from p2prisk.checks import BoolArray, InputError, as_vector

if TYPE_CHECKING:
    from p2prisk.models.formulas import Design


def accepted_rows(y1: Any, y2: Any) -> BoolArray:
    """The rows where y1 is 1, which must be just those where y2 is not missing."""
    flags = as_vector(y1, "y1")
    if len(other := flags[(flags != 0) & (flags != 1)]):
        raise InputError(f"y1 must be 1 if accepted and 0 if rejected, but holds {other[0]:g}.")
    accepted, missing = flags == 1, np.ravel(pd.isna(np.asarray(y2)))
    if len(missing) != len(accepted):
        raise InputError(
            f"y2 has {len(missing):,} values where {len(accepted):,} are expected: one for each "
            "applicant, NaN for the rejected."
        )
    if not accepted.any():
        raise InputError("No applicant is accepted (y1 is never 1), so no outcome is observed.")
    if accepted.all():
        raise InputError(
            "Every applicant is accepted (y1 is always 1), so selection cannot be modelled. Add "
            "the rejected applicants, or fit GEVRegression to these."
        )
    if (rows := np.flatnonzero(accepted & missing)).size:
        raise InputError(
            f"y2 is missing for an accepted applicant at position {rows[0]} ({len(rows):,} such in "
            "all). Fill or drop those rows first."
        )
    if (rows := np.flatnonzero(~accepted & ~missing)).size:
        raise InputError(
            f"y2 has a value for a rejected applicant at position {rows[0]} ({len(rows):,} such in "
            "all). It must be NaN wherever y1 is 0."
        )
    return accepted


def design_with_gaps(formula: str, data: pd.DataFrame) -> "Design":
    """A formula's design, whose outcome is a column that may have missing values."""
    from p2prisk.models.formulas import design

    name, table = formula.partition("~")[0].strip().strip("`"), pd.DataFrame(data)
    if name not in table:
        raise InputError(
            f"With selection, the formula {formula!r} needs a column's name to the left of '~'."
        )
    return design(formula, table.assign(**{name: 0.0}))._replace(y=table[name])
