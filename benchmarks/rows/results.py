"""All of `make results` in an empty folder, against the first release, which computes less."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.commands import NO_HISTORY, ROOT, first_release, p2prisk, warm
from benchmarks.harness import Case

SCALING_ROWS = ()


def _results(release: Path) -> pd.Series:
    """The number of splits on which the audit tested each model of each data set."""
    with TemporaryDirectory(prefix="p2prisk-bench-") as folder:
        p2prisk(release, Path(folder), "run")
        board = pd.read_csv(Path(folder, "results/audit/leaderboard.csv"))
    return board.set_index(["dataset", "model"])["splits"]


def _case() -> Case:
    first = first_release()
    for release in filter(None, (ROOT, first)):
        warm(release)

    def check(ours: pd.Series, others: Mapping[str, pd.Series]) -> None:
        for theirs in others.values():
            assert (ours.reindex(theirs.index) >= theirs).all(), "The audit has lost splits."

    return Case(
        work="make results",
        rows=0,
        ours=partial(_results, ROOT),
        baselines={"first release": partial(_results, first)} if first else {},
        check=check,
        must=1,
        aim=2,
        long=True,
        note="Two cores." if first else NO_HISTORY,
    )


CASES: dict[str, Callable[[], Case]] = {"results": _case}
