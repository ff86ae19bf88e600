"""What the report of a review shows: its tables cut down and formatted for reading."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from p2prisk.portfolio.review.review import AUC_MARGIN, DRIVERS, LOG_LOSS_MARGIN, Review
from p2prisk.reporting.tables import TextTable

_AUC = {"model": "{model}", "auc": "{auc:.3f}", "95%_interval": "{auc_low:.3f} to {auc_high:.3f}"}
_MEASURES = {
    "ks": "{ks:.3f}",
    "log_loss": "{log_loss:.4f}",
    "calibration_slope": "{calibration_slope:.2f}",
}
_GROUP = {"column": "{column}", "group": "{group}", "loans": "{loans:,}"}
_STRESS = {
    "direct_pd": "{direct_pd:+.3%}",
    "feedback_pd": "{feedback_pd:+.3%}",
    "contagious_pd": "{contagious_pd:+.3%}",
    "pd_interval": "{contagious_pd_low:+.3%} to {contagious_pd_high:+.3%}",
    "direct_loss": "{direct_loss:+,.0f}",
    "feedback_loss": "{feedback_loss:+,.0f}",
    "contagious_loss": "{contagious_loss:+,.0f}",
    "loss_interval": "{contagious_loss_low:+,.0f} to {contagious_loss_high:+,.0f}",
}
# For each table, the columns to show and how to fill them. Those it lacks are passed over.
_LAYOUTS = {
    "leaderboard": _AUC
    | {"gap_to_best": "{auc_gap:.3f}", "p_value": "{p_value:.3f}"}
    | _MEASURES
    | {"status": "{status}"},
    "out_of_time": _AUC
    | _MEASURES
    | {"mean_pd": "{mean_pd:.1%}", "default_rate": "{default_rate:.1%}", "status": "{status}"},
    "grades": {
        "grade": "{grade}",
        "pd": "{pd_from:.1%} to {pd_below:.1%}",
        "loans": "{loans:,}",
        "defaults": "{defaults:,}",
        "mean_pd": "{mean_pd:.2%}",
        "observed_default_rate": "{default_rate:.2%}",
        "95%_interval": "{low:.1%} to {high:.1%}",
    },
    "cutoffs": {
        "pd_below": "{cutoff:.2%}",
        "approved": "{share_approved:.1%}",
        "mean_pd": "{mean_pd:.2%}",
        "observed_default_rate": "{default_rate:.2%}",
        "95%_interval": "{low:.1%} to {high:.1%}",
        "expected_loss_per_unit_lent": "{expected_loss_rate:.2%}",
        "expected_loss": "{expected_loss:,.0f}",
    },
    "protected_approval": _GROUP
    | {
        "approved": "{share_approved:.1%}",
        "95%_interval": "{approved_low:.1%} to {approved_high:.1%}",
        "good_loans_approved": "{good_approved:.1%}",
        "their_95%_interval": "{good_approved_low:.1%} to {good_approved_high:.1%}",
    },
    "protected_accuracy": _GROUP
    | {
        "defaults": "{defaults:,.0f}",
        "mean_pd": "{mean_pd:.1%}",
        "observed_default_rate": "{default_rate:.1%}",
        "95%_interval": "{low:.1%} to {high:.1%}",
        "calibration": "{calibration}",
        "auc": "{auc:.3f}",
        "its_95%_interval": "{auc_low:.3f} to {auc_high:.3f}",
    },
    "stand_ins": {
        "protected": "{protected}",
        "column": "{column}",
        "group_told_best": "{group}",
        "auc": "{auc:.3f}",
    },
    "carriers": {"columns": "{step}", "auc": "{auc:.3f}", "auc_alone": "{auc_alone:.3f}"},
    "scorecard": {
        "column": "{column}",
        "bin": "{bin}",
        "points": "{points:d}",
        "loans": "{loans:,.0f}",
        "default_rate": "{default_rate:.1%}",
        "weight_of_evidence": "{woe:.2f}",
        "information_value": "{information_value:.3f}",
    },
    "link_gains": {
        "among": "{among}",
        "model": "{model}",
        "auc_without": "{baseline_auc:.3f}",
        "auc": "{auc:.3f}",
        "gain": "{gain:+.3f}",
        "95%_interval": "{low:+.3f} to {high:+.3f}",
        "verdict": "{verdict}",
    },
    "coefficients": {"term": "{term}", "coefficient": "{coefficient:.4g}", "per": "{per}"},
    "losses": {
        "measure": "{measure}",
        "level": "{level:.2%}",
        "loss": "{loss:,.0f}",
        "share_of_exposure": "{share_of_exposure:.2%}",
    },
    "stress": {"shock": "{shock}", "loans_shocked": "{loans_shocked:,}"} | _STRESS,
    "stress_by_sector": {"sector": "{sector}", "borrowers": "{borrowers}"}
    | {"loans": "{loans:,}", "pd": "{pd:.2%}"}
    | _STRESS,
    "columns": {
        "column": "{column}",
        "type": "{type}",
        "missing": "{missing:,}",
        "distinct": "{distinct:,}",
        "auc_alone": "{auc_alone:.3f}",
        "role": "{role}",
        "use": "{use}",
    },
}


@dataclass(frozen=True)
class _Formatted(TextTable):
    """Cells that are shown as they are, so that a name such as 2019 stays a name."""

    numeric: frozenset[str] = frozenset()

    def is_numeric(self, column: str) -> bool:
        return column in self.numeric

    def shown(self) -> list[list[str]]:
        return [list(row.values()) for row in self.rows]


def verdict(review: Review) -> str:
    """The recommendation, and its grounds."""
    board = review.tables["leaderboard"].set_index("model")
    name, best = review.facts["recommended"], review.facts["best"]
    row = board.loc[name]
    told = f"Recommended: {name}, with an AUC of {row['auc']:.3f} "
    told += f"(95% interval {row['auc_low']:.3f} to {row['auc_high']:.3f})."
    if len(board) == 1:
        return f"{told} It was the only model tried."
    if name == best:
        return f"{told} It is the best eligible model, and no simpler one is about as good."
    rival = f"{best} (AUC {board['auc'][best]:.3f})"
    if row["auc_gap"] > AUC_MARGIN:
        return (
            f"{told} The best in ranking is {rival}, but its PDs are worse: its log loss is "
            f"{board['log_loss'][best]:.3f}, against {row['log_loss']:.3f}."
        )
    return (
        f"{told} It is the simplest model within {AUC_MARGIN} of the best, {rival}, whose log "
        f"loss is within {LOG_LOSS_MARGIN:.0%} of the least."
    )


def page_content(review: Review) -> dict[str, Any]:
    """The values that the template needs, besides the options, the versions and the figures."""
    tables, name = dict(review.tables), review.facts["recommended"]
    linear = None
    if (coefficients := tables.pop("coefficients", None)) is not None:
        linear = next((m for m in (name, "logit") if m in set(coefficients["model"])), None)
        tables["coefficients"] = coefficients[coefficients["model"] == linear]
    steps = [
        f"{'and ' * bool(n)}without {c}" for n, c in enumerate(tables["carriers"]["without"][1:])
    ]
    tables["carriers"] = tables["carriers"].assign(step=["all", *steps][: len(tables["carriers"])])
    if (card := tables.get("scorecard")) is not None:
        card = card[(card["points"] != 0).groupby(card["column"]).transform("any")].copy()
        card.loc[card["column"].duplicated(), ["column", "information_value"]] = None
        tables["scorecard"] = card
    if "protected" in tables:
        tables |= dict.fromkeys(("protected_approval", "protected_accuracy"), tables["protected"])
        tables["stand_ins"] = tables["stand_ins"][tables["stand_ins"]["stands_in"]]
    shocks = tables.pop("stress_by_sector", pd.DataFrame(columns=["shock"])).groupby("shock")
    return {
        "book": review.facts["book"],
        "drawn": len(review.points["network"]),
        "facts": review.facts,
        "warnings": review.warnings,
        "verdict": verdict(review),
        "board": tables["leaderboard"].to_dict("records"),
        "descriptions": review.facts["models"],
        "drivers": tables["importances"]["column"].head(DRIVERS).tolist(),
        "linear": linear,
        "margins": (AUC_MARGIN, LOG_LOSS_MARGIN),
        "refitted": tables["carriers"]["folds"].max(),
        "vintages": list(tables.get("vintages", ())),
        "tables": {key: _formatted(tables[key], key) for key in _LAYOUTS if key in tables},
        "shocks": {
            shock: _formatted(rows.dropna(axis=1, how="all"), "stress_by_sector")
            for shock, rows in shocks
        },
    }


def _formatted(table: pd.DataFrame, name: str) -> TextTable:
    return laid_out(table, _LAYOUTS[name])


def laid_out(table: pd.DataFrame, patterns: dict[str, str]) -> TextTable:
    """A table for a page, with a column for each pattern whose first field it has."""

    def source(pattern: str) -> str:
        return pattern[1:].partition("}")[0].partition(":")[0]

    layout = {key: pattern for key, pattern in patterns.items() if source(pattern) in table}
    if table["data"].nunique() > 1:
        layout["data"] = "{data}"
    rows = [
        {key: "" if pd.isna(row[source(p)]) else p.format_map(row) for key, p in layout.items()}
        for row in table.to_dict("records")
    ]
    origin = "simulated" if (table["data"] == "simulated").all() else "own"
    numeric = frozenset(key for key, pattern in layout.items() if ":" in pattern)
    return _Formatted(list(layout), rows, origin, numeric)
