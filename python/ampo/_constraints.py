"""SciPy's forms of constraints, as inequalities that hold at <= 0 and equalities that hold at 0."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from ._inputs import Floats, Limits, alike, floats, read_args
from ._notices import warn

Constraint = str | Mapping[str, Any] | Limits
Constraints = Constraint | Iterable[Constraint] | None

# If failures are skipped, a function is tried at this many more points to count its values.
_ATTEMPTS = 50


def listed(constraints: Constraints) -> list[Any]:
    if constraints is None:
        return []
    if isinstance(constraints, (str, Mapping)) or not isinstance(constraints, Iterable):
        return [constraints]
    return list(constraints)


class Probe:
    """Calls a function before the run, to count its values."""

    def __init__(self, point: Callable[[int], Floats], vectorized: bool, skip_failures: bool) -> None:
        self._point, self._vectorized, self._spare = point, vectorized, _ATTEMPTS if skip_failures else 0

    def __call__(self, function: Callable[..., Any], args: tuple[Any, ...]) -> Any:
        def at(attempt: int) -> Any:
            x = self._point(attempt)
            return function(x[:, np.newaxis] if self._vectorized else x, *args)

        for attempt in range(self._spare):
            with contextlib.suppress(Exception):
                return at(attempt)
        return at(self._spare)


class Band:
    """lower <= function(x, *args) <= upper."""

    def __init__(self, name: str, function: Callable[..., Any], args: tuple[Any, ...],
                 lower: Any, upper: Any, probe: Probe) -> None:
        self.name, self.function, self.args = name, function, args
        self.size = floats(f"the values of {name}", probe(function, args)).size
        try:
            low, high = (np.broadcast_to(floats(name, limit), self.size) for limit in (lower, upper))
        except ValueError:
            raise ValueError(f"the limits of {name} are not numbers for its {self.size} values") from None
        if not ((low <= high) & (low < np.inf) & (high > -np.inf)).all():
            raise ValueError(f"the limits of {name} are crossed or NaN")
        above = np.flatnonzero((low < high) & (low > -np.inf))
        below = np.flatnonzero((low < high) & (high < np.inf))
        equal = np.flatnonzero(low == high)
        # What the library gets is signs * (values[rows] - limits), with the inequalities first.
        self.rows = np.concatenate([above, below, equal])
        self.limits = np.concatenate([low[above], high[below], low[equal]])
        self.signs = np.where(np.arange(len(self.rows)) < len(above), -1.0, 1.0)
        self.inequalities = len(above) + len(below)

    def __call__(self, x: Floats) -> Floats:
        """Takes a point, or a point in each column, and returns a row for each point."""
        values = floats(f"the values of {self.name}", self.function(x.copy(), *self.args))
        shape = (self.size, *x.shape[1:])
        if not (values.size == self.size if x.ndim == 1 else alike(values.shape, shape)):
            raise ValueError(f"{self.name} returned the shape {values.shape}, not {shape}")
        misses: Floats = self.signs * (values.reshape(shape).T[..., self.rows] - self.limits)
        return misses


class ConstraintSet:
    def __init__(self, constraints: Constraints, probe: Probe) -> None:
        given = listed(constraints)
        self.formulas = [c for c in given if isinstance(c, str)]
        self.bands = [_band(f"constraint {i}", c, probe) for i, c in enumerate(given) if not isinstance(c, str)]
        equality = np.array([i >= b.inequalities for b in self.bands for i in range(len(b.rows))], dtype=bool)
        self.equalities = int(equality.sum())
        self.inequalities = len(equality) - self.equalities
        self._order = np.argsort(equality, kind="stable")

    def __call__(self, x: Floats) -> Floats:
        """All the inequalities and then all the equalities, in a row for each point."""
        if len(self.bands) == 1:
            return self.bands[0](x)
        values: Floats = np.concatenate([band(x) for band in self.bands], axis=-1)
        return values[..., self._order]


def _band(name: str, constraint: Any, probe: Probe) -> Band:
    if isinstance(constraint, Mapping):
        kind = str(constraint.get("type")).lower()
        if kind not in ("eq", "ineq") or not callable(constraint.get("fun")):
            raise ValueError(f"{name} needs a 'type' of 'eq' or 'ineq', and a function as 'fun'")
        return Band(name, constraint["fun"], read_args(constraint.get("args")), 0, 0 if kind == "eq" else np.inf, probe)
    if not (hasattr(constraint, "lb") and hasattr(constraint, "ub")):
        raise TypeError(f"{name} must be a NonlinearConstraint, a LinearConstraint, Bounds, "
                        f"a dict such as {{'type': 'ineq', 'fun': f}} or a formula, not {constraint!r:.80}")
    if np.any(getattr(constraint, "keep_feasible", False)):
        warn(f"ampo ignores keep_feasible: it also evaluates points that violate {name}")
    function = getattr(constraint, "fun", np.asarray)
    if hasattr(constraint, "A"):
        function = functools.partial(_product, constraint.A)
    return Band(name, function, (), constraint.lb, constraint.ub, probe)


def _product(matrix: Any, x: Floats) -> Any:
    return matrix @ x
