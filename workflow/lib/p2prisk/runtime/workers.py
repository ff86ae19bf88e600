"""Share tasks out among processes that start with the caller's libraries and data.

Unlike the standard library's pools, these can be stopped at once, let a task go to the head of the
queue, and pass on what a task reports while it runs.
"""

import multiprocessing
import signal
import sys
import traceback
import warnings
from collections import deque
from collections.abc import Callable, Hashable
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any, Self

from threadpoolctl import threadpool_limits

# macOS's own libraries do not survive a fork, so there each worker imports and unpickles afresh.
_PROCESSES: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
_REPORT, _RESULT, _ERROR = range(3)


class WorkerLost(RuntimeError):
    """A worker was ended from outside, as a system does when it runs out of memory."""


class Workers:
    """Runs each task as `function(shared, report, *arguments)`, on one thread and without warnings.

    What a task passes to `report` reaches `listen` in this process. The workers end with the block.
    """

    def __init__(self, count: int, shared: Any, listen: Callable[..., None]) -> None:
        self._count, self._shared, self._listen = count, shared, listen
        self._processes: dict[Connection, Any] = {}
        self._busy: dict[Any, Hashable] = {}
        self._queue: deque[tuple[Hashable, Any]] = deque()
        self._results: dict[Hashable, Any] = {}

    def __enter__(self) -> Self:
        for _ in range(self._count):
            ours, theirs = _PROCESSES.Pipe()
            arguments = theirs, [*self._processes, ours], self._shared
            process = _PROCESSES.Process(target=_serve, args=arguments, daemon=True)
            with warnings.catch_warnings():
                # Of the threads that Python warns of, BLAS's and Arrow's are prepared for a fork.
                warnings.simplefilter("ignore", DeprecationWarning)
                process.start()
            theirs.close()
            self._processes[ours] = process
        return self

    def __exit__(self, *_: Any) -> None:
        for process in self._processes.values():
            process.kill()
        for connection, process in self._processes.items():
            process.join()
            connection.close()

    def add(
        self, key: Hashable, function: Callable[..., Any], *arguments: Any, urgent: bool = False
    ) -> None:
        """Queue a task, ahead of the others if it is `urgent`. It starts while `result` waits."""
        (self._queue.appendleft if urgent else self._queue.append)((key, (function, arguments)))

    def result(self, key: Hashable) -> Any:
        """Wait for a task and hand over its result. An error in any task is raised here."""
        while key not in self._results:
            self._dispatch()
            if not self._busy:
                raise KeyError(key)
            for connection in wait(list(self._busy)):
                self._receive(connection)
        return self._results.pop(key)

    def _dispatch(self) -> None:
        for connection in self._processes:
            if self._queue and connection not in self._busy:
                self._busy[connection], task = self._queue.popleft()
                # The loss of a worker shows when its answer is due.
                with suppress(ConnectionError):
                    connection.send(task)

    def _receive(self, connection: Any) -> None:
        try:
            kind, content = connection.recv()
        except (EOFError, OSError):
            raise WorkerLost("a worker was stopped, perhaps for want of memory") from None
        if kind == _REPORT:
            self._listen(*content)
        elif kind == _RESULT:
            self._results[self._busy.pop(connection)] = content
        else:
            raise content


def _serve(connection: Connection, callers_ends: list[Connection], shared: Any) -> None:
    # With these open, a worker would wait for ever on a caller that has been killed.
    for end in callers_ends:
        end.close()
    # A terminal signals every process of a command. The caller decides what follows.
    for ending in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT):
        signal.signal(ending, signal.SIG_IGN)
    warnings.simplefilter("ignore")
    threadpool_limits(1)

    def report(*content: Any) -> None:
        connection.send((_REPORT, content))

    with suppress(EOFError, ConnectionError):
        while True:
            function, arguments = connection.recv()
            try:
                connection.send((_RESULT, function(shared, report, *arguments)))
            except Exception as error:
                error.add_note(f"In a worker:\n{traceback.format_exc()}")
                connection.send((_ERROR, error))
