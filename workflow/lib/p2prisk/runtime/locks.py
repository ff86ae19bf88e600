"""Locks that the operating system holds, and that end with their process.

Snakemake's own lock is a file, which outlives a killed process. These tell a folder in which a run
is working from one in which a run was killed.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# Windows lacks it. There the commands end before they lock, and stored models still open.
with suppress(ImportError):
    import fcntl

_LOCK = ".snakemake/p2prisk.running"


@contextmanager
def exclusive(folder: Path) -> Iterator[None]:
    """Wait until no other process is in such a block for this folder, where it can be locked."""
    lock = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield
    finally:
        os.close(lock)


def declare_use(folder: Path) -> None:
    """Mark the folder as in use until this process ends, where its file system has locks."""
    with suppress(OSError):
        fcntl.flock(os.open(folder / _LOCK, os.O_RDWR | os.O_CREAT, 0o666), fcntl.LOCK_SH)


def in_use(folder: Path) -> bool:
    """Whether a living process has declared its use of the folder."""
    if not (folder / _LOCK).exists():
        return False
    with (folder / _LOCK).open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
        except OSError:
            # Without locks nothing can be told, so the answer is the one that breaks nothing.
            return any(folder.glob(".snakemake/locks/*.lock"))
    return False
