"""The time left, on a clock that the test sets."""

import pytest

from p2prisk.cli.progress import Forecast, duration
from p2prisk.cli.watched_run import JobWatcher


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


@pytest.mark.parametrize(
    ("seconds", "words"), [(0.4, "0 s"), (59.6, "1 min 0 s"), (200, "3 min 20 s"), (1530, "26 min")]
)
def test_durations_read_well(seconds, words):
    assert duration(seconds) == words


def test_the_time_left_weighs_each_kind_of_fit_and_waits_until_all_are_timed():
    clock = Clock()
    forecast = Forecast(["logit", "trees"] * 5, 2, clock)
    forecast.began("fold 1", "logit")
    clock.now = 1
    forecast.began("fold 1", "trees")
    assert forecast.seconds_left() is None
    clock.now = 11
    forecast.began("fold 1", None)
    assert forecast.seconds_left() == 4 * (1 + 10) / 2
    forecast.began("fold 2", "trees")
    clock.now = 17
    assert forecast.seconds_left() == (4 * 1 + 3 * 10 + 4) / 2


def test_a_last_long_fit_is_not_shared_among_idle_workers():
    clock = Clock()
    forecast = Forecast(["trees"] * 2, 8, clock)
    forecast.began(1, "trees")
    clock.now = 10
    forecast.began(1, "trees")
    assert forecast.seconds_left() == 10


def test_snakemakes_plan_and_jobs_give_the_time_left():
    clock = Clock()
    watcher = JobWatcher(clock)
    for line in ("Provided cores: 2", "job   count", "----  -----", "fit       5"):
        watcher.read(line)
    assert watcher.seconds_left() is None
    for line in ("total     5", "localrule fit:", "    output: a", "    jobid: 7"):
        watcher.read(line)
    clock.now = 30
    watcher.read("Finished jobid: 7 (Rule: fit)")
    assert watcher.seconds_left() == 4 * 30 / 2
