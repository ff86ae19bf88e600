"""What the report of a review shows: its tables cut down and formatted for reading."""

from typing import Any

import pandas as pd

from p2prisk.portfolio.review.checklist import checklist
from p2prisk.portfolio.review.layout import laid_out
from p2prisk.portfolio.review.leaders import leading_models
from p2prisk.portfolio.review.link_findings import link_findings, network_of
from p2prisk.portfolio.review.model_names import model_name, name_and_id
from p2prisk.portfolio.review.opening import accuracy, grounds, pd_in_practice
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
    | {"gap_to_best": "{auc_gap:z.3f}", "p_value": "{p_value:.3f}"}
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
        "gain": "{gain:+z.3f}",
        "95%_interval": "{low:+z.3f} to {high:+z.3f}",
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


def verdict(review: Review) -> str:
    """The recommendation, and its grounds."""
    row = review.recommended
    return (
        f"Recommended: {name_and_id(row['model'])}, with an AUC of {row['auc']:.3f} "
        f"(95% interval {row['auc_low']:.3f} to {row['auc_high']:.3f}). {grounds(review)}"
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
    board = tables["leaderboard"]
    ranked = {key: tables.pop(key) for key in ("leaderboard", "out_of_time") if key in tables}
    shocks = tables.pop("stress_by_sector", pd.DataFrame(columns=["shock"])).groupby("shock")
    return {
        "book": review.facts["book"],
        "drawn": len(review.points["network"]),
        "facts": review.facts,
        "grounds": grounds(review),
        "accuracy": accuracy(review),
        "link_findings": link_findings(review),
        "needs_links": network_of(name) == "links",
        "pd_in_practice": pd_in_practice(review),
        "checks": checklist(review),
        "model_name": model_name,
        "board": board.to_dict("records"),
        "ranked": {key: _ranked(table, key, review) for key, table in ranked.items()},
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


def _ranked(table: pd.DataFrame, name: str, review: Review) -> list[TextTable]:
    """A table of models in two: the leading ones and the others, which may have no rows."""
    if (table["status"] == "ok").all():
        table = table.drop(columns="status")
    if "auc_gap" in table:
        gaps = ["auc_gap", "p_value"]
        table = table.drop(columns=gaps) if len(table) == 1 else table.copy()
        table.loc[table["model"] == review.facts["best"], table.columns.intersection(gaps)] = None
    leading = table["model"].isin(leading_models(review))
    return [_formatted(table[rows], name) for rows in (leading, ~leading)]
