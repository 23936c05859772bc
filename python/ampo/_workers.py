"""Processes that evaluate a model. They never enter the library, so they may be forks.

The standard pools do not serve: Pool hangs when a worker dies, and ProcessPoolExecutor cannot end a call under way.
"""

from __future__ import annotations

import contextlib
import functools
import multiprocessing
import numbers
import os
import pickle
import signal
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from ._inputs import Floats
from ._library import Error
from ._model import Model, Outcome
from ._notices import add_note

_MAX_WORKERS = 1024
_GRACE = 5  # seconds
_PULSE = 0.5  # seconds between looks at whether the busy workers live

E = TypeVar("E", bound=BaseException)


def worker_count(workers: Any) -> int:
    if not isinstance(workers, numbers.Integral) or int(workers) not in range(-1, _MAX_WORKERS + 1) or workers == 0:
        raise ValueError(f"workers must be from 1 to {_MAX_WORKERS}, -1 or a function like map, not {workers!r:.80}")
    if workers == -1:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return int(workers)


class Workers:
    """Starts up to `size` processes as they are needed, and gives each one point at a time."""

    def __init__(self, model: Model, size: int) -> None:
        self._model, self._size = model, size
        self._pickled = None if multiprocessing.get_start_method() == "fork" else pickle.dumps(model)
        self._processes: dict[Connection, multiprocessing.Process] = {}
        self._idle: list[Connection] = []
        self._busy: dict[Connection, int] = {}
        self._waiting: deque[tuple[int, Floats]] = deque()

    def submit(self, number: int, x: Floats) -> None:
        self._waiting.append((number, x))

    def collect(self) -> tuple[int, Outcome]:
        """Waits for any point that was submitted, and returns its number and outcome."""
        self._hand_out()
        pipe, replied = self._next_ready()
        number = self._busy.pop(pipe)
        try:
            if not replied:
                raise EOFError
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
        return map(lambda _: self.collect(), points)  # a generator would not let the model's StopIteration through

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

    def _next_ready(self) -> tuple[Connection, bool]:
        """Returns the pipe of a worker that has replied or died, and whether it can be read."""
        while not (ready := wait(list(self._busy), _PULSE)):
            # A dead worker's pipe stays open as long as a fork of it lives.
            for pipe in self._busy:
                if not self._processes[pipe].is_alive():
                    return pipe, pipe.poll()
        assert isinstance(ready[0], Connection)
        return ready[0], True

    def _start(self) -> Connection:
        pipe, workers_end = multiprocessing.Pipe()
        # As an argument, a large pickle would block start for ever if the worker died before it had read it.
        inherited = self._model if self._pickled is None else None
        self._processes[pipe] = multiprocessing.Process(target=_serve, args=(inherited, workers_end))
        with workers_end:
            self._processes[pipe].start()
        if self._pickled is not None:
            _offer(pipe, self._pickled)
        return pipe

    def _end(self, pipe: Connection) -> int | None:
        process = self._processes.pop(pipe)
        if process.pid is not None:
            process.kill()
            process.join()
        pipe.close()
        return process.exitcode


def _offer(pipe: Connection, message: Floats | bytes | None) -> None:
    with contextlib.suppress(OSError):  # the worker has died, which collect will find
        pipe.send(message)


def _serve(model: Model | None, pipe: Connection) -> None:
    # Ctrl-C is the parent's to handle. A handler, unlike SIG_IGN, is not passed on to programs that the model starts.
    signal.signal(signal.SIGINT, lambda *_: None)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with contextlib.suppress(EOFError, OSError):  # the parent has gone
        pickled = pipe.recv() if model is None else b""
        # Loading with the first point makes a failure to load its reply.
        load = functools.cache(lambda: model or pickle.loads(pickled))
        while (x := pipe.recv()) is not None:
            pipe.send(_reply(load, x))


def _reply(load: Callable[[], Model], x: Floats) -> Outcome | BaseException:
    try:
        values, seconds = load()(x)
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
    add_note(sendable, note)
    return sendable


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        wait([parent.sentinel])
        os._exit(1)
