"""A claim made in words, judged by a computed test."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

# The last three fields of a claim, which a criterion gives.
Judgement = tuple[str, str, bool]


class Claim(NamedTuple):
    """What is claimed, the criterion that decides it, the numbers found, and the outcome."""

    claim: str
    test: str
    evidence: str
    holds: bool | np.bool_


def claims_table(claims: Iterable[Claim]) -> pd.DataFrame:
    """One row per claim, with the verdict `holds` or `does not hold`."""
    table = pd.DataFrame(list(claims), columns=Claim._fields)
    verdicts = table.pop("holds").map(lambda holds: "holds" if holds else "does not hold")
    return table.assign(verdict=verdicts)
