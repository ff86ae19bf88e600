"""Rows that are no simple random sample: several to a borrower, or drawn with unequal chances."""

from typing import Any

import numpy as np

from p2prisk.checks import FloatArray, IntArray, as_borrowers, as_weights


def stratified_groups(
    flags: FloatArray, groups: int, random: np.random.Generator | None, borrowers: Any = None
) -> IntArray:
    """Deal the borrowers into groups like cards, one class after the other.

    They are shuffled first, unless `random` is None. Those with loans of both classes lie between
    the others, and within a class the borrowers are in order of their number of loans.
    """
    owner = as_borrowers(borrowers, len(flags))
    loans, defaults = np.bincount(owner), np.bincount(owner, flags)
    order = np.arange(len(loans)) if random is None else random.permutation(len(loans))
    kind = (defaults > 0).astype(int) + (defaults == loans)
    group = np.empty(len(loans), dtype=np.intp)
    group[order[np.lexsort((loans[order], kind[order]))]] = np.arange(len(loans)) % groups
    return group[owner]


def borrowers_by_class(flags: FloatArray, borrowers: Any = None) -> tuple[int, int]:
    """How many borrowers have a loan that defaulted, and how many have one that did not."""
    owner = as_borrowers(borrowers, len(flags))
    bad, good = (np.bincount(owner, each) for each in (flags, 1 - flags))
    return int(np.count_nonzero(bad)), int(np.count_nonzero(good))


def fitting_weights(weights: Any, flags: FloatArray, borrowers: Any = None) -> FloatArray:
    """Sampling weights on the scale at which the likelihood claims what the sample can tell.

    The model's variance of the default rate then equals its sandwich variance, so a penalty or a
    test does not depend on the weights' unit. Equal weights become ones, or less if the loans of
    one borrower tend to share their outcome.
    """
    if weights is None and borrowers is None:
        return np.ones(len(flags))
    weights, owner = as_weights(weights, len(flags)), as_borrowers(borrowers, len(flags))
    misses = flags - np.average(flags, weights=weights)
    by_loan, by_borrower = weights * misses, np.bincount(owner, weights * misses)
    return weights * (by_loan @ misses) / max(by_loan @ by_loan, by_borrower @ by_borrower)


def effective_loans(flags: FloatArray, weights: Any = None, borrowers: Any = None) -> float:
    """The independent loans that would give the default rate as precisely as these rows do.

    This is Korn and Graubard's (1998) effective size, and never more than the rows. If all have
    one outcome it is Kish's, counting borrowers.
    """
    weights, owner = as_weights(weights, len(flags)), as_borrowers(borrowers, len(flags))
    shares = weights / weights.sum()
    if flags.min() == flags.max():
        return effective_borrowers(len(flags), weights, owner)
    rate = shares @ flags
    variance = np.sum(np.bincount(owner, shares * (flags - rate)) ** 2)
    return float(min(rate * (1 - rate) / max(variance, 1e-300), len(flags)))


def effective_borrowers(rows: int, weights: Any = None, borrowers: Any = None) -> float:
    """Kish's effective size, if a borrower's loans tell no more than one of them does."""
    weights = as_weights(weights, rows)
    shares = np.bincount(as_borrowers(borrowers, rows), weights / weights.sum())
    return float(1 / np.sum(shares**2))


def in_proportion(weights: FloatArray, count: int) -> IntArray:
    """So many positions of rows, each as often as its weight asks."""
    reach = weights.cumsum()
    return np.searchsorted(reach, (np.arange(count) + 0.5) * reach[-1] / count)


def of_rows(rows: Any, **by_row: Any) -> dict[str, Any]:
    """Those of the arguments that are given, such as weights and borrowers, for some rows."""
    return {name: np.asarray(each)[rows] for name, each in by_row.items() if each is not None}
