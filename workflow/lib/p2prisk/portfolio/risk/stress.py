"""The stress test of a book: shock each sector in turn, or one firm, and sum up who is hurt."""

import warnings
from typing import Any

import pandas as pd

from p2prisk.models import stress_test
from p2prisk.models.pure_groups import PureGroups
from p2prisk.portfolio.book.book import Book
from p2prisk.validation.scorer import Scorer

_UNKNOWN = "(unknown)"


def stress_tables(
    book: Book, scorer: Scorer, size: float, chosen: dict[str, dict[str, Any]]
) -> tuple[dict[str, pd.DataFrame], str]:
    """Three tables, and the name of the shock that the last follows loan by loan.

    `stress` has a row per shock, and `stress_by_sector` one per shock and sector that it reaches.
    The last shock is the one that is `chosen`, or else that with the most contagion.
    """
    design, sectors = scorer.design(book.table), book.table[book.role_columns["sector"]]
    shocks = {f"sector {name}": {"sector": name} for name in sorted(sectors.dropna().unique())}
    shocks |= chosen

    def effects(shock: str) -> pd.DataFrame:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r".* firm\(s\) have no ")
            found = _stressed(scorer.estimator_, design, shock=size, **shocks[shock])
        found = found.rename(columns={"direct": "direct_pd", "contagious": "contagious_pd"})
        found.insert(0, "sector", sectors.fillna(_UNKNOWN))
        if "exposure" in book.loans:
            at_risk = book.loans["exposure"] * book.loans["lgd"]
            found["direct_loss"] = found["direct_pd"] * at_risk
            found["contagious_loss"] = found["contagious_pd"] * at_risk
        return found

    totals, by_sector = {}, {}
    for shock in shocks:
        found = effects(shock)
        totals[shock], by_sector[shock] = _totals(found), _by_sector(found)
    overview = pd.DataFrame.from_dict(totals, orient="index").rename_axis("shock")
    overview = overview.sort_values(overview.columns[-1], key=abs, ascending=False, kind="stable")
    followed = next(iter(chosen), overview.index[0])
    loans = effects(followed)
    loans.insert(0, "id", book.loans["id"])
    loans.insert(0, "shock", followed)
    tables = {
        "stress": overview.reset_index(),
        "stress_by_sector": pd.concat(by_sector, names=["shock"]).reset_index(),
        "stress_by_loan": loans,
    }
    return tables, followed


def _stressed(estimator: Any, design: pd.DataFrame, **shock: Any) -> pd.DataFrame:
    if not isinstance(estimator, PureGroups):
        return stress_test(estimator, design, **shock)
    found = stress_test(estimator.estimator_, estimator.inputs(design), **shock)
    stages = found["pd"], found["pd"] + found["direct"], found["stressed_pd"]
    before, alone, after = (estimator.shifted(stage.to_numpy(), design) for stage in stages)
    return found.assign(
        pd=before, direct=alone - before, contagious=after - alone, stressed_pd=after
    )


def _totals(found: pd.DataFrame) -> dict[str, float]:
    hit, others = found[found["shocked"]], found[~found["shocked"]]
    totals = {
        "loans_shocked": len(hit),
        "direct_pd": hit["direct_pd"].mean(),
        "feedback_pd": hit["contagious_pd"].mean(),
        "contagious_pd": others["contagious_pd"].mean(),
    }
    if "direct_loss" in found:
        totals["direct_loss"] = hit["direct_loss"].sum()
        totals["feedback_loss"] = hit["contagious_loss"].sum()
        totals["contagious_loss"] = others["contagious_loss"].sum()
    return totals


def _by_sector(found: pd.DataFrame) -> pd.DataFrame:
    groups = found.groupby("sector")
    table = groups[["pd", "direct_pd", "contagious_pd"]].mean()
    table.insert(0, "loans", groups.size())
    if "direct_loss" in found:
        table = table.join(groups[["direct_loss", "contagious_loss"]].sum())
    change = (table["direct_pd"] + table["contagious_pd"]).abs()
    return table.loc[change.sort_values(ascending=False, kind="stable").index]
