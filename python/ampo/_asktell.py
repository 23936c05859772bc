"""A run whose evaluations the caller makes."""

from __future__ import annotations

import operator
import threading
from collections.abc import Iterable, Iterator
from typing import NoReturn, Unpack, cast

import numpy as np
from numpy.typing import ArrayLike

from ._constraints import listed
from ._inputs import Bounds, Floats, Seed, alike, count, floats, read_box, refuse_unknown
from ._library import FAILED, UNMARKED
from ._result import Result
from ._solver import Settings, Shape, Solver


class AskTell:
    """A run whose evaluations the caller makes. It gives the same bits as minimize, and threads may share it.

        with ampo.AskTell(bounds, seed=1) as run:
            while not run.done:
                run.tell([f(x) for x in run.ask()])
            best = run.result()

    The values of a point are one number, or a row: the objective or `residual_count` residuals, then
    `inequality_count` values that are feasible at <= 0, and then `equality_count` that are feasible at 0.
    `constraints` takes formulas only. The other arguments are as for minimize, and the options are its
    arguments from `seed` on.
    """

    __module__ = "ampo"

    def __init__(
        self,
        bounds: Bounds,
        *,
        x0: ArrayLike | None = None,
        residual_count: int = 0,
        inequality_count: int = 0,
        equality_count: int = 0,
        constraints: str | Iterable[str] | None = (),
        integrality: ArrayLike | None = None,
        log_scale: ArrayLike | None = None,
        **options: Unpack[Settings],  # type: ignore[misc]
    ) -> None:
        refuse_unknown("AskTell", options, Settings.__annotations__)
        formulas = listed(constraints)
        if not all(isinstance(text, str) for text in formulas):
            raise TypeError("AskTell takes formulas as constraints: count others in inequality_count and "
                            "equality_count, and tell their values")
        shape = Shape(count("residual_count", residual_count or None),
                      count("inequality_count", inequality_count or None),
                      count("equality_count", equality_count or None), None, formulas)
        self._box = read_box(bounds, x0, integrality, log_scale)
        self._solver = Solver(self._box, self._box.start_points(x0), shape, cast(Settings, options))
        self._row, self._rows_out = () if shape.width == 1 else (shape.width,), 0
        self._lock = threading.RLock()  # a signal handler may call stop or result

    @property
    def done(self) -> bool:
        """Whether the run has ended."""
        with self._lock:
            return self._solver.done()

    def ask(self) -> Floats:
        """Returns the next points, one in each row. Asking again before tell gives the same ones."""
        with self._lock:
            self._rows_out = self._solver.ask()
            return self._solver.x[:self._rows_out].copy()

    def tell(self, values: ArrayLike | Iterable[ArrayLike | None], *, failed: ArrayLike | None = None) -> None:
        """Takes the values of the points from ask, in their order. A point has failed if its values are None, or
        where `failed` is True.
        """
        given = list(values) if isinstance(values, Iterator) else values
        missing = [row is None for row in given] if isinstance(given, (list, tuple)) else []
        if isinstance(given, (list, tuple)) and any(missing):
            blank = np.full(next((np.shape(row) for row in given if row is not None), self._row), np.nan)
            given = [blank if row is None else row for row in given]
        with self._lock:
            rows = self._rows_out
            if rows == 0 or self._solver.done():
                raise ValueError("there is no batch to tell: ask first")
            table = _shaped(given, (rows, *self._row))
            if failed is not None and np.shape(failed) != (rows,):
                raise ValueError(f"failed has the shape {np.shape(failed)}, but there are {rows} points")
            self._solver.values[:rows] = table.reshape(rows, -1)
            if failed is not None:
                self._solver.marks[:rows] = np.where(failed, FAILED, UNMARKED)
            if any(missing):
                self._solver.marks[np.flatnonzero(missing)] = FAILED
            self._rows_out = 0
            self._solver.tell()

    def ask_one(self) -> tuple[int, Floats] | None:
        """Returns an ID and a point, or None if no point can be given until another is told."""
        with self._lock:
            return self._solver.ask_one()

    def tell_one(self, id: int, values: ArrayLike | None) -> None:
        """Takes the values of a point from ask_one, in any order of IDs. None means that it failed."""
        with self._lock:
            if not 0 <= operator.index(id) < 2**63:
                raise ValueError(f"no point with the ID {id} is out")
            self._solver.tell_one(int(id), None if values is None else _shaped(values, self._row))

    def result(self) -> Result:
        """Returns the best point so far."""
        with self._lock:
            return self._solver.result()

    def restart(self, seed: Seed = 0, x0: ArrayLike | None = None) -> None:
        """Begins a new run in the same memory."""
        with self._lock:
            self._solver.restart(seed, self._box.start_points(x0))
            self._rows_out = 0

    def stop(self) -> None:
        """Ends the run and saves its checkpoint, as leaving a `with` block does. The result stays."""
        with self._lock:
            if not self._solver.done():
                self._solver.stop()

    def __enter__(self) -> AskTell:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def __reduce__(self) -> NoReturn:
        raise TypeError("an AskTell cannot be pickled or copied: give it a checkpoint, to resume it elsewhere")


def _shaped(values: object, shape: tuple[int, ...]) -> Floats:
    table = floats("the values", values)
    if not alike(table.shape, shape):
        raise ValueError(f"the values have the shape {table.shape}, not {shape}")
    return table
