"""The sentences with which a review opens: why this model, how good it is, and what its PD is."""

from p2prisk.portfolio.review.model_names import model_name
from p2prisk.portfolio.review.review import AUC_MARGIN, LOG_LOSS_MARGIN, Review

# An example needs a grade with enough loans, and a cut-off near a usual share of approvals.
_FEWEST_IN_GRADE, _APPROVED, _NEAR = 50, 0.8, 0.1


def grounds(review: Review) -> str:
    """Why the recommended model is chosen over the others."""
    board, row = review.tables["leaderboard"].set_index("model"), review.recommended
    if len(board) == 1:
        return "It was the only model tried."
    if row["model"] == (best := review.facts["best"]):
        return "It is the best eligible model, and no simpler one is about as good."
    rival = f"{model_name(best)} (AUC {board['auc'][best]:.3f})"
    if row["auc_gap"] > AUC_MARGIN:
        return (
            f"The best in ranking is the {rival}, but its PDs are worse: its log loss is "
            f"{board['log_loss'][best]:.3f}, against {row['log_loss']:.3f}."
        )
    return (
        f"It is the simplest model with an AUC within {AUC_MARGIN} of the best, the {rival}, and "
        f"a log loss within {LOG_LOSS_MARGIN:.0%} of the least."
    )


def accuracy(review: Review) -> str:
    """The recommended model's AUC beside the logit's and that out of time, and what it buys."""
    board, row = review.tables["leaderboard"].set_index("model"), review.recommended
    told = (
        f"Its AUC on loans that it has not seen is {row['auc']:.3f} (95% interval "
        f"{row['auc_low']:.3f} to {row['auc_high']:.3f}), where 0.5 is a guess and 1 is perfect."
    )
    if row["model"] != "logit" and board["status"].get("logit") == "ok":
        told += f" A plain logit has {board['auc']['logit']:.3f}."
    if row.get("out_of_time_auc", 0) > 0:
        since = review.facts["out_of_time"]["cutoff"]
        told += f" Fitted to the loans before {since}, it has {row['out_of_time_auc']:.3f} on the"
        told += " later ones."
    cutoffs = review.tables["cutoffs"]
    usual = cutoffs.iloc[(cutoffs["share_approved"] - _APPROVED).abs().argmin()]
    if row["auc_low"] > 0.5 and abs(usual["share_approved"] - _APPROVED) <= _NEAR:
        told += (
            f" Refusing the riskiest {1 - usual['share_approved']:.0%} would have taken the default"
            f" rate from {review.facts['book']['default_rate']:.1%} to {usual['default_rate']:.1%}."
        )
    return told


def pd_in_practice(review: Review) -> str:
    """What became of the loans in the safest and the riskiest grade that have enough."""
    grades = review.tables["grades"]
    grades = grades[grades["loans"] >= _FEWEST_IN_GRADE]
    if len(grades) < 2:
        return ""
    safest, riskiest = grades.iloc[0], grades.iloc[-1]
    return (
        f"In grade {safest['grade']} the mean PD was {safest['mean_pd']:.1%}, and "
        f"{safest['default_rate']:.1%} defaulted; in grade {riskiest['grade']} it was "
        f"{riskiest['mean_pd']:.1%}, and {riskiest['default_rate']:.1%} did."
    )
