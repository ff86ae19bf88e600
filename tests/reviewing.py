"""A fitted review changed into the cases that would take long to fit, and its page."""

from dataclasses import asdict, replace

import numpy as np

from p2prisk.portfolio.options import Options
from p2prisk.portfolio.review.card import model_card
from p2prisk.portfolio.review.figures import review_figures
from p2prisk.portfolio.review.page import page_content
from p2prisk.reporting.pages import render_page
from p2prisk.reporting.style import save_figure
from p2prisk.validation.candidates import CANDIDATES
from running import ROOT


def with_models(review, aucs, recommended, failed=()):
    """The review with these models in this order. The first is the best, and all gaps are clear."""
    board = review.tables["leaderboard"].iloc[[0] * len(aucs)].reset_index(drop=True)
    auc = np.array(list(aucs.values()))
    board = board.assign(model=list(aucs), auc=auc, auc_low=auc - 0.02, auc_high=auc + 0.02)
    board = board.assign(auc_gap=auc[0] - auc, auc_gap_low=(auc[0] - auc) / 2, p_value=1e-9)
    board["recommended"] = board["model"] == recommended
    board.loc[board["model"].isin(failed), board.select_dtypes("float").columns] = np.nan
    board.loc[board["model"].isin(failed), "status"] = "3 of 3 fits failed"
    facts = {"recommended": recommended, "best": next(iter(aucs))}
    facts["models"] = {name: CANDIDATES[name].description for name in aucs}
    return replace(
        review, facts=review.facts | facts, tables=review.tables | {"leaderboard": board}
    )


def draw_figures(review, folder):
    for name, figure, origin in review_figures(review):
        save_figure(figure, [folder / f"{name}.png"], origin=origin)
    return folder


def page_of(review, figures, **options):
    options = asdict(Options.of({})) | options
    return render_page(
        ROOT / "workflow/report/portfolio.html.j2",
        **page_content(review),
        card=model_card(review, options, {}),
        options=options,
        figures=figures,
        versions={},
    )
