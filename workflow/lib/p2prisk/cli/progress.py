"""Show how long work is getting on: as a bar on a terminal, and in plain lines anywhere."""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from contextlib import suppress
from statistics import median
from typing import Any, Self

from p2prisk.cli.messages import on_terminal, tell


def duration(seconds: float) -> str:
    """For example "40 s", "3 min 20 s" or "25 min"."""
    minutes, rest = divmod(round(seconds), 60)
    if not minutes:
        return f"{rest} s"
    return f"{minutes} min {rest} s" if minutes < 10 else f"{round(seconds / 60)} min"


class Forecast:
    """The time that the remaining pieces of work will take, from earlier ones of the same kind."""

    def __init__(
        self, kinds: list[str], workers: int, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._waiting, self._workers, self._clock = Counter(kinds), workers, clock
        self._running: dict[Hashable, tuple[str, float]] = {}
        self._taken: defaultdict[str, list[float]] = defaultdict(list)
        self._usual: dict[str, float] = {}

    def began(self, task: Hashable, kind: str | None) -> None:
        """A task has ended its last piece, if any, and has begun one of this kind, if any."""
        now = self._clock()
        if task in self._running:
            ended, start = self._running.pop(task)
            self._taken[ended].append(now - start)
            self._usual = self._usual | {ended: median(self._taken[ended])}
        if kind:
            self._waiting[kind] -= 1
            self._running[task] = kind, now

    def usual(self, kind: str) -> float:
        """The seconds that one piece of this kind takes; 0 if none has been timed."""
        return self._usual.get(kind, 0)

    def seconds_left(self, untimed: float | None = None) -> float | None:
        """Kinds differ a hundredfold. So there is no answer until each has been timed, unless
        `untimed` says what to assume."""
        now, waiting, running = self._clock(), dict(self._waiting), [*self._running.values()]
        if untimed is None and waiting.keys() - self._usual.keys():
            return None
        so_far = {kind: now - start for kind, start in reversed(running)}
        usual = {kind: max(so_far.get(kind, 0), untimed or 0) for kind in [*waiting, *so_far]}
        usual |= self._usual
        begun = [max(usual[kind] - (now - start), 0) for kind, start in running]
        work = sum(usual[kind] * max(count, 0) for kind, count in waiting.items()) + sum(begun)
        return max([work / self._workers, *begun])


class Bar:
    """Lines on standard error, with a bar below them if that is a terminal.

    `seconds_left` is asked several times a second, from another thread.
    """

    def __init__(self, seconds_left: Callable[[], float | None]) -> None:
        self._seconds_left, self._start = seconds_left, time.monotonic()
        self._live: Any = None

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    def show(self) -> None:
        """Start to draw."""
        if on_terminal():
            from rich.console import Console
            from rich.live import Live

            # Lines that are printed meanwhile pass through it, and appear above the bar.
            console = Console(stderr=True, soft_wrap=True)
            self._live = Live(console=console, get_renderable=self._drawn, transient=True)
            self._live.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: Any) -> None:
        # The terminal may have hung up.
        with suppress(OSError):
            if self._live:
                self._live.stop()

    def _drawn(self) -> Any:
        from rich.progress_bar import ProgressBar
        from rich.table import Table

        elapsed, left = self.elapsed, self._seconds_left()
        bar = ProgressBar(None if left is None else elapsed + left, elapsed, width=30)
        ahead = "timing the work" if left is None else f"about {duration(left)} left"
        row = Table.grid(padding=(0, 1))
        row.add_row(bar, f"{duration(elapsed)}, {'finishing' if left == 0 else ahead}")
        return row


class ReviewProgress:
    """Watches a review: a line for each step, and one for its report, which is the last."""

    def __init__(self) -> None:
        self._forecast, self._steps, self._done = Forecast([], 1), 0, 0
        self._bar, self._refits_end = Bar(self._seconds_left), 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: Any) -> None:
        self._bar.__exit__()

    def expect(self, steps: int, fits: list[str], workers: int) -> None:
        self._forecast, self._steps = Forecast(fits, workers), steps + 1
        self._bar.show()

    def expect_refits(self, learner: str, rounds: int) -> None:
        self._refits_end = time.monotonic() + rounds * self._forecast.usual(learner)

    def fitting(self, task: Hashable, learner: str | None) -> None:
        self._forecast.began(task, learner)

    def done(self, step: str) -> None:
        self._done += 1
        left = self._seconds_left() or 0
        ahead = f"; about {duration(left)} left in the folds and final fits" * (left >= 1)
        tell(f"[{self._done}/{self._steps}] {step} ({duration(self._bar.elapsed)}{ahead})")

    def _seconds_left(self) -> float | None:
        left = self._forecast.seconds_left()
        return None if left is None else left + max(self._refits_end - time.monotonic(), 0)
