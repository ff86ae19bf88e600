"""Start Snakemake on the workflow."""

import shutil
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from p2prisk.runtime.location import WORKFLOW
from p2prisk.runtime.locks import in_use

# Longer than Snakemake takes from locking its files to starting, when a run declares itself.
_STARTING_SECONDS = 3.0


def snakemake_command(targets: Sequence[str], options: Sequence[str]) -> list[str]:
    """The words that run these targets, redoing whatever an interrupted run left unfinished."""
    fixed = ["--snakefile", str(WORKFLOW / "Snakefile"), "--rerun-incomplete"]
    # The default scheduler starts a solver for each choice, which jobs of one thread do not need.
    fixed += ["--scheduler", "greedy"]
    return [sys.executable, "-m", "snakemake", *targets, *fixed, *options]


def prepare(folder: Path) -> None:
    """Make sure that a run can start in the folder, and clear the locks of one that was killed."""
    for needed in (folder / ".snakemake", folder / "results"):
        try:
            needed.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryFile(dir=needed, buffering=0) as probe:
                probe.write(b"\0")
        except OSError as error:
            raise OSError(f"Cannot write in {needed.absolute()}: {error.strerror}.") from None
    locks = folder / ".snakemake/locks"
    locked = any(locks.glob("*.lock"))
    if locked and not in_use(folder):
        time.sleep(_STARTING_SECONDS)
    if in_use(folder):
        raise OSError(f"Another run is working in {folder.absolute()}. Wait for it, or stop it.")
    if locked:
        print("The last run in this folder was cut short; resuming.", file=sys.stderr)
        shutil.rmtree(locks)
