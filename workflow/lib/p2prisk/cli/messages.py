"""Talk to the user on standard error, which leaves standard output to results."""

import sys
from collections.abc import Iterable
from contextlib import suppress


def tell(message: str) -> None:
    """Print a line. Control characters from a user's file are shown, not obeyed.

    A closed pipe, or a terminal that has hung up, is no reason to stop.
    """
    shown = "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in message)
    with suppress(OSError):
        print(shown, file=sys.stderr, flush=True)


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        tell(f"Warning: {message}")
