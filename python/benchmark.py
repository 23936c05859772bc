"""Prints the tables of docs/bindings.md. Its argument is the folder that `make twins` fills."""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
from scipy.optimize import differential_evolution

import ampo

# The label, and the arguments of the twins.
SOLVES = [
    ("sphere, D = 30, `Paper`, 300,000 evaluations", "sphere 30 paper 300000 -1 once 10"),
    ("sphere, D = 30, 300,000 evaluations", "sphere 30 adaptive 300000 -1 once 4"),
    ("sphere, D = 10, `Paper`, 100,000 evaluations", "sphere 10 paper 100000 -1 once 40"),
    ("sphere, D = 3, `Paper`, 30,000 evaluations", "sphere 3 paper 30000 -1 once 200"),
    ("sphere, D = 3, 30,000 evaluations", "sphere 3 adaptive 30000 -1 once 40"),
    ("Rosenbrock, D = 10, to 1e-8", "rosenbrock 10 adaptive 0 1e-8 once 300"),
    ("Rosenbrock, D = 2, to 1e-8", "rosenbrock 2 adaptive 0 1e-8 once 3000"),
    ("sphere, D = 2, to 1e-8, reused solver", "sphere 2 adaptive 0 1e-8 reused 20000"),
    ("sphere, D = 2, to 1e-8", "sphere 2 adaptive 0 1e-8 once 20000"),
]
PAIRS = 21
TARGET = 1e-8


def micros_for_a_solve(program: Path, arguments: list[str]) -> float:
    """Always uses the same CPU, because those of a shared machine can differ in speed by more than C and Go do."""
    cpu = max(os.sched_getaffinity(0))
    output = subprocess.check_output([program, *arguments], preexec_fn=lambda: os.sched_setaffinity(0, {cpu}))
    return 1e6 * float(output.split()[0]) / int(arguments[-1])


def c_against_go(twins: Path) -> None:
    """Prints the pair of runs with the median ratio, because a CPU's speed also drifts."""
    print("| whole solve | Go, µs | C, µs | C ÷ Go |\n|---|--:|--:|--:|")
    for label, arguments in SOLVES:
        pairs = [[micros_for_a_solve(twins / program, arguments.split()) for program in ("twin", "twin-c")]
                 for _ in range(PAIRS)]
        go, c = sorted(pairs, key=lambda pair: pair[1] / pair[0])[PAIRS // 2]
        print(f"| {label} | {go:,.1f} | {c:,.1f} | {c / go:.2f} |", flush=True)


def rosenbrock(x: Any) -> Any:
    """Takes a point, or one in each column."""
    return (100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2).sum(axis=0)


def rastrigin(x: Any) -> Any:
    return (x * x + 10 - 10 * np.cos(2 * np.pi * x)).sum(axis=0)


class Reached(Exception):
    pass


def seconds_to_target(solve: Callable[[Callable[[Any], Any]], object], vectorized: bool) -> float:
    """Stops either optimizer at the first value that meets the target. A run that never does takes for ever."""
    def watched(x: Any) -> Any:
        values = rosenbrock(x)
        if (values.min() if vectorized else values) <= TARGET:
            raise Reached(perf_counter())
        return values

    began = perf_counter()
    try:
        solve(watched)
    except Reached as reached:
        return float(reached.args[0] - began)
    return float("inf")


def scipy_settings(vectorized: bool) -> dict[str, Any]:
    return {"vectorized": True, "updating": "deferred"} if vectorized else {}


def rosenbrock_against_scipy() -> None:
    print("\n| Rosenbrock, D = 10, to 1e-8 | SciPy, ms | ampo, ms | SciPy ÷ ampo |\n|---|--:|--:|--:|")
    box = [(-5, 5)] * 10
    for label, vectorized in [("one point at a time", False), ("vectorised", True)]:
        theirs, ours = [], []
        for seed in range(1, 6):
            theirs.append(seconds_to_target(
                lambda f: differential_evolution(f, box, seed=seed, **scipy_settings(vectorized)), vectorized))
            ours.append(seconds_to_target(
                lambda f: ampo.minimize(f, box, seed=seed, vectorized=vectorized), vectorized))
        a, b = statistics.median(theirs), statistics.median(ours)
        if missed := [int(np.isinf(times).sum()) for times in (theirs, ours) if np.isinf(theirs + ours).any()]:
            label += f" (SciPy missed it in {missed[0]} runs, and ampo in {missed[1]})"
        print(f"| {label} | {1e3 * a:,.0f} | {1e3 * b:.1f} | {a / b:.0f} |", flush=True)


def micros_for_each(solve: Callable[[Callable[[Any], Any]], object], objective: Callable[[Any], Any]) -> float:
    """Counts the points itself, because SciPy's nfev counts calls."""
    points = 0

    def counted(x: Any) -> Any:
        nonlocal points
        points += x.shape[1]
        return objective(x)

    began = perf_counter()
    solve(counted)
    return 1e6 * (perf_counter() - began) / points


def evaluations_against_scipy() -> None:
    print("\n| vectorised, for each evaluation | SciPy, µs | ampo, µs | SciPy ÷ ampo |\n|---|--:|--:|--:|")
    for objective, dim, min_batch in [(rosenbrock, 30, None), (rastrigin, 30, None), (rosenbrock, 10, None),
                                      (rastrigin, 10, None), (rosenbrock, 5, None), (rosenbrock, 2, None),
                                      (rosenbrock, 2, 30)]:
        box, theirs, ours = [(-5, 5)] * dim, [], []
        for seed in range(1, 6):
            theirs.append(micros_for_each(lambda f: differential_evolution(
                f, box, seed=seed, maxiter=60, tol=0, polish=False, **scipy_settings(True)), objective))
            ours.append(micros_for_each(lambda f: ampo.minimize(
                f, box, seed=seed, vectorized=True, min_batch=min_batch), objective))
        a, b = statistics.median(theirs), statistics.median(ours)
        label = f"{objective.__name__.title()}, D = {dim}" + (f", `min_batch={min_batch}`" if min_batch else "")
        print(f"| {label} | {a:.1f} | {b:.2f} | {a / b:.1f} |", flush=True)


if __name__ == "__main__":
    c_against_go(Path(sys.argv[1]))
    rosenbrock_against_scipy()
    evaluations_against_scipy()
