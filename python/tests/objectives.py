"""Objectives with the bits of those in the twins. They take a point, or one in each column."""

from typing import Any

import ampo

BOX = [(-5, 5)] * 4
ROSENBROCK = " + ".join(f"(100*((x{i + 1} - x{i}*x{i})*(x{i + 1} - x{i}*x{i})) + (1 - x{i})*(1 - x{i}))"
                        for i in (1, 2, 3))


def rosenbrock(x: Any) -> Any:
    total = 0.0
    for i in range(len(x) - 1):
        a, b = x[i + 1] - x[i] * x[i], 1 - x[i]
        total += 100 * (a * a) + b * b
    return total


def bits(result: ampo.Result) -> tuple[float, ...]:
    return result.nfev, result.fun, *result.x


class Recorder:
    """Rosenbrock's function, which raises an exception at one of its calls."""

    def __init__(self, fail_at: int = -1, error: BaseException | None = None) -> None:
        self.values: list[float] = []
        self.fail_at, self.error = fail_at, error

    def __call__(self, x: Any) -> float:
        if len(self.values) == self.fail_at and self.error is not None:
            raise self.error
        self.values.append(rosenbrock(x))
        return self.values[-1]
