"""Tests of printed numbers against each other, which need none of the paper's data."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise, product
from math import erfc, sqrt
from typing import Any, NamedTuple

from p2prisk.studies.scoreboard.printed import Printed

CONSISTENT, INCONSISTENT = "consistent", "inconsistent"
Cells = dict[str, Printed]


class Check(NamedTuple):
    """A test of some `numbers`. Its `sources` share in a pass, and are not blamed for a failure."""

    numbers: Sequence[Printed]
    test: str
    passed: bool
    sources: Sequence[Printed] = ()


def rows_of(numbers: Iterable[Printed], table: str) -> dict[tuple[str, ...], Cells]:
    """The numbers that lie over one of our tables, by the values of their key and by column."""
    rows: dict[tuple[str, ...], Cells] = defaultdict(dict)
    for number in numbers:
        if number.table == table:
            rows[tuple(number.key.values())].setdefault(number.column, number)
    return dict(rows)


def before_rounding(number: Printed) -> tuple[float, float]:
    """The least and the most that would be printed so. A count is exact."""
    # Tables are often rounded by hand from a program's output, which was rounded once already.
    half = 0 if number.kind == "count" else number.unit * 0.55
    return number.value - half, number.value + half


def reach(formula: Callable[..., float], *sources: Printed) -> tuple[float, float]:
    """The range of a formula over the sources' rounding. It must be monotone in each."""
    values = [formula(*corner) for corner in product(*map(before_rounding, sources))]
    return min(values), max(values)


def follows(number: Printed, words: str, formula: Callable[..., float], *sources: Printed) -> Check:
    """Whether a number can be the formula's value; `words` say what that is."""
    (low, high), (least, most) = reach(formula, *sources), before_rounding(number)
    shown = " to ".join(dict.fromkeys(_like(number, end) for end in (low, high)))
    return Check([number], f"{words} is {shown}", low <= most and least <= high, sources)


def rising(words: str, *numbers: Printed) -> Check:
    """Whether no number is above the next."""
    ranges = pairwise(map(before_rounding, numbers))
    return Check(numbers, words, all(first[0] <= second[1] for first, second in ranges))


def wald_p_values(rows: Iterable[Cells]) -> Iterator[Check]:
    """From each row's `estimate` and `std_error`."""

    def two_sided(estimate: float, error: float) -> float:
        return erfc(abs(estimate) / error / sqrt(2)) if error > 0 else 0.0

    for row in rows:
        words = "the p-value of the printed estimate and error"
        yield follows(row["p_value"], words, two_sided, row["estimate"], row["std_error"])


def same_number(first: Printed, second: Printed) -> Check:
    """Whether two printings of one quantity agree."""
    words = f"it is printed as {first.text} in {first.source} and {second.text} in {second.source}"
    return Check([first, second], words, follows(first, "", float, second).passed)


def repeats(numbers: Iterable[Printed]) -> Iterator[Check]:
    """Of the numbers that lie over one cell of ours."""
    first: dict[Any, Printed] = {}
    for number in numbers:
        if first.setdefault(number.cell, number) is not number:
            yield same_number(first[number.cell], number)


def outcomes(checks: Iterable[Check]) -> dict[Printed, tuple[str, str]]:
    """Each number's verdict with the tests behind it. One failure makes it inconsistent."""
    tests: dict[Printed, dict[bool, list[str]]] = defaultdict(lambda: defaultdict(list))
    for check in checks:
        for number in check.numbers:
            tests[number][bool(check.passed)].append(check.test)
        for number in check.sources if check.passed else ():
            tests[number][True].append(f"{check.test}, as printed")
    found = {}
    for number, by_result in tests.items():
        verdict = INCONSISTENT if by_result[False] else CONSISTENT
        told = "; ".join(dict.fromkeys(by_result[False] or by_result[True]))
        found[number] = verdict, f"{'Fails' if by_result[False] else 'Passes'} a check: {told}."
    return found


def _like(number: Printed, value: float) -> str:
    if "e" in number.text:
        return f"{value:.2e}"
    return f"{value:.{len(number.text.partition('.')[2]) + 1}f}"
