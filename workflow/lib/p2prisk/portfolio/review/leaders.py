"""Which models a review shows before the reader asks for the others."""

from p2prisk.portfolio.review.review import Review

_LEADERS = 5
# Fewer rows than this take no more room than the line that would fold them.
_FEWEST_FOLDED = 3


def leading_models(review: Review) -> list[str]:
    """The top of the leaderboard, with the recommended model, the best and the logit."""
    models = review.tables["leaderboard"]["model"].tolist()
    wanted = {*models[:_LEADERS], review.facts["recommended"], review.facts["best"], "logit"}
    leading = [model for model in models if model in wanted]
    return leading if len(models) - len(leading) >= _FEWEST_FOLDED else models
