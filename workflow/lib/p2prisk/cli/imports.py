"""Load the libraries quickly, for a command that may have one applicant to score."""

import gc
import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any


class _Deferred(ModuleType):
    """Holds a module's place, and imports it when one of its names is first asked for.

    The standard library's `LazyLoader` would load it at the next `import` statement.
    """

    def __getattr__(self, name: str) -> Any:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]
        return getattr(importlib.import_module(self.__name__), name)


@contextmanager
def quick_imports() -> Iterator[None]:
    """Spare the imports in this block two costs, which are over half of their time.

    scikit-learn imports `scipy.stats`, which most models never use to predict. And collecting
    garbage while modules load finds none.
    """
    sys.modules.setdefault("scipy.stats", _Deferred("scipy.stats"))
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
