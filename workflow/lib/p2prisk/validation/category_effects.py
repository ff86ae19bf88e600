"""What the outcomes of training rows say of a column's categories."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import betainc, betaln, logit

from p2prisk.checks import FloatArray, IntArray, as_borrowers
from p2prisk.models.pure_groups import pure_beyond_chance
from p2prisk.sampling import stratified_groups

_PRIOR_BORROWERS = np.geomspace(2, 2_000, 31)
_PARTS = 10
_STRIKING = 1e-3


def tally(labels: Any, flags: FloatArray, borrowers: Any) -> pd.DataFrame:
    """Each category's `borrowers` and `defaults`. A borrower's loans in it count as one."""
    rates = pd.Series(flags).groupby([labels, as_borrowers(borrowers, len(flags))]).mean()
    by_label = rates.groupby(level=0)
    return pd.DataFrame({"borrowers": by_label.size(), "defaults": by_label.sum()})


def striking(counts: pd.DataFrame, few: int) -> list[str]:
    """The categories that need an indicator whatever their size: those of one class only, and
    those of fewer than `few` borrowers with far too many defaults for chance."""
    size, defaults = counts.to_numpy(float).T
    rate = defaults.sum() / size.sum()
    risky = (size < few) & (betainc(defaults, size - defaults + 1, rate) < _STRIKING)
    return list(counts.index[risky | pure_beyond_chance(size, defaults, rate, len(size))])


def shrunk_effects(
    codes: IntArray, size: int, flags: FloatArray, borrowers: Any, seed: int = 0
) -> tuple[FloatArray, FloatArray]:
    """Each category's log-odds of default less the book's, and each row's without its own outcome.

    A rate is shrunk as if its category had m more borrowers with the book's rate, where m
    maximises the beta-binomial likelihood. A row gets its value from the other nine tenths of the
    borrowers, so that a model fitted to these values trusts them no more than it should.
    """
    owner = as_borrowers(borrowers, len(flags))
    share = 1 / np.bincount(owner)[owner]

    def sums(rows: Any) -> tuple[Any, Any, float]:
        bad, good = (np.bincount(codes[rows], (share * f)[rows], size) for f in (flags, 1 - flags))
        return bad, good, (bad.sum() + 0.5) / (bad.sum() + good.sum() + 1)

    def effects(bad: FloatArray, good: FloatArray, rate: float) -> FloatArray:
        return logit((bad + prior * rate) / (bad + good + prior)) - logit(rate)

    bad, good, rate = sums(slice(None))
    a, b = _PRIOR_BORROWERS[:, None] * rate, _PRIOR_BORROWERS[:, None] * (1 - rate)
    prior = _PRIOR_BORROWERS[(betaln(bad + a, good + b) - betaln(a, b)).sum(axis=1).argmax()]
    part = stratified_groups(flags, _PARTS, np.random.default_rng(seed), borrowers)
    held_out = np.empty(len(flags))
    for held in (part == each for each in range(_PARTS)):
        held_out[held] = effects(*sums(~held))[codes[held]]
    return effects(bad, good, rate), held_out
