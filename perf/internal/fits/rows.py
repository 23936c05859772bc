"""Prints the time and memory of large fits. Usage: rows.py AMPO"""

import math
import random
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from command import run_ampo

NOISE = 0.1
MODELS: dict[str, Callable[[float], float]] = {
    "a*exp(-b*t) + c": lambda t: 3 * math.exp(-0.4 * t) + 1,
    "a*exp(-b*t)*sin(w*t + p) + c":
        lambda t: 3 * math.exp(-0.4 * t) * math.sin(700 * t + 1) + 1,
}


def write_rows(path: Path, truth: Callable[[float], float], rows: int) -> None:
    """A line at a time, since a child's peak memory starts at its parent's."""
    noise = random.Random(0)
    with path.open("w") as file:
        print("t,y", file=file)
        for i in range(rows):
            t = 10 * i / rows
            print(f"{t:.9g},{truth(t) + noise.gauss(0, NOISE):.6g}", file=file)


def measure_rows(ampo: str) -> None:
    print("| model | rows | time | peak memory |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data.csv"
        for model, truth in MODELS.items():
            for rows in (100_000, 300_000, 1_000_000):
                write_rows(path, truth, rows)
                run = run_ampo(ampo, path, model)
                if run.rss > 1.05 * rows * NOISE**2:
                    sys.exit(f"{model} was not fitted to {rows} rows")
                print(f"| `{model}` | {rows:,} | {run.seconds:.2f} s "
                      f"| {run.megabytes:.0f} MB |")


if __name__ == "__main__":
    measure_rows(sys.argv[1])
