"""For each kind of link, its gain over the paper's baseline and over the best model without it."""

from collections.abc import Mapping

import pandas as pd

from p2prisk.studies.audit.answers import Question, deciding_gains

_COPIED = ["model", "baseline", "gain", "holm_low", "holm_high", "verdict", "status"]


def link_gains(
    questions: Mapping[str, Question],
    board: pd.DataFrame,
    gains: pd.DataFrame,
    observed: pd.DataFrame,
) -> pd.DataFrame:
    """Two rows for each question, and for observed links two more among the linked firms.

    `observed` holds the gains from observed links by `split` and group of firms.
    """
    linked = observed[(observed["split"] == "folds") & (observed["among"] == "linked firms")]
    rows = []
    for study, question in questions.items():
        found = dict(zip(("baseline", "best"), deciding_gains(question, board, gains), strict=True))
        about = {"study": study, "kind": question.kind, "links": question.links}
        about |= {"dataset": question.dataset}
        for over, gain in found.items():
            rows.append(about | {"among": "all", "over": over, **gain[_COPIED].to_dict()})
        if question.kind == "observed":
            for over, gain in found.items():
                for _, same in linked[linked["model"] == gain["model"]].iterrows():
                    place = {"among": "linked firms", "over": over}
                    rows.append(about | place | same[_COPIED].to_dict())
    return pd.DataFrame(rows)
