"""SciPy's conventions for calling a method and a callback."""

from __future__ import annotations

import functools
import inspect
import warnings
from collections.abc import Callable
from typing import Any, ParamSpec

from ._result import Result

P = ParamSpec("P")


def also_a_method(minimize: Callable[P, Result]) -> Callable[P, Result]:
    """Lets scipy.optimize.minimize call it as method(fun, x0, args=..., jac=..., hess=..., hessp=..., **options)."""
    known = inspect.signature(minimize).parameters
    untyped: Callable[..., Result] = minimize

    def as_method(fun: Any, x0: Any, jac: Any, hess: Any, hessp: Any, **options: Any) -> Result:
        if "maxfev" in options:
            options.setdefault("max_evals", options.pop("maxfev"))
        unknown = [name for name in options if name not in known]
        if unknown:
            warnings.warn(f"ampo ignores the options {', '.join(unknown)}", RuntimeWarning, stacklevel=4)
        return untyped(fun, x0=x0, **{name: options[name] for name in options if name in known})

    @functools.wraps(minimize)
    def either(*args: Any, **kwargs: Any) -> Result:
        return as_method(*args, **kwargs) if "hessp" in kwargs else untyped(*args, **kwargs)

    return either


def stopper(callback: Callable[..., Any]) -> Callable[[Result], bool]:
    """Returns a function that calls the callback as SciPy would, and says whether to stop."""
    if not callable(callback):
        raise TypeError(f"callback must be a function, not {callback!r:.80}")
    try:
        wants_result = "intermediate_result" in inspect.signature(callback).parameters
    except ValueError:  # a built-in function
        wants_result = False

    def call(best: Result) -> bool:
        try:
            return bool(callback(intermediate_result=best) if wants_result else callback(best.x))
        except StopIteration:
            return True

    return call
