"""Runs SciPy's differential evolution, vectorised. ../process.go describes the protocol."""

import contextlib
import sys
import time
from collections.abc import Callable

try:
    import numpy as np
    from numpy.typing import NDArray
    from scipy.optimize import differential_evolution
except ImportError as error:
    sys.exit(f"{error}: install the Debian package python3-scipy")

Array = NDArray[np.float64]


def squares(z: Array) -> Array:
    return np.einsum("ij,ij->j", z, z)


# Each takes a point in each column, relative to the optimum.
OBJECTIVES: dict[str, Callable[[Array], Array]] = {
    "F06": squares,
    "F16": lambda z: 10 * len(z) + squares(z) - 10 * np.cos(2 * np.pi * z).sum(axis=0),
}


class Over(Exception):
    """The run has met its budget or its time cap."""


def answer(request: list[str]) -> str:
    objective = OBJECTIVES[request[1]]
    dim, seed, budget = map(int, request[2:5])
    cap = float(request[5])
    lower, upper, optimum, start = np.array(request[6:], dtype=float).reshape(4, dim)
    at_start = float(objective((start - optimum)[:, None])[0])
    evals, began = 0, time.perf_counter()

    def evaluate(x: Array) -> Array:
        nonlocal evals
        values = objective(x - optimum[:, None])
        evals += len(values)
        if evals >= budget or time.perf_counter() - began >= cap:
            raise Over
        return values

    with contextlib.suppress(Over):
        differential_evolution(
            evaluate,
            list(zip(lower, upper)),
            maxiter=budget,
            tol=0,
            seed=seed,
            polish=False,
            updating="deferred",
            vectorized=True,
        )
    return f"{evals} {time.perf_counter() - began!r} {at_start!r}"


if __name__ == "__main__":
    for line in sys.stdin:
        print(answer(line.split()), flush=True)
