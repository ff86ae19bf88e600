"""What to check before trusting a review's model: its warnings and weak points, by seriousness."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

from p2prisk.portfolio.review.link_findings import network_of
from p2prisk.portfolio.review.model_names import name_and_id
from p2prisk.portfolio.review.review import Review
from p2prisk.wording import counted, examples


class Concern(IntEnum):
    """From the most serious on."""

    SIMULATED = 0
    UNUSABLE = 1
    MISLEADING = 2
    NOTABLE = 3
    HANDLED = 4
    UNTESTED = 5
    ELSEWHERE = 6


_CARRIED = "Columns from repayment behave like this"
# A warning is told by a phrase in it, the first that matches. One without any is NOTABLE.
PHRASES = {
    Concern.UNUSABLE: (
        "No sound model is left",
        "not significantly better than chance",
        "If these are the good ones",
        "It is kept, as --keep asks",
    ),
    Concern.MISLEADING: (
        "An AUC above 0.99",
        _CARRIED,
        "are still running",
        "looks like a sampling weight",
        "On the latest loans the recommended model's AUC falls",
        "No sound model keeps to --monotone",
    ),
    Concern.HANDLED: (
        "It is left out; if it is known when a loan is granted",
        "as recorded after a loan was granted",
        "Copies count as one borrower",
    ),
    Concern.ELSEWHERE: ("failed or did not converge", "There is no stress test along"),
}
# These warnings flatter some models only, and mislead if the recommended one is among them.
PHRASES_BY_MODEL = {
    re.compile(r"_links$"): ("Even shuffled links raise the AUC", "That flatters the links"),
    re.compile(r"^(cart|boosted_trees|ensemble)|_mst$"): ("The distance to the most similar",),
}
# The places where a warning lists models. Elsewhere such a word may be a user's column.
_LISTED_MODELS = re.compile(r"^(Some fits of |SIMULATED DATA.*?, so )((?:\w+, )*\w+)")
_SHOWN, _FEW_DEFAULTS, _HEAVY_FALL = 4, 100, 0.03


@dataclass(frozen=True)
class Checklist:
    """The marks of `simulated` data, and the checks: `serious` ones, those that are `shown` after
    them, and the `rest`, which a page may fold."""

    simulated: list[str]
    serious: list[str]
    shown: list[str]
    rest: list[str]


def checklist(review: Review) -> Checklist:
    """Every warning, and the weak points that draw none."""
    found = sorted([*ranked_warnings(review), *_weak_points(review)], key=lambda each: each[0])
    simulated = [text for concern, text in found if concern is Concern.SIMULATED]
    serious = [text for concern, text in found if Concern.SIMULATED < concern < Concern.NOTABLE]
    others = [text for concern, text in found if concern >= Concern.NOTABLE]
    notable = sum(concern is Concern.NOTABLE for concern, _ in found)
    room = max(_SHOWN - len(serious), min(notable, _SHOWN))
    room += len(others) == room + 1
    return Checklist(simulated, serious, others[:room], others[room:])


def ranked_warnings(review: Review) -> list[tuple[Concern, str]]:
    """The review's warnings with its models in words, the most serious first."""
    model = review.facts["recommended"]
    found = [(_concern(warning, model), _in_words(warning)) for warning in review.warnings]
    return sorted(found, key=lambda each: each[0])


def _concern(warning: str, model: str) -> Concern:
    if warning.startswith("SIMULATED DATA"):
        return Concern.SIMULATED
    for models, phrases in PHRASES_BY_MODEL.items():
        if any(phrase in warning for phrase in phrases):
            return Concern.MISLEADING if models.search(model) else Concern.ELSEWHERE
    matching = (each for each in PHRASES if any(phrase in warning for phrase in PHRASES[each]))
    return next(matching, Concern.NOTABLE)


def _in_words(warning: str) -> str:
    return _LISTED_MODELS.sub(
        lambda found: found[1] + ", ".join(map(name_and_id, found[2].split(", "))), warning
    )


def _weak_points(review: Review) -> Iterator[tuple[Concern, str]]:
    facts, carriers = review.facts, review.tables["carriers"]
    if network_of(facts["recommended"]) == "links" and not facts["links"]["dated"]:
        told = "The model uses links, and without --date nothing shows that they and the linked "
        yield Concern.MISLEADING, f"{told}borrowers' defaults were known when a loan was granted."
    if (defaults := facts["book"]["defaults"]) < _FEW_DEFAULTS:
        told = f"With only {counted(defaults, 'default')}, the PDs and the order of the models "
        yield Concern.NOTABLE, f"{told}are uncertain. Go by the intervals."
    if len(carriers) > 1 and not any(_CARRIED in warning for warning in review.warnings):
        whole, without = carriers["auc"].iloc[:2]
        if whole - without >= _HEAVY_FALL:
            told = f"Make sure that {examples(carriers['without'].iloc[1:2])} is known when a loan "
            told += f"is granted. Without it the AUC falls from {whole:.3f} to {without:.3f}."
            yield Concern.UNTESTED, told
    if "out_of_time" not in facts:
        told = "The model was not tested on later loans. Give --date, or run p2prisk backtest "
        yield Concern.UNTESTED, f"{told}once newer loans have an outcome."
    elif not review.recommended["out_of_time_auc"] > 0:
        told = "The model has no sound fit to the earlier loans, so it is untested on later ones."
        yield Concern.NOTABLE, told
