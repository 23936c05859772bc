"""The caller's functions, as a row of values for each point."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter
from typing import Any

import numpy as np

from ._constraints import ConstraintSet
from ._inputs import Floats, floats, number

# A point's values, or the exception that was skipped, and the seconds that it took.
Outcome = tuple[float | Floats | Exception, float]


@dataclass(frozen=True)
class Residuals:
    """Stands in for an objective that is the sum of the squares of what the function returns."""

    function: Callable[[Floats], Floats]
    count: int

    def __call__(self, x: Floats) -> Floats:
        return self.function(x)


def _residual_count(fun: object) -> int:
    return fun.count if isinstance(fun, Residuals) else 0


class Model:
    """It can be pickled, for workers, if the caller's functions can."""

    def __init__(self, fun: Callable[..., Any] | None, args: tuple[Any, ...], constraints: ConstraintSet,
                 vectorized: bool, skip_failures: bool) -> None:
        self.fun, self.args, self.vectorized, self.skip_failures = fun, args, vectorized, skip_failures
        self.residuals = _residual_count(fun)
        self.constraints = constraints if constraints.inequalities + constraints.equalities else None

    def __call__(self, x: Floats) -> Outcome:
        began = perf_counter()
        try:
            return self.at_columns(x[:, np.newaxis])[0] if self.vectorized else self.at(x), perf_counter() - began
        except Exception as error:
            if not self.skip_failures:
                raise
            return error, perf_counter() - began

    def at(self, x: Floats) -> float | Floats:
        if self.constraints is None:
            return self._objective(x)
        if self.fun is None:
            return self.constraints(x)
        return np.append(self._objective(x.copy()), self.constraints(x))

    def _objective(self, x: Floats) -> float | Floats:
        assert self.fun is not None
        value: float | Floats = self.fun(x, *self.args)
        return value if isinstance(value, float) or self.residuals else number("what the objective returns", value)

    def at_columns(self, x: Floats) -> Floats:
        """Takes a point in each column, and returns a row for each."""
        if self.fun is None:
            assert self.constraints is not None
            return self.constraints(x)
        values = floats("what the objective returns", self.fun(x.copy(), *self.args))
        if values.size != x.shape[1]:
            raise ValueError(f"with vectorized=True the objective gets the shape {x.shape}, with a point in each "
                             f"column, and must return the shape ({x.shape[1]},), not {values.shape}")
        column = values.reshape(-1, 1)
        return column if self.constraints is None else np.hstack([column, self.constraints(x)])
