"""Sets ampo fit beside SciPy on NIST's sets. Usage: nist.py AMPO FOLDER

Times are CPU time: ampo's of its whole process, SciPy's of the call alone.
"""

import re
import statistics
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import optimize

from command import Run, run_ampo

Vector = NDArray[np.float64]

ROOT = Path(__file__).parents[3]
FORMULAS = ROOT / "internal/testproblems/nist/formulas.txt"
FUNCTIONS = {
    "exp": np.exp, "log": np.log, "sin": np.sin, "cos": np.cos,
    "atan": np.arctan, "pi": np.pi,
}


class NistSet:
    """One of NIST's regressions."""

    def __init__(self, folder: Path, line: str) -> None:
        self.name, self.response, _, self.model = line.split(" ", 3)
        self.path = folder / f"{self.name}.dat"
        head, data = self.path.read_text().rsplit("Data:", 1)
        names, *rows = data.strip().splitlines()
        self.columns = dict(zip(names.split(), np.loadtxt(rows).T))
        starts = re.findall(r"b\d+ = +(\S+) +(\S+) +\S+ +\S+", head)
        self.starts = np.array(starts, dtype=float).T
        self.certified = float(re.findall(r"Sum of Squares: +(\S+)", head)[0])
        self.code = compile(self.model.replace("^", "**"), self.name, "eval")
        self.y = eval(self.response, FUNCTIONS | self.columns)
        self.names = FUNCTIONS | self.columns
        self.evals = 0

    def predict(self, b: Vector) -> Vector:
        self.evals += 1
        self.names.update((f"b{j + 1}", v) for j, v in enumerate(b))
        return np.asarray(eval(self.code, self.names))

    def rss(self, b: Vector) -> float:
        total = float(np.sum((self.predict(b) - self.y) ** 2))
        return total if total < 1e150 else 1e150

    def is_solved(self, run: Run) -> bool:
        # Lanczos1's sum is too near rounding to have six digits.
        return run.rss - self.certified <= max(1e-6 * self.certified, 1e-18)


def run_scipy(s: NistSet, solve: Callable[[], Vector]) -> Run:
    s.evals, start = 0, time.process_time()
    try:
        b = solve()
    except RuntimeError:  # curve_fit did not converge
        return Run(np.inf, time.process_time() - start, s.evals)
    seconds, evals = time.process_time() - start, s.evals
    return Run(s.rss(b), seconds, evals)


def curve_fit(s: NistSet, start: Vector) -> Run:
    def model(_: Vector, *b: float) -> Vector:
        return s.predict(np.array(b))

    return run_scipy(s, lambda: np.asarray(
        optimize.curve_fit(model, s.y, s.y, start, maxfev=20_000)[0]))


def evolve(s: NistSet) -> Run:
    """It needs a box: ten times the larger official start, either way."""
    box = [(-size, size) for size in 10 * np.abs(s.starts).max(axis=0)]
    return run_scipy(s, lambda: np.asarray(
        optimize.differential_evolution(s.rss, box, seed=0, tol=1e-6).x))


def runs_on(s: NistSet, ampo: str) -> Iterator[tuple[str, Run]]:
    def fit(*flags: str) -> Run:
        return run_ampo(ampo, s.path, s.model, "--y", s.response, *flags)

    for seed in range(3):
        yield "`ampo fit`, no start, 3 seeds", fit(f"--seed={seed}")
    ones = np.ones(s.starts.shape[1])
    yield "`curve_fit`, its default start", curve_fit(s, ones)
    yield "`differential_evolution`, in a box", evolve(s)
    for start in s.starts:
        flags = [f"--start=b{j + 1}={v}" for j, v in enumerate(start)]
        yield "`ampo fit`, both starts", fit(*flags)
        yield "`ampo fit --local`, both starts", fit(*flags, "--local")
        yield "`curve_fit`, both starts", curve_fit(s, start)


def compare_on_nist(ampo: str, folder: Path) -> None:
    results: dict[str, list[tuple[bool, Run]]] = {}
    for line in FORMULAS.read_text().splitlines():
        s = NistSet(folder, line)
        for method, run in runs_on(s, ampo):
            results.setdefault(method, []).append((s.is_solved(run), run))
    print("| method | solved | median time | longest | median evaluations |")
    print("|---|---|---|---|---|")
    for method, runs in results.items():
        times = [1000 * run.seconds for _, run in runs]
        evals = statistics.median(run.evals for _, run in runs)
        print(
            f"| {method} | {sum(solved for solved, _ in runs)} of {len(runs)} "
            f"| {statistics.median(times):,.1f} ms | {max(times):,.0f} ms "
            f"| {evals:,.0f} |"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    compare_on_nist(sys.argv[1], Path(sys.argv[2]))
