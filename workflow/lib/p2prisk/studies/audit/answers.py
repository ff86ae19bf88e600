"""Put a model's gains into two sentences."""

from typing import NamedTuple

import pandas as pd

from p2prisk.studies.audit.lineup import CHALLENGERS, NETWORK
from p2prisk.validation.evaluation import OK

_VERDICTS = {
    "better": "a clear gain",
    "worse": "a clear loss",
    "no clear difference": "no clear difference",
    "not compared": "not comparable",
}


class Question(NamedTuple):
    """Does `model` help on `dataset`? `method` and `baseline` say in words what is compared.

    `plain` and `added` turn a challenger's name into those of its versions without and with the
    method's information, which `contrast` puts in words. `remark` is a last clause.
    """

    dataset: str
    model: str
    method: str
    baseline: str
    added: str
    plain: str = "{}"
    contrast: str = "without the network, and with it"
    remark: str = ""


class Answer(NamedTuple):
    """A short verdict, the AUCs behind it, and the reasons in words."""

    helps: str
    baseline_auc: float
    auc: float
    best_challenger_auc: float
    answer: str


def answer(question: Question, sample: str, board: pd.DataFrame, gains: pd.DataFrame) -> Answer:
    """The answer, from a leaderboard and gains that name their `dataset`."""
    auc = board[board["dataset"] == question.dataset].set_index("model")["auc"]
    gains = gains[gains["dataset"] == question.dataset]
    own = gains[(gains["model"] == question.model) & (gains["comparison"] == NETWORK)].iloc[0]
    names = {name: question.plain.format(name) for name in CHALLENGERS}
    ranked = sorted((n for n in names if names[n] in auc), key=lambda n: -auc.fillna(0)[names[n]])
    pairs = set(zip(gains["model"], gains["baseline"], strict=True))
    best = next(name for name in ranked if (question.added.format(name), names[name]) in pairs)
    plain, added, top = names[best], question.added.format(best), auc[names[ranked[0]]]
    lead = f"The best challenger, {CHALLENGERS[ranked[0]]}, has {top:.3f}"
    if best != ranked[0]:
        lead += (
            f". The best that is paired with the method, {CHALLENGERS[best]}, has {auc[plain]:.3f}"
        )
    further = gains[(gains["model"] == added) & (gains["baseline"] == plain)].iloc[0]
    text = (
        f"On {sample}, {question.method} takes the AUC of {question.baseline} from "
        f"{auc[own['baseline']]:.3f} to {auc[question.model]:.3f}: {gain_in_words(own)}. "
        f"{lead} {question.contrast} shows {gain_in_words(further)}"
    )
    helps = {"worse": "no", "not compared": "unknown"}.get(own["verdict"], "no clear gain")
    if own["verdict"] == "better":
        helps = "yes" if further["verdict"] == "better" else "only against its own baseline"
    text += f"; {question.remark}." if question.remark else "."
    return Answer(helps, auc[own["baseline"]], auc[question.model], top, text)


def sampling_remark(gains: pd.DataFrame) -> str:
    """The gains from observed links that the firms' sampling cannot explain, and their control."""
    found = {(row["split"], row["among"], row["model"]): row for _, row in gains.iterrows()}
    parts = {
        "among linked firms the trees show": ("folds", "linked firms", "boosted_trees_links"),
        "on shuffled links": ("folds", "all firms", "boosted_trees_shuffled_links"),
        "and on the latest firms": ("time", "all firms", "boosted_trees_links"),
    }
    told = [f"{words} {gain_in_words(found[key])}" for words, key in parts.items() if key in found]
    return ", ".join(told)


def signed(value: float) -> str:
    """A gain with its sign, to three decimals."""
    return f"{value:+.3f}".replace("-", "−") if round(value, 3) else "0.000"


def gain_in_words(row: pd.Series) -> str:
    """A row of the table of gains, as its verdict, size and interval."""
    interval = f"Holm interval {signed(row['holm_low'])} to {signed(row['holm_high'])}"
    faults = "" if row["status"] == OK else f"; {row['status']}"
    return f"{_VERDICTS[row['verdict']]} ({signed(row['gain'])}, {interval}{faults})"
