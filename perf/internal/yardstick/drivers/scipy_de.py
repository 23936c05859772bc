"""Runs SciPy's differential evolution, with its polish and with restarts.

The recorder's library, which lies beside the installed copy of this file,
does the counting and the protocol.
"""

import contextlib
import ctypes
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import optimize

Array = NDArray[np.float64]
Doubles = ctypes.POINTER(ctypes.c_double)
OBJECTIVE, CONSTRAINTS = 0, 1


class Task(ctypes.Structure):
    """The trial_task of task.h."""

    _fields_ = [
        ("dim", ctypes.c_int),
        ("constraints", ctypes.c_int),
        ("equalities", ctypes.c_int),
        ("budget", ctypes.c_int),
        ("seed", ctypes.c_int),
        ("equality_tolerance", ctypes.c_double),
        ("lower", Doubles),
        ("upper", Doubles),
        ("integer", Doubles),
        ("start", Doubles),
    ]


class Over(Exception):
    """The problem is solved or the budget is spent."""


class Evaluator:
    """Answers SciPy's two questions about a point with one evaluation."""

    def __init__(self, library: ctypes.CDLL, task: Task) -> None:
        self.evaluate = library.trial_evaluate
        self.x = np.empty(task.dim)
        self.values = np.empty(1 + task.constraints + task.equalities)
        self.addresses = self.values.ctypes.data, self.x.ctypes.data
        self.unasked: tuple[dict[bytes, Array], ...] = ({}, {})

    def values_at(self, x: Array, question: int) -> Array:
        self.x[:] = x
        key = self.x.tobytes()
        if key in self.unasked[question]:
            return self.unasked[question].pop(key)
        if self.evaluate(*self.addresses):
            raise Over
        values = self.values.copy()
        if len(values) > 1:
            self.unasked[1 - question][key] = values
        return values

    def objective(self, x: Array) -> float:
        return float(self.values_at(x, OBJECTIVE)[0])

    def constraints(self, x: Array) -> Array:
        return self.values_at(x, CONSTRAINTS)[1:]


def solve(task: Task, evaluator: Evaluator) -> None:
    """Restarts until the evaluator raises Over."""
    dim, band = task.dim, task.equality_tolerance
    limits = optimize.NonlinearConstraint(
        evaluator.constraints,
        [-np.inf] * task.constraints + [-band] * task.equalities,
        [0.0] * task.constraints + [band] * task.equalities,
    )
    start = task.start[:dim] if task.start else None
    random = np.random.default_rng(task.seed)
    while True:
        # The polish can break down on the stand-in for undefined values.
        with contextlib.suppress(np.linalg.LinAlgError):
            optimize.differential_evolution(
                evaluator.objective,
                list(zip(task.lower[:dim], task.upper[:dim])),
                maxiter=task.budget,
                seed=random,
                constraints=limits if len(limits.ub) else (),
                x0=start,
                integrality=task.integer[:dim],
            )
        start = None


def main() -> None:
    warnings.simplefilter("ignore")
    library = ctypes.CDLL(str(Path(__file__).resolve().parent / "libtrial.so"))
    library.trial_next.restype = ctypes.POINTER(Task)
    library.trial_evaluate.argtypes = [ctypes.c_void_p, ctypes.c_void_p]
    library.trial_evaluate.restype = ctypes.c_bool
    while task := library.trial_next():
        with contextlib.suppress(Over):
            solve(task.contents, Evaluator(library, task.contents))


if __name__ == "__main__":
    main()
