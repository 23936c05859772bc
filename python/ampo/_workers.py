"""Processes that evaluate a model. They never enter the library, so they may be forks."""

from __future__ import annotations

import multiprocessing
import multiprocessing.connection
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor

from ._inputs import Floats, count
from ._model import Model, Outcome

_MAX_WORKERS = 1024

_model: Model


def worker_count(workers: int) -> int:
    if workers == -1:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if count("workers", workers) > _MAX_WORKERS:
        raise ValueError(f"{workers} workers are more than the limit of {_MAX_WORKERS}")
    return int(workers)


def _start_worker(model: Model) -> None:
    global _model
    _model = model
    # Ctrl-C is the parent's to handle. A handler, unlike SIG_IGN, is not passed on to programs that the model starts.
    signal.signal(signal.SIGINT, lambda *_: None)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        multiprocessing.connection.wait([parent.sentinel])
        os._exit(1)


def _evaluate(x: Floats) -> Outcome:
    values, seconds = _model(x)
    # Not every exception survives pickling, and one that is skipped is only wanted for its text.
    return RuntimeError(repr(values)) if isinstance(values, Exception) else values, seconds


class Workers:
    def __init__(self, model: Model, size: int) -> None:
        self._size = size
        self._pool = ProcessPoolExecutor(size, initializer=_start_worker, initargs=(model,))

    def map(self, points: Floats) -> Iterator[Outcome]:
        size = max(1, len(points) // (4 * self._size))
        # Not the pool's own map, which cancels futures as it ends: before Python 3.12 that races with close.
        chunks = [self._pool.submit(_evaluate_all, points[i:i + size]) for i in range(0, len(points), size)]
        return (outcome for chunk in chunks for outcome in chunk.result())

    def submit(self, x: Floats) -> Future[Outcome]:
        return self._pool.submit(_evaluate, x)

    def close(self) -> None:
        """Does not wait for calls under way, which may take hours."""
        # The pool has no public way to do this before Python 3.14.
        for process in list(self._pool._processes.values()):
            process.kill()
        self._pool.shutdown()


def _evaluate_all(points: Floats) -> list[Outcome]:
    return [_evaluate(x) for x in points]
