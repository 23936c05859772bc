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


def ackley(z: Array) -> Array:
    funnel = np.exp(-0.02 * np.sqrt(squares(z) / len(z)))
    return -20 * funnel - np.exp(np.cos(2 * np.pi * z).mean(axis=0)) + 20 + np.e


def csendes(z: Array) -> Array:
    return (np.square(z * z * z) * (2 + np.sin(1 / np.where(z == 0, 1, z)))).sum(axis=0)


def griewank(z: Array) -> Array:
    roots = np.sqrt(np.arange(1, len(z) + 1))[:, None]
    return 1 + squares(z) / 4000 - np.cos(z / roots).prod(axis=0)


def salomon(z: Array) -> Array:
    radius = np.sqrt(squares(z))
    return 1 - np.cos(2 * np.pi * radius) + 0.1 * radius


# Each takes a point in each column, relative to the optimum.
OBJECTIVES: dict[str, Callable[[Array], Array]] = {
    "F06": squares,
    "F07": lambda z: squares(z.cumsum(axis=0)),
    "F08": lambda z: np.abs(z).sum(axis=0),
    "F09": lambda z: np.abs(z).max(axis=0),
    "F10": lambda z: np.abs(z).sum(axis=0) + np.abs(z).prod(axis=0),
    "F11": ackley,
    "F12": lambda z: np.abs(z * np.sin(z) + 0.1 * z).sum(axis=0),
    "F13": csendes,
    "F14": griewank,
    "F16": lambda z: 10 * len(z) + squares(z) - 10 * np.cos(2 * np.pi * z).sum(axis=0),
    "F17": salomon,
}


class Over(Exception):
    """The run has met its target, its budget or its time cap."""


def answer(request: list[str]) -> str:
    objective = OBJECTIVES[request[1]]
    dim, seed, budget = map(int, request[2:5])
    target, cap = map(float, request[5:7])
    lower, upper, optimum, start = np.array(request[7:], dtype=float).reshape(4, dim)
    at_start = float(objective((start - optimum)[:, None])[0])
    evals, best, began = 0, sys.float_info.max, time.perf_counter()

    def evaluate(x: Array) -> Array:
        nonlocal evals, best
        values = objective(x - optimum[:, None])
        evals, best = evals + len(values), min(best, float(values.min()))
        if best <= target or evals >= budget or time.perf_counter() - began >= cap:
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
    return f"{evals} {time.perf_counter() - began!r} {best!r} {at_start!r}"


if __name__ == "__main__":
    for line in sys.stdin:
        print(answer(line.split()), flush=True)
