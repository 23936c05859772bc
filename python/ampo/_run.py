"""The loop of minimize. It is here and not in C, so that exceptions and Ctrl-C take their usual way."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from time import monotonic

import numpy as np

from ._inputs import Floats
from ._library import EVALUATED, FAILED
from ._model import Model, Outcome
from ._result import Result
from ._solver import Solver
from ._workers import Workers

Evaluate = Callable[[Floats], Iterable[Outcome]]

# Formulas run this many seconds at a time, between which Python can handle signals.
_FORMULA_SLICE = 0.02


class Run:
    """Each of its steps makes at least one evaluation, or ends the run."""

    def __init__(self, solver: Solver, model: Model, time_limit: float | None,
                 callback: Callable[[Result], bool] | None) -> None:
        self.solver, self.model, self.callback = solver, model, callback
        self.deadline = math.inf if time_limit is None else monotonic() + time_limit
        self.stopped_by_callback = False
        self.first_failure: Exception | None = None
        self._under_way: dict[Future[Outcome], int] = {}

    def repeat(self, step: Callable[[], None]) -> None:
        solver, reported = self.solver, 0
        while not solver.done():
            step()
            if self.callback is not None and (best := solver.result()).nit != reported:
                reported = best.nit
                if self.callback(best) and not solver.done():
                    self.stopped_by_callback = True
                    solver.stop()

    def formulas(self) -> None:
        self.solver.run_for(_FORMULA_SLICE if self.callback is None else 0)

    def columns(self) -> None:
        solver = self.solver
        rows = solver.ask()
        try:
            solver.values[:rows] = self.model.at_columns(solver.x[:rows].T)
        except Exception:
            if not self.model.skip_failures:
                raise
            self.points()  # to find the points that fail
        else:
            solver.tell()

    def points(self, evaluate: Evaluate | None = None) -> None:
        solver, deadline = self.solver, self.deadline
        rows = solver.ask()
        values, marks, seconds, points = solver.values, solver.marks, solver.seconds, solver.x[:rows].copy()
        outcomes = map(self.model, points) if evaluate is None else _at_least(rows, evaluate(points))
        for row in range(rows):
            if deadline < math.inf and row > 0 and monotonic() >= deadline:
                return solver.stop()
            value, took = next(outcomes)
            if seconds is not None:
                seconds[row] = took
            if isinstance(value, float):
                values[row, 0], marks[row] = value, EVALUATED
            elif isinstance(value, Exception):
                self.first_failure, marks[row] = self.first_failure or value, FAILED
            else:
                values[row], marks[row] = value, EVALUATED
        solver.tell()

    def one_point(self) -> None:
        if (asked := self.solver.ask_one()) is not None:
            self._tell_one(asked[0], self.model(asked[1]))

    def in_flight(self, workers: Workers) -> None:
        while (asked := self.solver.ask_one()) is not None:
            self._under_way[workers.submit(asked[1])] = asked[0]
        if self.solver.done():
            return
        finished, _ = wait(self._under_way, return_when=FIRST_COMPLETED)
        future = min(finished, key=self._under_way.__getitem__)
        self._tell_one(self._under_way.pop(future), future.result())

    def _tell_one(self, number: int, outcome: Outcome) -> None:
        value, _ = outcome
        if isinstance(value, Exception):
            self.first_failure = self.first_failure or value
        self.solver.tell_one(number, None if isinstance(value, Exception) else np.atleast_1d(value))


def _at_least(count: int, outcomes: Iterable[Outcome]) -> Iterator[Outcome]:
    yield from outcomes
    raise ValueError(f"workers returned too few values for {count} points")
