"""Compile hot loops once, and keep the machine code outside the installed package."""

import inspect
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs

from p2prisk.runtime.fingerprint import fingerprint

_SETTINGS: Any = numba.config


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """`numba.njit`, releasing the GIL and cached in the user's cache folder.

    NUMBA_CACHE_DIR overrides the folder. If it cannot be written, each process compiles afresh.

    Numba builds the functions that one calls into its machine code, but watches its own file
    alone. So each version of a module and of all that it imports has a subfolder to itself.
    """

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        chosen = _SETTINGS.CACHE_DIR
        root = Path(chosen or platformdirs.user_cache_path("p2prisk") / "numba")
        folder = root / _version(inspect.getfile(function))
        # Numba reads the setting while it decorates; other libraries must not see ours.
        _SETTINGS.CACHE_DIR = str(folder)
        try:
            return numba.njit(cache=_writable(folder), nogil=True, **options)(function)
        finally:
            _SETTINGS.CACHE_DIR = chosen

    return decorate


@cache
def _version(module_file: str) -> str:
    return fingerprint(Path(module_file))


@cache
def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
