"""The model card: what someone who relies on the recommended model needs to know of it."""

from collections.abc import Iterator, Mapping
from typing import Any

from p2prisk.portfolio.book.origin import SIMULATED
from p2prisk.portfolio.review.checklist import Concern, ranked_warnings
from p2prisk.portfolio.review.review import Review
from p2prisk.reporting.tables import escape_markdown
from p2prisk.wording import counted, examples

Card = dict[str, list[str]]
_MOST_NAMES = 30


def model_card(review: Review, options: Mapping[str, Any], versions: Mapping[str, str]) -> Card:
    """Each heading's sentences, as plain text."""
    book = review.facts["book"]
    return {
        "The model": list(_model(review, options)),
        "What the PD means": [book["meaning"]],
        "The data": list(_data(review, options)),
        "What was left out, and why": list(_left_out(review)) or ["Nothing."],
        "Limits": list(_limits(review)),
        "Versions": [", ".join(f"{name} {version}" for name, version in versions.items()) + "."],
    }


def as_markdown(card: Card) -> str:
    """The card as a page of its own, in which a user's text stays text."""
    lines = ["# Model card"]
    for heading, sentences in card.items():
        lines += ["", f"## {heading}", ""]
        lines += [f"- {escape_markdown(' '.join(each.splitlines()))}" for each in sentences]
    return "\n".join(lines) + "\n"


def _model(review: Review, options: Mapping[str, Any]) -> Iterator[str]:
    name, board, row = review.facts["recommended"], review.tables["leaderboard"], review.recommended
    if row["data"] == SIMULATED:
        yield "SIMULATED DATA went into this model. Do not lend on it."
    yield f"{review.facts['models'][name]} ({name}), of {counted(len(board), 'model')} compared."
    if options.get("quick"):
        yield "With --quick, only a handful of models was tried. The default tries all."
    yield (
        f"Its AUC in {options['folds']} folds (seed {options['seed']}) is {row['auc']:.3f}, with a "
        f"95% interval of {row['auc_low']:.3f} to {row['auc_high']:.3f}."
    )
    if row.get("out_of_time_auc", 0) > 0:
        since = review.facts["out_of_time"]["cutoff"]
        yield f"Out of time, on the loans from {since} on, it is {row['out_of_time_auc']:.3f}."
    used = review.tables["importances"]["column"]
    yield f"It rests on these, the most important first: {examples(used, _MOST_NAMES)}."
    if row["note"]:
        yield str(row["note"])


def _data(review: Review, options: Mapping[str, Any]) -> Iterator[str]:
    book, record = review.facts["book"], review.facts["record"]
    owners = f" to {book['borrowers']:,} borrowers" * (book["borrowers"] < book["loans"])
    size = f"{book['loans']:,} loans{owners}, with {book['defaults']:,} defaults"
    yield f"From the file {book['file']}: {size}."
    weight = record["outcome"]["weight"]
    weighted = f", with the sampling weights in {weight!r}" * bool(weight)
    yield f"The default rate is {book['default_rate']:.1%}{weighted}."
    if granted := record["book"]["granted"]:
        known = f", and defaults are known up to {options['as_of']}" * bool(options["as_of"])
        yield f"The loans were granted from {granted[0]} to {granted[1]}{known}."


def _left_out(review: Review) -> Iterator[str]:
    book, columns = review.facts["book"], review.tables["columns"]
    if unused := book["rows_read"] - book["loans"]:
        outcome = review.facts["record"]["outcome"]
        why = "have no outcome"
        why = "had not run for the horizon, or have faulty dates" if outcome["horizon"] else why
        why += ", or have a weight of zero" * bool(outcome["weight"])
        yield f"Of the file's {book['rows_read']:,} rows, {unused:,} that {why}."
    for use, names in columns[columns["use"] != "feature"].groupby("use", sort=False)["column"]:
        yield f"{examples(names, _MOST_NAMES)}: {str(use).removeprefix('left out: ')}."


def _limits(review: Review) -> Iterator[str]:
    yield (
        "The PDs hold for applicants like those who got these loans, in times like theirs. "
        "Nothing is known of those who were refused. Check them on later loans: p2prisk backtest."
    )
    yield "Screening cannot find every column that was recorded after granting."
    if "out_of_time" not in review.facts:
        yield "The model was not tested out of time (--date)."
    if protected := review.facts.get("protected"):
        yield (
            f"The model does not see {examples(protected['columns'], _MOST_NAMES)}, but other "
            "columns can stand in. The review's figures by group make no legal claim."
        )
    else:
        yield "No results by protected group were made (--protected)."
    for concern, warning in ranked_warnings(review):
        if concern is not Concern.SIMULATED:
            yield f"Warning: {warning}"
