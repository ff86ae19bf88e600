"""Choose the models for a book, and the columns that some of them must go without.

No choice here looks at the outcome.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from p2prisk.checks import InputError
from p2prisk.portfolio.book.book import Book
from p2prisk.portfolio.book.leaks import examine
from p2prisk.portfolio.review.monotone import directions
from p2prisk.validation.candidates import CANDIDATES, Candidate, applicable
from p2prisk.validation.learners import learner, takes_weights
from p2prisk.wording import examples

# These refit many times, at a cost that grows faster than the square of the number of terms.
_SLOW_WHEN_WIDE = ("stepwise_logit", "bivariate_gev")
MOST_TERMS = 60
_TUNED_ROWS = 40_000
_RANKED = [name for name in CANDIDATES if name.startswith("rank_logit")]
QUICK = ("logit", "boosted_trees", "spatial_logit", *_RANKED)
# The trees would take most of a quick run on a large book.
_QUICK_TREE_ROWS = 300_000


@dataclass(frozen=True)
class Lineup:
    """The `models` to fit, and why each of the others is `skipped`.

    `spared` has the features that a model goes without, with the reasons, and `settings` go to
    its estimator. One in `most_rows` is fitted to a sample if there are more.
    """

    models: list[str]
    skipped: dict[str, str]
    spared: dict[str, dict[str, str]]
    settings: dict[str, dict[str, Any]]
    most_rows: dict[str, int] = field(default_factory=dict)

    @property
    def unbound(self) -> list[str]:
        """The models that do not keep to `--monotone`, if that is given."""
        bound = [name for name, each in self.settings.items() if "monotone" in each]
        return [name for name in self.models if bound and name not in bound]

    def candidates(self, features: Sequence[str]) -> list[Candidate]:
        return [
            replace(
                CANDIDATES[model],
                features=tuple(name for name in features if name not in self.spared.get(model, ())),
                settings=self.settings.get(model, {}),
                most_rows=self.most_rows.get(model),
            )
            for model in self.models
        ]

    def note(self, model: str) -> str:
        """Sentences on how a model was adapted to the book."""
        spared = self.spared.get(model, {})
        told = [
            f"It goes without {examples([n for n in spared if spared[n] == why], 12)}, {why}."
            for why in dict.fromkeys(spared.values())
        ]
        if "tau_candidates" in self.settings.get(model, {}):
            told += [f"Above {_TUNED_ROWS:,} loans τ is not searched, but fixed at (−0.75, −0.15)."]
        if model in self.most_rows:
            told += [f"With --quick it learns from at most {self.most_rows[model]:,} loans."]
        if signs := self.settings.get(model, {}).get("monotone"):
            told += [f"Its risk is monotone in {examples(list(signs), 12)}."]
        return " ".join(told)


def choose_models(
    book: Book, names: Sequence[str] = (), monotone: Sequence[str] = (), *, quick: bool = False
) -> Lineup:
    """The models that are named, or else all that apply. The other two arguments are options."""
    signs = directions(book, monotone)
    runnable, lacking = applicable(book.roles, names or (QUICK if quick else None))
    models, skipped, spared = [], {}, {}
    settings: dict[str, dict[str, Any]] = {}
    for model, roles in lacking.items():
        # The WIOD table serves where no flows are named.
        flags = " and ".join(f"--{role}" for role in roles if role != "flows") or "--flows"
        skipped[model] = f"give {flags}"
        if names:
            raise InputError(f"The model {model!r} needs {flags}.")
    terms = _terms(book)
    for candidate in sorted(runnable, key=lambda each: each.simplicity):
        if "weight" in book.loans and not takes_weights(candidate.learner):
            skipped[candidate.name] = "they cannot take sampling weights (--weight)"
            continue
        unfit = _unfit_columns(candidate, book)
        used = {name: count for name, count in terms.items() if name not in unfit}
        if candidate.learner in _SLOW_WHEN_WIDE:
            for name in _widest_text(book, used):
                unfit[name] = f"to stay within {MOST_TERMS} terms"
                del used[name]
            if sum(used.values()) > MOST_TERMS and not names:
                skipped[candidate.name] = f"give --models, as over {MOST_TERMS} terms are slow"
                continue
        models.append(candidate.name)
        if candidate.learner == "bivariate_gev" and len(book.table) > _TUNED_ROWS:
            settings[candidate.name] = {"tau": [-0.75, -0.15], "tau_candidates": None}
        if signs and "monotone" in learner(candidate.learner)[1].get_params(deep=False):
            settings[candidate.name] = {"monotone": signs}
        if unfit and any(used.values()):
            spared[candidate.name] = unfit
    if not models:
        raise InputError(f"{', '.join(skipped)} cannot take --weight. Name other --models.")
    if signs and not any("monotone" in each for each in settings.values()):
        raise InputError(
            "--monotone needs scorecard, boosted_trees or ensemble among the --models."
        )
    sampled = quick and len(book.table) > _QUICK_TREE_ROWS
    most_rows = {"boosted_trees": _QUICK_TREE_ROWS} if sampled else {}
    return Lineup(models, skipped, spared, settings, most_rows)


def _terms(book: Book) -> dict[str, int]:
    """About how many features each column becomes. Very many categories become one."""
    steps = book.preprocessor.fit(book.table[book.features])
    many = [n for n in steps.categories_ if book.table[n].nunique() > steps.max_categories + 1]
    return {name: 1 if name in many else steps.sources_.count(name) for name in book.features}


def _unfit_columns(candidate: Candidate, book: Book) -> dict[str, str]:
    roles, features = book.role_columns, book.features
    if candidate.learner == "spatial_logit" and roles["sector"] in features:
        return {roles["sector"]: "since an effect for each sector would leave ρ undetermined"}
    if candidate.learner == "bivariate_gev":
        flag = (book.table[roles["bureau"]] > 0).to_numpy()
        others = [name for name in features if name != roles["bureau"]]
        telling = [name for name in others if examine(book.table[name], flag).evidence]
        return dict.fromkeys(telling, "which would give the bureau's flag away")
    return {}


def _widest_text(book: Book, terms: dict[str, int]) -> list[str]:
    """The text columns with the most categories, as many as must go to keep within the limit."""
    text = [name for name in terms if book.table[name].dtype.kind not in "iufbM"]
    excess, found = sum(terms.values()) - MOST_TERMS, []
    for name in sorted(text, key=lambda name: -book.table[name].nunique()):
        if excess > 0:
            found.append(name)
            excess -= terms[name]
    return found if excess <= 0 else []
