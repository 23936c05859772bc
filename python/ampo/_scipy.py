"""SciPy's conventions for calling a method and a callback."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Any, ParamSpec

import numpy as np

from ._inputs import read_box
from ._notices import warn
from ._result import Result

P = ParamSpec("P")


def also_a_method(minimize: Callable[P, Result]) -> Callable[P, Result]:
    """Lets scipy.optimize.minimize call it as method(fun, x0, args=..., jac=..., hess=..., hessp=..., **options)."""
    known = inspect.signature(minimize).parameters
    untyped: Callable[..., Result] = minimize

    def as_method(fun: Any, x0: Any, jac: Any, hess: Any, hessp: Any, **options: Any) -> Result:
        rename_budget(options, "maxfev")
        # None and False ask for nothing, as in disp=False.
        ignored = [name for name, v in options.items() if name not in known and v is not None and v is not False]
        if ignored:
            warn(f"ampo ignores the options {', '.join(ignored)}")
        # SciPy's own methods move x0 into the bounds, and basinhopping counts on that.
        box = read_box(options.get("bounds"), x0, None, None)
        start = np.clip(box.start_points(x0), box.lower, box.upper)
        options["bounds"] = np.column_stack([box.lower, box.upper])
        return untyped(fun, x0=start, **{name: options[name] for name in options if name in known})

    @functools.wraps(minimize)
    def either(*args: Any, **kwargs: Any) -> Result:
        return as_method(*args, **kwargs) if "hessp" in kwargs else untyped(*args, **kwargs)

    return either


def rename_budget(options: dict[str, Any], name: str) -> None:
    """Turns one of SciPy's names for max_evals into that. Its None and 0 mean the default."""
    if budget := options.pop(name, None):
        options.setdefault("max_evals", budget)


def stopper(callback: Callable[..., Any]) -> Callable[[Result], bool]:
    """Returns a function that calls the callback as SciPy would, and says whether to stop."""
    if not callable(callback):
        raise TypeError(f"callback must be a function, not {callback!r:.80}")
    try:
        parameters = list(inspect.signature(callback).parameters.values())
    except ValueError:  # a built-in function
        parameters = []
    wants_result = any(p.name == "intermediate_result" for p in parameters)
    # differential_evolution's older form is callback(x, convergence), and a run here never counts as converged.
    named = {p.name: 0.0 for p in parameters[1:] if p.name == "convergence" and p.kind != p.POSITIONAL_ONLY}
    unnamed = [0.0 for p in parameters[1:2] if p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD and not named]

    def call(best: Result) -> bool:
        try:
            answer = callback(intermediate_result=best) if wants_result else callback(best.x, *unnamed, **named)
        except StopIteration:
            return True
        # A lambda that logs returns whatever its last call did, such as a count of bytes.
        return answer is True or answer is np.True_

    return call
