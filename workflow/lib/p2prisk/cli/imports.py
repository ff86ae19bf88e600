"""Load the libraries quickly, for a command that may have one applicant to score."""

import gc
import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any

# SciPy and scikit-learn import these, which most models never use to predict.
_SELDOM_USED = ("numpy.f2py", "numpy.testing", "scipy.stats")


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

    One is the modules that are seldom used. And collecting garbage while modules load finds none.
    """
    gc.disable()
    try:
        for name in _SELDOM_USED:
            package, _, module = name.rpartition(".")
            parent = importlib.import_module(package)
            if name not in sys.modules:
                sys.modules[name] = vars(parent)[module] = _Deferred(name)
        yield
    finally:
        gc.freeze()
        gc.enable()
