"""The loop of minimize. It is here and not in C, so that exceptions and Ctrl-C take their usual way."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from time import monotonic
from typing import Any

import numpy as np

from ._inputs import Floats
from ._library import EVALUATED, FAILED
from ._model import Model, Outcome
from ._result import Result
from ._solver import Solver
from ._workers import Workers

MapLike = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]

# Gives the row and the outcome of each point, in any order. A list means that the work is already done.
Evaluate = Callable[[Floats], Iterable[tuple[int, Outcome]]]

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
        outcomes: Iterator[tuple[int, Outcome]]
        if evaluate is None:
            outcomes = enumerate(map(self.model, points))
        else:
            given = evaluate(points)
            outcomes, deadline = iter(given), math.inf if isinstance(given, list) else deadline
        for finished in range(rows):
            if deadline < math.inf and finished > 0 and monotonic() >= deadline:
                return solver.stop()
            row, (value, took) = next(outcomes)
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
            workers.submit(*asked)
        if not self.solver.done():
            self._tell_one(*workers.collect())

    def _tell_one(self, number: int, outcome: Outcome) -> None:
        value, _ = outcome
        if isinstance(value, Exception):
            self.first_failure = self.first_failure or value
        self.solver.tell_one(number, None if isinstance(value, Exception) else np.atleast_1d(value))


def mapped(workers: MapLike, model: Model, points: Floats) -> Iterable[tuple[int, Outcome]]:
    def numbered(outcomes: Iterable[Outcome]) -> Iterator[tuple[int, Outcome]]:
        row = -1
        for row, outcome in zip(range(len(points)), outcomes):
            yield row, outcome
        if row + 1 < len(points):
            raise ValueError(f"workers returned too few values for {len(points)} points")

    outcomes = workers(model, points)
    return numbered(outcomes) if isinstance(outcomes, Iterator) else list(numbered(outcomes))
