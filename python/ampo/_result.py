"""The outcome of a run."""

from __future__ import annotations

from typing import Any

from ._inputs import Floats


class Result(dict[str, Any]):
    """The best point of a run. Like SciPy's OptimizeResult, it is a dict whose keys are also attributes."""

    __module__ = "ampo"

    x: Floats
    """The best feasible point, or else the least violating one. All NaN if no evaluation gave a number."""
    fun: float
    success: bool
    """The run ended by itself, with a feasible point that meets the target if there is one."""
    status: int
    """0 for a success, and otherwise 1."""
    message: str
    reason: str
    """budget, time, target, stall, unbounded, exhausted, callback, cancelled or failed; empty during the run."""
    nfev: int
    nit: int
    failures: int
    """The evaluations that skip_failures skipped."""
    feasible: bool
    violation: float
    """The sum of the amounts by which x misses its constraints."""
    seed: int
    seconds: float
    warnings: list[str]

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __delattr__(self, name: str) -> None:
        if name not in self:
            raise AttributeError(name)
        del self[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __repr__(self) -> str:
        return "\n".join(f"{key:>10}: {value!r}" for key, value in self.items())


_MESSAGES = {
    "": "The run has not ended",
    "budget": "The budget of evaluations is spent",
    "time": "The time is up",
    "target": "The target is reached",
    "stall": "The search has stalled",
    "unbounded": "The objective returned -inf",
    "exhausted": "Every point has been tried",
    "callback": "The callback stopped the run",
    "cancelled": "The run was interrupted",
    "failed": "The run failed",
}


def judge(result: Result, reason: str, target: float | None) -> Result:
    """Sets the reason, and the fields that follow from it."""
    fault = ""
    if result.fun != result.fun:
        fault = ", and no evaluation gave a number"
    elif not result.feasible:
        fault = ", and no point met the constraints"
    elif target is not None and result.fun > target:
        fault = ", and the target was not reached"
    result.success = not fault and reason in ("budget", "time", "target", "stall", "exhausted")
    result.status = int(not result.success)
    result.reason, result.message = reason, f"{_MESSAGES[reason]}{fault}."
    return result
