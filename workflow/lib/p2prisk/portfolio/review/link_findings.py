"""Whether links between borrowers helped on this book, in a sentence or two for each kind."""

from typing import NamedTuple

import pandas as pd

from p2prisk.portfolio.book.origin import SIMULATED
from p2prisk.portfolio.review.model_names import model_name
from p2prisk.portfolio.review.review import AUC_MARGIN, LOG_LOSS_MARGIN, Review
from p2prisk.reporting.tables import signed

_INFERRED = ("mst", "factor", "segmented", "trade")


class LinkFinding(NamedTuple):
    """A verdict in a few words, and the reasons for it."""

    verdict: str
    reasons: str


def link_findings(review: Review) -> list[LinkFinding]:
    """The finding for observed links, and that for inferred ones. Each is absent if not tried."""
    board = review.tables["leaderboard"].set_index("model")
    board = board.assign(network=board.index.map(network_of))
    found = [_observed(review, board)] if "link_gains" in review.tables else []
    if board["network"].isin(_INFERRED).any():
        found.append(_inferred(board, review.facts["book"]["origin"], review.facts["best"]))
    return found


def network_of(model: str) -> str:
    """The ending that names a model's network, or nothing.

    The candidates' registry would tell as well, but it takes a second to import.
    """
    ending = "trade" if model == "spatial_logit" else model.rpartition("_")[2]
    return ending if ending in (*_INFERRED, "links") else ""


def _without_network(model: str) -> str:
    return "logit" if model == "spatial_logit" else model.rpartition("_")[0]


def _observed(review: Review, board: pd.DataFrame) -> LinkFinding:
    gains, unjudged = review.tables["link_gains"], "Observed links could not be judged."
    if (gains["data"] == SIMULATED).any() and review.facts["book"]["origin"] != SIMULATED:
        return LinkFinding(unjudged, "They are SIMULATED, and say nothing about this book.")
    control = ~gains["model"].isin(board.index)
    placebo = (gains.loc[control, "verdict"] == "better").any()
    gains = gains[(gains["among"] == "all loans") & ~control]
    gains = gains[(gains["status"] == "ok") & (gains["verdict"] != "not compared")]
    if gains.empty:
        return LinkFinding(unjudged, "No model was soundly fitted both with and without them.")
    top = gains.sort_values("auc").iloc[-1]
    reasons = (
        f"They take the AUC of the {model_name(top['baseline'])} from {top['baseline_auc']:.3f} "
        f"to {top['auc']:.3f} ({signed(top['gain'])})."
    )
    if top["verdict"] != "better":
        helped = ", ".join(gains.loc[gains["verdict"] == "better", "baseline"].map(model_name))
        reasons += " That could be chance." * (top["verdict"] != "worse")
        reasons += f" The gain is clear only in weaker models: {helped}." * bool(helped)
        effect = "did harm" if top["verdict"] == "worse" else "add nothing clear"
        return LinkFinding(f"Observed links {effect}.", reasons)
    if placebo:
        return LinkFinding("Observed links help, but so do shuffled ones.", reasons)
    rivals = board.loc[(board["network"] != "links") & (board["status"] == "ok"), "auc"]
    if rivals.max() >= top["auc"]:
        reasons += f" Without them, the {model_name(str(rivals.idxmax()))} has {rivals.max():.3f}."
        return LinkFinding("Observed links help, but another model does as well.", reasons)
    return LinkFinding("Observed links help.", reasons)


def _inferred(board: pd.DataFrame, origin: str, best: str) -> LinkFinding:
    sound = board[(board["status"] == "ok") & (board["data"] == origin)]
    plain, linked = sound[sound["network"] == ""], sound[sound["network"].isin(_INFERRED)]
    # Against other learners alone, a gain could be the learner's and not the network's.
    linked = linked[linked.index.map(_without_network).isin(plain.index)]
    if linked.empty:
        return LinkFinding(
            "Inferred links could not be judged.",
            "No model was soundly fitted to this book's data both with and without them.",
        )
    first, second = str(linked["auc"].idxmax()), str(plain["auc"].idxmax())
    with_them, without = linked["auc"].max(), plain["auc"].max()
    reasons = (
        f"The best AUC with them is {with_them:.3f} ({model_name(first)}), and without any links "
        f"{without:.3f} ({model_name(second)})."
    )
    if with_them - without <= AUC_MARGIN:
        before, after = plain["log_loss"].min(), linked["log_loss"].min()
        if before > (1 + LOG_LOSS_MARGIN) * after:
            reasons += f" They do lower the log loss of the PDs, from {before:.3f} to {after:.3f}."
            return LinkFinding("Inferred links add little to the ranking.", reasons)
        return LinkFinding("Inferred links add little or nothing.", reasons)
    # The leaderboard tests gaps to the best model only.
    if first == best and plain["auc_gap_low"][second] > 0:
        return LinkFinding("Inferred links help.", reasons)
    return LinkFinding("Inferred links may help.", f"{reasons} That could be chance.")
