"""The platforms on which the commands and the workflow run."""

import sys


def require_supported() -> None:
    """End the process with one sentence on a platform that lacks POSIX locks and signals."""
    if sys.platform == "win32":
        sys.exit("p2prisk does not support Windows; use Linux or macOS, for example through WSL.")
