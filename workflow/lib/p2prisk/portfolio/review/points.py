"""The scorecard's section of a review."""

import pandas as pd

from p2prisk.models.pure_groups import unwrapped
from p2prisk.portfolio.review.review import Review, marked
from p2prisk.portfolio.scoring.credit_model import CreditModel


def scorecard_review(models: dict[str, CreditModel], recommended: str) -> Review:
    """The card of the recommended model, or else of the plainest model that is one."""
    cards = [name for name in (recommended, *sorted(models)) if name.startswith("scorecard")]
    if not cards:
        return Review()
    model = models[cards[0]]
    estimator, card = model.scorer.estimator_, unwrapped(model.scorer.estimator_)
    table = card.table().sort_values("information_value", ascending=False, kind="stable")
    ages = table["column"].isin(model.intake.dates)
    table.loc[ages, "column"] += " (days before granting)"
    start = pd.DataFrame(
        {"column": ["(start)"], "bin": "every applicant", "points": card.constant_}
    )
    parts = [start, table]
    if groups := getattr(estimator, "groups", None):
        bins = ["yes" if value else "no" for value in groups.values()]
        points = (-card.factor_ * estimator.shifts_).round().astype(int)
        parts.append(pd.DataFrame({"column": list(groups), "bin": bins, "points": points}))
    table = pd.concat(parts, ignore_index=True)[list(table)]
    table = table.astype({"loans": "Int64", "defaults": "Int64"})
    facts = {name: getattr(card, name) for name in ("base_points", "base_odds", "points_to_double")}
    facts |= {"model": model.name, "groups": bool(groups)}
    return Review({"scorecard": facts}, tables=marked({"scorecard": table}, model.origin))
