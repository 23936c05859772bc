"""One ampo_solver, with its batch as NumPy arrays."""

from __future__ import annotations

import ctypes
import math
import weakref
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from . import _library
from ._inputs import Box, File, Floats, Seed, c_text, count, number, positive, read_seed
from ._library import check
from ._result import Result, judge


@dataclass(frozen=True)
class Shape:
    """The values that Python gives for each point, and the formulas that give the others."""

    residuals: int
    inequalities: int
    equalities: int
    formula: str | None
    constraint_formulas: Sequence[str]

    @property
    def width(self) -> int:
        return (max(1, self.residuals) if self.formula is None else 0) + self.inequalities + self.equalities


class Settings(TypedDict, total=False):
    """The arguments of minimize that AskTell and curve_fit share."""

    seed: Seed
    rng: Seed
    max_evals: float | None
    target: float | None
    time_limit: float | None
    stall_evals: float | None
    equality_tolerance: float
    mode: str
    min_batch: int | None
    in_flight: int | None
    skip_failures: bool
    checkpoint: File
    checkpoint_every: float
    extend: bool
    name: str
    history: File
    known: File


def _address(array: NDArray[Any] | None) -> int | None:
    return None if array is None else array.ctypes.data


def _problem(box: Box, shape: Shape, settings: Settings) -> _library.Problem:
    formulas = [c_text("a constraint", text) for text in shape.constraint_formulas]
    return _library.Problem(
        size=ctypes.sizeof(_library.Problem), dim=len(box.lower), lower=_address(box.lower),
        upper=_address(box.upper), integer=_address(box.integer), log_scale=_address(box.log_scale),
        residual_count=shape.residuals, inequality_count=shape.inequalities, equality_count=shape.equalities,
        equality_tolerance=positive("equality_tolerance", settings.get("equality_tolerance")),
        formula=c_text("the formula", shape.formula), name=c_text("name", settings.get("name")),
        constraint_formulas=(ctypes.c_char_p * (len(formulas) + 1))(*formulas),
    )


def _options(s: Settings, seed: int, target: float | None, starts: Floats) -> _library.Options:
    mode = s.get("mode", "adaptive")
    if not isinstance(mode, str) or mode not in _library.MODES:
        raise ValueError(f"mode must be 'adaptive' or 'paper', not {mode!r}")
    given: dict[str, Any] = dict(s)
    return _library.Options(
        size=ctypes.sizeof(_library.Options), seed=seed, mode=_library.MODES[mode],
        target=-math.inf if target is None else target, start=_address(starts), start_count=len(starts),
        **{name: count(name, given.get(name)) for name in ("max_evals", "stall_evals", "min_batch", "in_flight")},
        **{name: positive(name, given.get(name)) for name in ("time_limit", "checkpoint_every")},
        **{name: c_text(name, given.get(name)) for name in ("checkpoint", "history", "known")},
        **{name: bool(given.get(name)) for name in ("skip_failures", "extend")},
    )


def _view(address: int, kind: Any, *shape: int) -> NDArray[Any]:
    # as_array would make a dtype of its own, and values computed from the points would miss the fast way in floats.
    return np.frombuffer((kind * math.prod(shape)).from_address(address), kind._type_).reshape(shape)


class Solver:
    """Its arrays are the library's memory, and must not reach the caller. Their first rows are the batch."""

    x: Floats
    values: Floats
    marks: NDArray[np.uint8]
    seconds: Floats | None

    def __init__(self, box: Box, starts: Floats, shape: Shape, settings: Settings) -> None:
        self._dim, self._seed = len(box.lower), read_seed(settings.get("seed", 0), settings.get("rng", 0))
        self._target = None if settings.get("target") is None else number("target", settings["target"])
        self._batch = ctypes.POINTER(_library.Batch)()
        self._batch_place = ctypes.byref(self._batch)
        self._viewed, self._viewed_rows = 0, 0
        self._c, self._handle = _library.load(), ctypes.c_void_p()
        self._free = weakref.finalize(self, self._c.ampo_free_solver, self._handle)
        # At exit a daemon thread may still be in the library.
        self._free.atexit = False
        problem, options = _problem(box, shape, settings), _options(settings, self._seed, self._target, starts)
        check(self._c.ampo_new_solver(problem, options, self._handle))

    def close(self) -> None:
        self._free()
        self._handle = ctypes.c_void_p()

    def restart(self, seed: Seed, starts: Floats) -> None:
        drawn = read_seed(seed)
        check(self._c.ampo_restart(self._handle, drawn, _address(starts), len(starts)))
        self._seed = drawn

    def done(self) -> bool:
        done: bool = self._c.ampo_done(self._handle)
        return done

    def run_for(self, seconds: float) -> None:
        check(self._c.ampo_run_for(self._handle, seconds))

    def ask(self) -> int:
        """Returns the number of points."""
        if status := self._c.ampo_ask(self._handle, self._batch_place):
            check(status)
        b = self._batch[0]
        rows: int = b.count
        if rows > self._viewed_rows or b.x != self._viewed:
            self.x = _view(b.x, ctypes.c_double, rows, b.dim)
            self.values = _view(b.values, ctypes.c_double, rows, b.width)
            self.marks = _view(b.marks, ctypes.c_uint8, rows)
            self.seconds = _view(b.seconds, ctypes.c_double, rows) if b.seconds else None
            self._viewed, self._viewed_rows = b.x, rows
        return rows

    def tell(self) -> None:
        if status := self._c.ampo_tell(self._handle):
            check(status)

    def ask_one(self) -> tuple[int, Floats] | None:
        id, x = ctypes.c_int64(), np.empty(self._dim)
        check(self._c.ampo_ask_one(self._handle, id, _address(x)))
        return None if id.value < 0 else (id.value, x)

    def tell_one(self, id: int, values: Floats | None) -> None:
        packed = None if values is None else np.ascontiguousarray(values, dtype=np.float64)
        check(self._c.ampo_tell_one(self._handle, id, _address(packed)))

    def stop(self) -> None:
        check(self._c.ampo_stop(self._handle))

    def result(self, reason: str | None = None) -> Result:
        """Also that of a run that failed, whose error was raised at the time. A reason replaces the library's."""
        pointer = ctypes.POINTER(_library.Best)()
        status = self._c.ampo_best(self._handle, pointer)
        if not pointer:
            raise _library.error(status)
        best = pointer.contents
        result = Result(
            x=np.array(best.x[:self._dim]) if best.x else np.full(self._dim, np.nan), fun=best.f,
            success=False, status=1, message="", reason="", nfev=best.evals, nit=best.iterations,
            failures=best.failures, feasible=best.feasible, violation=best.violation, seed=self._seed,
            seconds=best.seconds, warnings=best.warnings.decode(errors="replace").splitlines(),
        )
        return judge(result, reason or best.reason.decode(), self._target)
