"""Processes that evaluate a model. They never enter the library, so they may be forks.

The standard pools do not serve: Pool hangs when a worker dies, and ProcessPoolExecutor cannot end a call under way.
"""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import pickle
import signal
import threading
import time
import traceback
from collections import deque
from collections.abc import Iterator
from multiprocessing.connection import Connection, wait
from typing import TypeVar

from ._inputs import Floats, count
from ._library import Error
from ._model import Model, Outcome

_MAX_WORKERS = 1024
_GRACE = 5  # seconds

E = TypeVar("E", bound=BaseException)


def worker_count(workers: int) -> int:
    if workers == -1:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if count("workers", workers) > _MAX_WORKERS:
        raise ValueError(f"{workers} workers are more than the limit of {_MAX_WORKERS}")
    return int(workers)


class Workers:
    """Starts up to `size` processes as they are needed, and gives each one point at a time."""

    def __init__(self, model: Model, size: int) -> None:
        self._model, self._size = model, size
        self._processes: dict[Connection, multiprocessing.Process] = {}
        self._idle: list[Connection] = []
        self._busy: dict[Connection, int] = {}
        self._waiting: deque[tuple[int, Floats]] = deque()

    def submit(self, number: int, x: Floats) -> None:
        self._waiting.append((number, x))

    def collect(self) -> tuple[int, Outcome]:
        """Waits for any point that was submitted, and returns its number and outcome."""
        self._hand_out()
        pipe = wait(list(self._busy))[0]
        assert isinstance(pipe, Connection)
        number = self._busy.pop(pipe)
        try:
            reply: Outcome | BaseException = pipe.recv()
        except (EOFError, OSError):
            reply = Error(f"a worker process ended with the exit code {self._end(pipe)}")
            if self._model.skip_failures:
                reply = reply, float("nan")
        else:
            self._idle.append(pipe)
        if isinstance(reply, BaseException):
            raise reply
        return number, reply

    def evaluate(self, points: Floats) -> Iterator[tuple[int, Outcome]]:
        self._waiting.extend(enumerate(points))
        return (self.collect() for _ in points)

    def close(self) -> None:
        """Lets idle workers flush their output, but does not wait for calls under way, which may take hours."""
        try:
            for pipe in self._idle:
                _offer(pipe, None)
            deadline = time.monotonic() + _GRACE
            for pipe in self._idle:
                self._processes[pipe].join(max(0, deadline - time.monotonic()))
        finally:
            for pipe in list(self._processes):
                self._end(pipe)

    def _hand_out(self) -> None:
        while self._waiting and len(self._busy) < self._size:
            pipe = self._idle.pop() if self._idle else self._start()
            self._busy[pipe], x = self._waiting.popleft()
            _offer(pipe, x)

    def _start(self) -> Connection:
        pipe, workers_end = multiprocessing.Pipe()
        self._processes[pipe] = multiprocessing.Process(target=_serve, args=(self._model, workers_end))
        with workers_end:
            self._processes[pipe].start()
        return pipe

    def _end(self, pipe: Connection) -> int | None:
        process = self._processes.pop(pipe)
        if process.pid is not None:
            process.kill()
            process.join()
        pipe.close()
        return process.exitcode


def _offer(pipe: Connection, x: Floats | None) -> None:
    with contextlib.suppress(OSError):  # the worker has died, which collect will find
        pipe.send(x)


def _serve(model: Model, pipe: Connection) -> None:
    # Ctrl-C is the parent's to handle. A handler, unlike SIG_IGN, is not passed on to programs that the model starts.
    signal.signal(signal.SIGINT, lambda *_: None)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with contextlib.suppress(EOFError, OSError):  # the parent has gone
        while (x := pipe.recv()) is not None:
            pipe.send(_reply(model, x))


def _reply(model: Model, x: Floats) -> Outcome | BaseException:
    try:
        values, seconds = model(x)
    except BaseException as error:
        return _sendable(error)
    return _sendable(values) if isinstance(values, Exception) else values, seconds


def _sendable(error: E) -> E | Error:
    """Adds the traceback, which pickling drops, and replaces an exception that would not survive it."""
    note = "In a worker process:\n" + "".join(traceback.format_exception(error)).rstrip()
    sendable: E | Error
    try:
        sendable = pickle.loads(pickle.dumps(error))
    except Exception:
        sendable = Error(f"a worker process raised {error!r}")
    sendable.add_note(note)
    return sendable


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        wait([parent.sentinel])
        os._exit(1)
