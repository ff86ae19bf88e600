"""A claim made in words, judged by its source's own criterion and by a stricter test of ours."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

HOLDS, FAILS, OPEN = "holds", "does not hold", "inconclusive"
LEVEL = 0.05


class Finding(NamedTuple):
    """A criterion, the numbers found, and the verdict."""

    test: str
    evidence: str
    verdict: str


class Claim(NamedTuple):
    """What is claimed and where, the finding by the source's `own` criterion, and `ours`."""

    claim: str
    source: str
    own: Finding
    ours: Finding = Finding("", "", "")


def finding(test: str, evidence: str, shown: Any, refuted: Any, converged: Any = True) -> Finding:
    """`holds` if it is `shown` in every case, and `does not hold` if it is `refuted` in any.

    Otherwise the data cannot tell. Nor can a fit that did not converge.
    """
    if not np.all(converged):
        return Finding(test, f"A fit did not converge. {evidence}", OPEN)
    verdict = FAILS if np.any(refuted) else HOLDS if np.size(shown) and np.all(shown) else OPEN
    return Finding(test, evidence, verdict)


def on_own_data(test: str, evidence: str, met: Any, converged: Any = True) -> Finding:
    """A source's criterion on the source's sample, where to miss it is to fail."""
    return finding(test, evidence, met, not np.all(met), converged)


def on_other_data(test: str, evidence: str, met: Any, converged: Any = True) -> Finding:
    """A source's criterion on another sample, where chance alone can make it miss."""
    return finding(test, evidence, met, False, converged)


def above_zero(test: str, evidence: str, low: Any, high: Any, converged: Any = True) -> Finding:
    """The finding of one or more intervals."""
    return finding(test, evidence, np.greater(low, 0), np.less(high, 0), converged)


def by_eye(claim: str, source: str, ours: Finding) -> Claim:
    """A claim whose source gives no criterion, so that ours decides."""
    return Claim(claim, source, Finding("None is given; ours decides.", "", ours.verdict), ours)


def claims_table(claims: Iterable[Claim]) -> pd.DataFrame:
    """One row per claim. The columns of our own test start with `our_`."""
    columns = ["claim", "source", *Finding._fields, *(f"our_{name}" for name in Finding._fields)]
    return pd.DataFrame([(*each[:2], *each.own, *each.ours) for each in claims], columns=columns)
