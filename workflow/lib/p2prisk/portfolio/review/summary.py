"""What a user is told of their book before any model is fitted."""

from collections.abc import Iterator

from p2prisk.portfolio.book.book import Book
from p2prisk.portfolio.options import Options
from p2prisk.portfolio.review.lineup import Lineup
from p2prisk.wording import counted, examples


def summary(book: Book, lineup: Lineup, options: Options) -> Iterator[str]:
    yield (
        f"Read {len(book.loans):,} loans with {book.loans['default'].sum():,} defaults from "
        f"{book.file}. Learning from {len(book.features)} of its {len(book.columns)} columns."
    )
    uses = {each["column"]: each["use"] for each in book.columns if not each["role"]}
    # Leaks have warnings of their own.
    for use in dict.fromkeys(uses.values()):
        if use != "feature" and "outcome away" not in use and "after granting" not in use:
            names = [name for name in uses if uses[name] == use]
            many = f"Each of {len(names)} columns ({examples(names, 5)})"
            yield f"{many if names[1:] else f'Column {names[0]!r}'} is {use}."
    yield from book.notes
    yield from (f"Warning: {warning}" for warning in book.warnings)
    for needed in dict.fromkeys(lineup.skipped.values()):
        models = [name for name, lacking in lineup.skipped.items() if lacking == needed]
        yield f"Skipping {', '.join(models)}: {needed}."
    repeats = book.repeats(options.repeats)
    again = f", {repeats} times over" * (repeats > 1)
    yield f"Fitting {counted(len(lineup.models), 'model')} in {options.folds} folds{again}."
