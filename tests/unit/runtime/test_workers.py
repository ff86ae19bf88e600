"""Tasks in worker processes."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from p2prisk.checks import InputError
from p2prisk.runtime.workers import WorkerLost, Workers

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the tasks cannot be imported")


def add(shared, report, number):
    report(number, os.getpid())
    return shared + number


def refuse(shared, report):
    raise InputError("No such column.")


def die(shared, report):
    os.kill(os.getpid(), signal.SIGKILL)


def linger(shared, report):
    time.sleep(600)


def test_an_urgent_task_goes_first_and_each_result_reaches_its_key():
    heard = []
    with Workers(1, 100, lambda *told: heard.append(told)) as workers:
        for number in (1, 2, 3):
            workers.add(number, add, number, urgent=number == 3)
        assert [workers.result(number) for number in (2, 1, 3)] == [102, 101, 103]
    assert [number for number, _ in heard] == [3, 1, 2] and heard[0][1] != os.getpid()


@pytest.mark.parametrize(("task", "error"), [(refuse, InputError), (die, WorkerLost)])
def test_a_failure_is_raised_at_once_and_ends_the_other_workers(task, error):
    before = set(psutil.Process().children())
    with pytest.raises(error), Workers(2, None, print) as workers:
        workers.add("slow", linger)
        workers.add("faulty", task)
        workers.result("slow")
    assert set(psutil.Process().children()) <= before


def test_workers_end_when_their_caller_is_killed():
    program = (
        "import time; from p2prisk.runtime.workers import Workers\n"
        "with Workers(3, None, print): print(flush=True); time.sleep(600)"
    )
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as caller:
        caller.stdout.readline()
        assert len(psutil.Process(caller.pid).children()) == 3
        caller.kill()
        # The output ends only when all who share it have.
        assert caller.communicate(timeout=60)[0] == b""
