"""What the printed numbers imply about each other. The paper's firms are not public."""

from collections.abc import Iterator, Mapping
from math import sqrt

from p2prisk.reporting.tables import TextTable
from p2prisk.studies.scoreboard.checks import (
    Cells,
    Check,
    before_rounding,
    follows,
    reach,
    rising,
    rows_of,
)
from p2prisk.studies.scoreboard.printed import Printed

_TRAINING_SHARE = 0.7


def checks(numbers: list[Printed], tables: Mapping[str, TextTable]) -> Iterator[Check]:
    summaries = rows_of(numbers, "summary_companies")
    for (stage, ratio), row in summaries.items():
        yield from _of_summary(row)
        if stage == "trimmed":
            before = summaries["original", ratio]
            ends = before["min"], row["min"], row["max"], before["max"]
            yield rising("the trimmed range lies inside the original one", *ends)
            firms = row["firms"]
    terms = [model for model, _ in rows_of(numbers, "estimates_companies")]
    for (model,), row in rows_of(numbers, "performance_companies").items():
        if "aic" in row:
            yield _aic(row, terms.count(model))
            # A split within each class rounds twice.
            near = abs(row["observations"].value - _TRAINING_SHARE * firms.value) < 2
            yield Check([row["observations"]], "it is 70% of the trimmed firms", near, [firms])


def _of_summary(row: Cells) -> Iterator[Check]:
    low, mean, high, sd = (row[name] for name in ("min", "mean", "max", "sd"))
    quartiles = row["lower_quartile"], row["upper_quartile"]
    yield rising("the extremes and the quartiles are in order", low, *quartiles, high)
    yield rising("the mean lies between the extremes", low, mean, high)
    # The variance is at least what the two extremes add to it, and at most what it would be if
    # every firm lay at one of them.
    n = row["firms"].value
    least = reach(lambda a, m, b: sqrt(((m - a) ** 2 + (b - m) ** 2) / (n - 1)), low, mean, high)[0]
    most = reach(lambda a, m, b: sqrt(abs((m - a) * (b - m)) * n / (n - 1)), low, mean, high)[1]
    words = f"the mean and the extremes allow a standard deviation of {least:.4g} to {most:.4g}"
    yield Check([sd], words, least <= before_rounding(sd)[1] and before_rounding(sd)[0] <= most)


def _aic(row: Cells, terms: int) -> Check:
    words = f"the AIC of the printed log-likelihood and {terms} terms"
    return follows(row["aic"], words, lambda llf: 2 * terms - 2 * llf, row["log_likelihood"])
