"""Run Snakemake on a terminal, with a progress bar below what it says."""

import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress

from p2prisk.cli.progress import Bar, Forecast

# What a job counts for until one of its rule has ended.
_USUAL_JOB_SECONDS = 4.0


class JobWatcher:
    """Follows the plan and the jobs in Snakemake's lines. Any other line is passed over."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._rule, self._most_at_once = clock, "", 1
        self._planned: list[str] = []
        self._forecast: Forecast | None = None

    def read(self, line: str) -> None:
        if self._forecast is None:
            if (row := re.fullmatch(r"(\w+) +(\d+)", line)) and row[1] == "total":
                self._forecast = Forecast(self._planned, self._most_at_once, self._clock)
            elif row:
                self._planned += [row[1]] * int(row[2])
            elif cores := re.match(r"Provided (?:cores|remote nodes): (\d+)", line):
                self._most_at_once = int(cores[1])
        elif rule := re.fullmatch(r"(?:local)?rule (\w+):", line):
            self._rule = rule[1]
        elif (job := re.fullmatch(r" +jobid: (\d+)", line)) and self._rule:
            self._forecast.began(job[1], self._rule)
            self._rule = ""
        elif job := re.match(r"Finished jobid: (\d+)", line):
            self._forecast.began(job[1], None)

    def seconds_left(self) -> float | None:
        return self._forecast.seconds_left(_USUAL_JOB_SECONDS) if self._forecast else None


def run_watched(command: list[str]) -> int:
    """Pass on all that Snakemake says, and return its exit status."""
    watcher = JobWatcher()
    with (
        subprocess.Popen(command, stderr=subprocess.PIPE, text=True, errors="replace") as run,
        Bar(watcher.seconds_left) as bar,
    ):
        # Ctrl-C reaches Snakemake too, and a second one would cut its tidying up short.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        for ending in (signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT):
            signal.signal(ending, lambda number, _: run.send_signal(number))
        bar.show()
        for line in run.stderr or ():
            watcher.read(line.rstrip())
            with suppress(OSError):
                print(line, end="", file=sys.stderr)
    return run.returncode if run.returncode >= 0 else 128 - run.returncode
