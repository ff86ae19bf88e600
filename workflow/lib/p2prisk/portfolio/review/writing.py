"""The last step of a review: its report and model card, and its index."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from p2prisk.files import PathLike, write_text
from p2prisk.portfolio.review.card import as_markdown, model_card
from p2prisk.portfolio.review.folder import INDEX, REVIEW, write_index
from p2prisk.portfolio.review.page import page_content, verdict
from p2prisk.portfolio.review.review import Review
from p2prisk.reporting.pages import render_page


def write_review(
    review: Review,
    folder: Path,
    template: PathLike,
    settings: Mapping[str, Any],
    versions: Mapping[str, str],
) -> None:
    """Complete a folder that holds the leaderboard, `tables`, `models` and `figures`."""
    content = page_content(review) | {"options": settings}
    content |= {"figures": folder / "figures", "versions": versions}
    card = model_card(review, settings, versions)
    write_text(render_page(template, card=card, **content), folder / "report.html")
    write_text(as_markdown(card), folder / "model_card.md")
    write_index(
        folder / INDEX,
        [folder / name for name in (*REVIEW.files, "tables", "models", "figures")],
        recommended=review.facts["recommended"],
        verdict=verdict(review),
        meaning=review.facts["book"]["meaning"],
        warnings=review.warnings,
        **review.facts["record"],
    )
