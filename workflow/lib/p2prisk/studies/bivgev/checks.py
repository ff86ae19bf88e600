"""What the printed numbers imply about each other, and whether the estimates can go with ours."""

from collections.abc import Iterator, Mapping
from math import log
from statistics import median

from p2prisk.models import get_copula
from p2prisk.reporting.tables import TextTable
from p2prisk.studies.bivgev.overlap import LEVEL, overlap_p_value
from p2prisk.studies.scoreboard.checks import (
    Cells,
    Check,
    before_rounding,
    follows,
    rising,
    rows_of,
    same_number,
    wald_p_values,
)
from p2prisk.studies.scoreboard.printed import Printed

_TRAINING_SHARE = 0.8


def checks(numbers: list[Printed], tables: Mapping[str, TextTable]) -> Iterator[Check]:
    samples = rows_of(numbers, "samples")
    loans, training = samples["all",]["loans"], samples["training",]["loans"]
    yield follows(training, "80% of the loans", lambda n: int(_TRAINING_SHARE * n), loans)
    for (name,), row in rows_of(numbers, "copula_dependence").items():
        yield from _of_copula(name, row)
    yield from _of_criteria(numbers, training.value)
    estimates = rows_of(numbers, "estimates")
    yield from wald_p_values(estimates.values())
    if tables["estimates"].origin == "published":
        yield from _against_ours(estimates, loans.value, tables)
    shortfalls = rows_of(numbers, "expected_shortfall")
    for model, quantiles in rows_of(numbers, "value_at_risk").items():
        for row in (quantiles, shortfalls[model]):
            yield rising("it rises with the level", *row.values())
        for level, quantile in quantiles.items():
            yield rising("the shortfall is at least the VaR", quantile, shortfalls[model][level])


def _of_copula(name: str, row: Cells) -> Iterator[Check]:
    copula, words = get_copula(name), "Kendall's τ of the printed parameter"
    for end in ("", "_lower", "_upper"):
        yield follows(
            row[f"kendall_tau{end}"], words, copula.kendall_tau, row[f"copula_param{end}"]
        )
    for side, column in enumerate(("lower_tail", "upper_tail")):
        if column in row:
            words = "the tail dependence of the printed parameter"

            def tail(theta: float, side: int = side) -> float:
                return copula.tail_dependence(theta)[side]

            yield follows(row[column], words, tail, row["copula_param"])


def _of_criteria(numbers: list[Printed], loans: float) -> Iterator[Check]:
    """The paper does not list the regressors of these fits, so their number is taken from the
    typical gap between the two criteria."""
    chosen, choice = rows_of(numbers, "copula_criteria"), rows_of(numbers, "tau_choice")
    grids = {key: rows_of(numbers, f"tau_{key[0]}") for key in chosen}
    rows = [*chosen.values(), *(row for grid in grids.values() for row in grid.values())]
    each = log(loans) - 2
    count = round(median(row["bic"].value - row["aic"].value for row in rows) / each)
    for row in rows:
        words = f"the BIC of the printed AIC and {count} parameters"
        yield follows(row["bic"], words, lambda aic: aic + count * each, row["aic"])
    for key, grid in grids.items():
        shapes = choice[key]["tau_1"], choice[key]["tau_2"]
        best = grid[tuple(shape.text for shape in shapes)]
        yield from (same_number(chosen[key][name], best[name]) for name in ("aic", "bic"))
        least = best["mse_plus"].value == min(row["mse_plus"].value for row in grid.values())
        words = f"the chosen shape has the least MSE+ in {best['mse_plus'].source}"
        yield Check([shapes[1]], words, least, [best["mse_plus"]])


def _against_ours(
    printed: Mapping[tuple[str, ...], Cells], loans: float, tables: Mapping[str, TextTable]
) -> Iterator[Check]:
    """The table as a whole is tested at 5%, by Bonferroni's rule."""
    sizes = {row["sample"]: float(row["loans"]) for row in tables["samples"].rows}
    level = LEVEL / len(printed)
    for ours in tables["estimates"].rows:
        row = printed.get((ours["model"], ours["equation"], ours["term"]))
        if not row or ours["converged"] != "True":
            continue
        gap = max(
            abs(row["estimate"].value - float(ours["estimate"])) - row["estimate"].unit / 2, 0
        )
        own, share = float(ours["std_error"]), sizes["training"] / sizes["all"]
        p_value = max(
            overlap_p_value(gap, own, theirs, _TRAINING_SHARE)
            if sizes["all"] <= loans
            else overlap_p_value(gap, theirs, own, share)
            for theirs in before_rounding(row["std_error"])
        )
        words = (
            "against ours, if one sample lies inside the other and one law holds in both, "
            f"p = {p_value:.2g}, where the table's limit is {level:.2g}"
        )
        yield Check([row["estimate"]], words, p_value >= level)
