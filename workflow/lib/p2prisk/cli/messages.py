"""Talk to the user on standard error, which leaves standard output to results."""

import os
import sys
from collections.abc import Iterable


def tell(message: str) -> None:
    """Print a line. Control characters from a user's file are shown, not obeyed.

    A closed pipe, or a terminal that has hung up, is no reason to stop.
    """
    shown = "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in message)
    try:
        print(shown, file=sys.stderr, flush=True)
    except OSError:
        # The line stays in the buffer, and whatever flushes that next would fail.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


def on_terminal() -> bool:
    """Whether standard error is open, and a terminal."""
    return bool(sys.stderr and sys.stderr.isatty())


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        tell(f"Warning: {message}")
