"""What a result depends on besides its data: package versions and seeds."""

import platform
import re
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path
from typing import Any

from p2prisk import __version__

_PACKAGES = (
    *("snakemake", "numpy", "scipy", "pandas", "pyarrow", "statsmodels", "scikit-learn"),
    *("imbalanced-learn", "lightgbm", "igraph", "numba", "rdata", "matplotlib"),
)
# The packages that conda-forge names otherwise than PyPI does.
CONDA_NAMES = {
    "igraph": "python-igraph",
    "jupyter-client": "jupyter_client",
    "matplotlib": "matplotlib-base",
}


def versions(environments: Iterable[Path] = ()) -> dict[str, str]:
    """The versions of Python, of this package, and of the installed ones that compute.

    If the rules run in conda `environments`, the pins in those files take precedence.
    """
    text = "".join(path.read_text(encoding="utf-8") for path in environments)
    pins = dict(re.findall(r"- ([\w-]+)==(\S+)", text))
    found = {"Python": pins.get("python", platform.python_version()), "p2prisk": __version__}
    for name in _PACKAGES:
        if pin := pins.get(CONDA_NAMES.get(name, name)):
            found[name] = pin
        elif distribution := next(iter(metadata.distributions(name=name)), None):
            found[name] = distribution.version
    return found


def seeds(settings: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Every setting that has `seed` in its name, under its dotted path."""
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from seeds(value, f"{prefix}{key}.")
        elif "seed" in key:
            yield f"{prefix}{key}", value
