"""A run whose evaluations the caller makes."""

from __future__ import annotations

import threading
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Bounds, File, Floats, Seed, count, floats, read_box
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
    `constraints` takes formulas only. The other arguments are as for minimize.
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
        constraints: str | Sequence[str] = (),
        integrality: ArrayLike | None = None,
        log_scale: ArrayLike | None = None,
        seed: Seed = 0,
        max_evals: float | None = None,
        target: float | None = None,
        time_limit: float | None = None,
        stall_evals: float | None = None,
        equality_tolerance: float = 1e-4,
        mode: str = "adaptive",
        min_batch: int | None = None,
        in_flight: int | None = None,
        skip_failures: bool = False,
        checkpoint: File = None,
        checkpoint_every: float = 60,
        extend: bool = False,
        name: str = "",
        history: File = None,
        known: File = None,
    ) -> None:
        formulas = constraints if isinstance(constraints, (list, tuple)) else [constraints]
        if not all(isinstance(text, str) for text in formulas):
            raise TypeError("AskTell takes formulas as constraints: count others in inequality_count and "
                            "equality_count, and tell their values")
        shape = Shape(count("residual_count", residual_count or None),
                      count("inequality_count", inequality_count or None),
                      count("equality_count", equality_count or None), None, [str(text) for text in formulas])
        settings = Settings(
            seed=seed, max_evals=max_evals, target=target, time_limit=time_limit, stall_evals=stall_evals,
            equality_tolerance=equality_tolerance, mode=mode, min_batch=min_batch, in_flight=in_flight,
            skip_failures=skip_failures, checkpoint=checkpoint, checkpoint_every=checkpoint_every, extend=extend,
            name=name, history=history, known=known,
        )
        self._box = read_box(bounds, x0, integrality, log_scale)
        self._solver = Solver(self._box, self._box.start_points(x0), shape, settings)
        self._width, self._rows_out, self._lock = shape.width, 0, threading.Lock()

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

    def tell(self, values: ArrayLike, *, failed: ArrayLike | None = None) -> None:
        """Takes the values of the points from ask, in their order. `failed` is True where there are none."""
        with self._lock:
            rows = self._rows_out
            if rows == 0 or self._solver.done():
                raise ValueError("there is no batch to tell: ask first")
            table = self._shaped(values, (rows, self._width))
            if failed is not None and np.shape(failed) != (rows,):
                raise ValueError(f"failed has the shape {np.shape(failed)}, but there are {rows} points")
            self._solver.values[:rows] = table
            if failed is not None:
                self._solver.marks[:rows] = np.where(failed, FAILED, UNMARKED)
            self._rows_out = 0
            self._solver.tell()

    def ask_one(self) -> tuple[int, Floats] | None:
        """Returns an ID and a point, or None if no point can be given until another is told."""
        with self._lock:
            return self._solver.ask_one()

    def tell_one(self, id: int, values: ArrayLike | None) -> None:
        """Takes the values of a point from ask_one, in any order of IDs. None means that it failed."""
        with self._lock:
            if not 0 <= id < 2**63:
                raise ValueError(f"no point with the ID {id} is out")
            self._solver.tell_one(int(id), None if values is None else self._shaped(values, (self._width,)))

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

    @staticmethod
    def _shaped(values: ArrayLike, shape: tuple[int, ...]) -> Floats:
        table = floats("the values", values)
        if np.squeeze(table).shape != tuple(n for n in shape if n != 1):
            raise ValueError(f"the values have the shape {table.shape}, not {shape}")
        return table.reshape(shape)
