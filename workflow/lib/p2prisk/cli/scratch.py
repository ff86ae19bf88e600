"""What a long command leaves behind: no temporary folder, and a log only if it broke."""

import signal
import tempfile
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from p2prisk.checks import InputError

NO_MEMORY = "There is not enough memory. Try --quick, or fewer --cores, --models or rows."


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A private folder, which is removed however the process is asked to end."""
    endings = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT)
    # One that is ignored, as under nohup, stays so.
    earlier = {each: way for each in endings if (way := signal.getsignal(each)) != signal.SIG_IGN}

    def handle(way: Any) -> None:
        for each in earlier:
            signal.signal(each, way)

    def interrupt(*_: Any) -> None:
        # A closing terminal hangs up twice, and the second must not stop the removal.
        handle(signal.SIG_IGN)
        raise KeyboardInterrupt

    handle(interrupt)
    folder = tempfile.TemporaryDirectory(prefix="p2prisk-", ignore_cleanup_errors=True)
    try:
        yield Path(folder.name)
    finally:
        handle(signal.SIG_IGN)
        folder.cleanup()
        for each, way in earlier.items():
            signal.signal(each, way)


@contextmanager
def failures_logged() -> Iterator[None]:
    """Turn an error that was not written for a user into a sentence, and keep its traceback."""
    try:
        yield
    except (InputError, OSError):
        raise
    except MemoryError:
        raise InputError(NO_MEMORY) from None
    except Exception as error:
        raise failed(f"{type(error).__name__}: {error}", traceback.format_exc()) from None


def failed(reason: str, log: str) -> InputError:
    """The error for a run that broke, which names a new file with its log."""
    with tempfile.NamedTemporaryFile(prefix="p2prisk-", suffix=".log", delete=False) as kept:
        kept.write(log.encode(errors="replace"))
    return InputError(f"The run failed ({reason}). Its log is in {kept.name}.")
