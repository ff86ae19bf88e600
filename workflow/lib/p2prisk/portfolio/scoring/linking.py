"""Give a model the links of a batch of applicants, and say how many of them they place."""

from typing import NamedTuple

import pandas as pd

from p2prisk.checks import InputError
from p2prisk.files import PathLike
from p2prisk.networks.links import ENDS, keys_of, spelling
from p2prisk.portfolio.book.links import LinkFile, matched_links, read_links
from p2prisk.portfolio.book.origin import SIMULATED
from p2prisk.portfolio.scoring.applicants import Applicants
from p2prisk.portfolio.scoring.credit_model import CreditModel
from p2prisk.portfolio.scoring.drift import FEWEST_ROWS
from p2prisk.validation.candidates import CANDIDATES
from p2prisk.wording import counted, examples


class Linked(NamedTuple):
    """The model and the applicants, ready to be scored, and a sentence on their links."""

    model: CreditModel
    applicants: Applicants
    note: str


def linked(model: CreditModel, applicants: Applicants, path: PathLike | None) -> Linked:
    """A model with links must have the file, and any other goes without it."""
    step = model.scorer.link_step
    if step is None:
        unused = [f"{model.name} uses no links, so --links is ignored."] * bool(path)
        return Linked(model, applicants._replace(warnings=[*applicants.warnings, *unused]), "")
    if path is None:
        raise InputError(
            f"{model.name} needs the applicants' links. Give them with --links, or choose a model "
            f"without: --model {CANDIDATES[model.name].baseline}."
        )
    file, ids = read_links(path), applicants.table[step.id]
    matched, warnings = matched_links(file, ids)
    model = model.with_links(file.rows)
    placed = int((model.scorer.link_step or step).reached(applicants.table).sum())
    note = (
        f"Of the {counted(len(file.rows), 'link')} in {file.name}, {matched:,} name an applicant, "
        f"and they join {placed:,} of {len(ids):,} to a borrower of the book."
    )
    if not placed:
        written = examples(pd.concat([file.rows["source"].head(2), file.rows["target"].head(2)]), 4)
        doubt = f"{note} The links have {written}; the applicants have {examples(ids.dropna())}."
        if len(ids) >= FEWEST_ROWS:
            raise InputError(
                f"{doubt} If none is linked, use --model {CANDIDATES[model.name].baseline}."
            )
        warnings.append(doubt)
    elif len(ids) >= FEWEST_ROWS and placed + 3 * placed**0.5 < len(ids) * step.linked_share_ / 2:
        warnings.append(
            f"Only {placed / len(ids):.0%} of the applicants are linked to the book, against "
            f"{step.linked_share_:.0%} of its own loans. The others are scored like its unlinked "
            f"loans, which can be worse than --model {CANDIDATES[model.name].baseline}."
        )
    warnings += _unknown_kinds(file, ids, step.neighbours_.kinds_)
    if empty := int(ids.isna().sum()):
        warnings.append(f"Column {step.id!r} is empty in {counted(empty)}, scored without links.")
    told = [*applicants.warnings, *file.warnings, *warnings]
    simulated = applicants.simulated or file.origin == SIMULATED
    return Linked(model, applicants._replace(warnings=told, simulated=simulated), note)


def _unknown_kinds(file: LinkFile, ids: pd.Series, known: list[str]) -> list[str]:
    """A warning if the model counts neighbours by kind, and some applicant's link has another."""
    named = pd.DataFrame({end: keys_of(file.rows[end]) for end in ENDS}).isin(keys_of(ids))
    kinds = file.rows.reindex(columns=["kind"])["kind"][named.any(axis=1).to_numpy()]
    others = int((~kinds.map(spelling).isin(known)).sum())
    return [
        f"In {counted(others, 'link')} of the applicants, the kind is missing or not one of the "
        f"book's common ones ({examples(known, 8)}). Such a link counts under none of them."
    ] * bool(others and len(known) > 1)
