"""Least-squares fits, with the arguments and results of scipy.optimize.curve_fit."""

from __future__ import annotations

import hashlib
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Flags, Floats, Limits, alike, floats, refuse_unknown
from ._library import Error
from ._minimize import minimize
from ._model import Residuals
from ._notices import add_note, warn
from ._result import Result
from ._run import MapLike
from ._scipy import rename_budget
from ._solver import Settings

# A parameter without bounds is searched from 1/_REACH to _REACH times the size of its start, with either sign.
_REACH = 1e9


class _Search(Settings, total=False):
    workers: int | MapLike
    log_scale: ArrayLike | None
    maxfev: int | None
    max_nfev: int | None


class _Keywords(_Search, total=False):
    bounds: Sequence[ArrayLike] | Floats | Limits
    check_finite: bool | None
    nan_policy: str | None


@overload
def curve_fit(
    f: Callable[..., Any], xdata: Any, ydata: ArrayLike, p0: ArrayLike | None = ..., sigma: ArrayLike | None = ...,
    absolute_sigma: bool = ..., *, full_output: Literal[False] = ...,
    **options: Unpack[_Keywords],  # type: ignore[misc]
) -> tuple[Floats, Floats]: ...


@overload
def curve_fit(
    f: Callable[..., Any], xdata: Any, ydata: ArrayLike, p0: ArrayLike | None = ..., sigma: ArrayLike | None = ...,
    absolute_sigma: bool = ..., *, full_output: Literal[True],
    **options: Unpack[_Keywords],  # type: ignore[misc]
) -> tuple[Floats, Floats, Result, str, int]: ...


def curve_fit(
    f: Callable[..., Any],
    xdata: Any,
    ydata: ArrayLike,
    p0: ArrayLike | None = None,
    sigma: ArrayLike | None = None,
    absolute_sigma: bool = False,
    *,
    bounds: Sequence[ArrayLike] | Floats | Limits = (-np.inf, np.inf),
    check_finite: bool | None = None,
    nan_policy: str | None = None,
    full_output: bool = False,
    **options: Any,
) -> tuple[Floats, Floats] | tuple[Floats, Floats, Result, str, int]:
    """Fits `f(xdata, *parameters)` to ydata by a global search. Returns the parameters and their covariance.

    Args:
        p0: A guess, which is optional.
        sigma: The standard deviation of each value in ydata, or their covariance matrix.
        absolute_sigma: Take sigma as it is. By default it is scaled to the scatter of the residuals.
        bounds: (lower, upper), each a number or one for each parameter. Where one is infinite, the search covers
            nine orders of magnitude on either side of p0, or of 1.
        check_finite: If False, xdata may hold NaN and infinities.
        nan_policy: "omit" leaves out the points at which xdata or ydata is NaN or masked. "raise" is the default.
        full_output: Also return the Result, with the weighted residuals as `fvec`; its message; and 1 if it is a
            success or else 5.
        options: workers, log_scale, and the arguments of minimize from `seed` on. SciPy's maxfev and max_nfev
            stand for max_evals.
    """
    refuse_unknown("curve_fit", options, _Search.__annotations__)
    rename_budget(options, "maxfev")
    rename_budget(options, "max_nfev")
    if nan_policy not in (None, "raise", "omit"):
        raise ValueError(f"nan_policy must be 'raise' or 'omit', not {nan_policy!r}")
    if nan_policy == "omit":
        xdata, ydata, sigma = _without_nan(xdata, ydata, sigma)
    if isinstance(xdata, (list, tuple, np.ndarray)):
        xdata = (_finite if check_finite is None or check_finite else floats)("xdata", xdata)
    misfit = _Misfit.of(f, xdata, ydata, sigma)
    lower, upper, start = _read_parameters(f, p0, bounds)
    scale = _Scale.of(lower, upper, start)
    result = _search(misfit, scale, start if p0 is not None or scale.open.any() else None, options)
    try:
        covariance = _covariance(misfit, result.x, lower, upper)
        result.fvec = misfit(result.x)
    except BaseException as error:
        vars(error)["ampo_result"] = result
        raise
    if not absolute_sigma:
        freedom = misfit.y.size - len(start)
        finite = freedom > 0 and np.isfinite(covariance).all()
        covariance = covariance * (result.fun / freedom) if finite else np.full_like(covariance, np.inf)
    if not np.isfinite(covariance).all():
        warn("the data do not determine every parameter, so the covariance is infinite")
    elif cut_off := scale.cut_off(result.x):
        warn(f"the parameters {cut_off} ended at the edge of the range that was searched: give p0 or finite bounds")
    if full_output:
        return result.x, covariance, result, result.message, 1 if result.success else 5
    return result.x, covariance


def _search(misfit: _Misfit, scale: _Scale, start: Floats | None, options: dict[str, Any]) -> Result:
    """The x of its result, and of an exception's, holds the parameters themselves."""
    for name in ("history", "known", "log_scale"):
        if scale.open.any() and options.get(name) is not None:
            raise ValueError(f"{name} needs finite bounds for every parameter")
    if options.get("checkpoint"):
        options["name"] = f"{options.get('name', '')} fit {_digest(misfit, scale)}".lstrip()
    try:
        result = minimize(Residuals(_Searched(misfit, scale), misfit.y.size), scale.box(),
                          x0=None if start is None else scale.searched(start), **options)
    except BaseException as error:
        if (best := vars(error).get("ampo_result")) is not None:
            best.x = scale.parameters(best.x)
            if scale.open.any() and best.nfev > 0 and isinstance(error, (ValueError, ArithmeticError)):
                add_note(error, "The search tries huge and negative parameters. If the model cannot take them, give "
                                "finite bounds or skip_failures=True.")
        raise
    if not np.isfinite(result.fun):
        raise Error("the model was NaN or infinite at every set of parameters that was tried")
    result.x = scale.parameters(result.x)
    return result


def _digest(misfit: _Misfit, scale: _Scale) -> str:
    """Keeps a checkpoint from resuming with other data, or with a p0 that gives its points another meaning."""
    digest = hashlib.sha256()
    for array in (misfit.x, misfit.y, misfit.weights, scale.unit[scale.open]):
        if isinstance(array, np.ndarray):
            digest.update(array.tobytes())
    return digest.hexdigest()[:16]


def _without_nan(xdata: Any, ydata: ArrayLike, sigma: ArrayLike | None) -> tuple[Floats, Floats, ArrayLike | None]:
    x, y = floats("xdata", xdata), floats("ydata", ydata)
    if y.ndim != 1 or x.shape[-1:] != y.shape:
        raise ValueError(f"nan_policy='omit' needs the points along the last axis of xdata and the only axis of ydata, "
                         f"not the shapes {x.shape} and {y.shape}")
    kept = ~(np.isnan(y) | np.isnan(x).any(axis=tuple(range(x.ndim - 1))))
    if sigma is not None and (spread := floats("sigma", sigma)).shape in (y.shape, y.shape * 2):
        sigma = spread[np.ix_(*[kept] * spread.ndim)]
    return x[..., kept], y[kept], sigma


@dataclass(frozen=True)
class _Misfit:
    """The residuals, in units of their standard deviations."""

    f: Callable[..., ArrayLike]
    x: Any
    y: Floats
    weights: Floats | None  # a factor for each, or a matrix

    @staticmethod
    def of(f: Callable[..., ArrayLike], x: Any, ydata: ArrayLike, sigma: ArrayLike | None) -> _Misfit:
        y = _finite("ydata", ydata)
        if y.size == 0:
            raise ValueError("ydata is empty")
        if sigma is None:
            return _Misfit(f, x, y, None)
        spread = floats("sigma", sigma)
        if spread.size in (1, y.size) and (spread > 0).all():
            return _Misfit(f, x, y, 1 / spread.ravel())
        if spread.shape == (y.size, y.size) and np.isfinite(spread).all():
            try:
                return _Misfit(f, x, y, np.linalg.inv(np.linalg.cholesky(spread)))
            except np.linalg.LinAlgError:
                pass
        raise ValueError(f"sigma must be above 0 for each of the {y.size} values, or a positive definite matrix")

    def __call__(self, parameters: Floats) -> Floats:
        # A global search goes where the model overflows, and that is no news.
        with np.errstate(all="ignore"):
            try:
                fitted = floats("what the model returns", self.f(self.x, *parameters))
            except OverflowError:  # how math.exp says it
                return np.full(self.y.size, np.nan)
            if fitted.shape != self.y.shape and not self._lines_up(fitted):
                raise ValueError(f"the model returned the shape {fitted.shape}, but ydata has {self.y.shape}")
            return self.weighted(fitted.ravel() - self.y.ravel())

    def _lines_up(self, fitted: Floats) -> bool:
        """Either may be flat, but a transposed table would pair the wrong values."""
        flat = min(fitted.ndim, self.y.ndim) == 1 and fitted.size == self.y.size
        return flat or fitted.size == 1 or alike(fitted.shape, self.y.shape)

    def weighted(self, values: Floats) -> Floats:
        if self.weights is None:
            return values
        return self.weights * values if self.weights.ndim == 1 else self.weights @ values


def _finite(name: str, values: object) -> Floats:
    array = floats(name, values)
    if not np.isfinite(array).all():
        raise ValueError(f"{name} holds NaN or an infinity, first at {np.argwhere(~np.isfinite(array))[0].tolist()}")
    return array


def _read_parameters(f: Callable[..., Any], p0: ArrayLike | None, bounds: Any) -> tuple[Floats, Floats, Floats]:
    """Returns the lower bounds, the upper bounds and a start."""
    pair = (bounds.lb, bounds.ub) if hasattr(bounds, "lb") else tuple(bounds) if np.iterable(bounds) else ()
    if len(pair) != 2:
        raise ValueError("as in SciPy's curve_fit, bounds must be (lower bounds, upper bounds)")
    limits = [floats("bounds", limit) for limit in pair]
    size = np.size(p0) if p0 is not None else _parameter_count(f, max(limit.size for limit in limits))
    if size == 0:
        raise ValueError("p0 is empty")
    if any(limit.ndim > 1 or limit.size not in (1, size) for limit in limits):
        raise ValueError(f"each of the two bounds must be one number, or one for each of the {size} parameters")
    lower, upper = (np.broadcast_to(limit, size) for limit in limits)
    if not (lower < upper).all():
        raise ValueError("each lower bound must be below its upper bound: bounds are (lower bounds, upper bounds)")
    start = np.clip(np.ones(size), lower, upper) if p0 is None else _finite("p0", p0).ravel()
    if ((start < lower) | (start > upper)).any():
        raise ValueError("p0 is outside the bounds")
    return lower, upper, start


def _parameter_count(f: Callable[..., Any], bounded: int) -> int:
    kinds = [p.kind for p in inspect.signature(f).parameters.values()]
    named = sum(kind <= inspect.Parameter.POSITIONAL_OR_KEYWORD for kind in kinds) - 1
    if inspect.Parameter.VAR_POSITIONAL not in kinds and named > 0:
        return named
    if bounded > 1:
        return bounded
    raise ValueError("the model does not name its parameters, so p0 or the bounds must show how many there are")


@dataclass(frozen=True)
class _Scale:
    """Searches an open parameter as unit * sinh(u), which is logarithmic on either side of 0 and passes through it."""

    lower: Floats
    upper: Floats
    open: Flags
    unit: Floats

    @staticmethod
    def of(lower: Floats, upper: Floats, start: Floats) -> _Scale:
        return _Scale(lower, upper, np.isinf(lower) | np.isinf(upper), np.where(start == 0, 1, abs(start)) / _REACH)

    def searched(self, parameters: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.where(self.open, np.arcsinh(parameters / self.unit), parameters)

    def box(self) -> Floats:
        limits = np.stack([self.searched(self.lower), self.searched(self.upper)])
        reach = np.arcsinh(_REACH**2)
        return np.where(self.open, np.clip(limits, -reach, reach), limits).T

    def cut_off(self, parameters: Floats) -> list[int]:
        """The open parameters that the search's reach holds back, and not a bound."""
        limit = np.where(parameters < 0, -self.lower, self.upper)
        far = abs(parameters) / _REACH**2 > 0.99 * self.unit
        return [int(j) for j in np.flatnonzero(self.open & far & (limit > 1.01 * abs(parameters)))]

    def parameters(self, u: Floats) -> Floats:
        if not self.open.any():
            return u
        values = u.copy()
        values[self.open] = self.unit[self.open] * np.sinh(u[self.open])
        return np.minimum(np.maximum(values, self.lower), self.upper)


@dataclass(frozen=True)
class _Searched:
    misfit: _Misfit
    scale: _Scale

    def __call__(self, u: Floats) -> Floats:
        return self.misfit(self.scale.parameters(u))


def _covariance(misfit: _Misfit, parameters: Floats, lower: Floats, upper: Floats) -> Floats:
    """The inverse of JᵀJ, and infinite if J lacks full rank."""
    size = len(parameters)
    jacobian = np.column_stack([_slope(misfit, parameters, j, lower[j], upper[j]) for j in range(size)])
    lengths = np.linalg.norm(jacobian, axis=0)
    if len(jacobian) < size or not (np.isfinite(lengths) & (lengths > 0)).all():
        return np.full((size, size), np.inf)
    _, singular, directions = np.linalg.svd(jacobian / lengths, full_matrices=False)
    if singular[-1] < 1e-8 * singular[0]:  # the differences are not more exact than that
        return np.full((size, size), np.inf)
    covariance: Floats = (directions.T / singular**2) @ directions / np.outer(lengths, lengths)
    return covariance


def _slope(misfit: _Misfit, parameters: Floats, j: int, lower: float, upper: float) -> Floats:
    """A central difference within the bounds, with a step that changes the fitted values by about a millionth.

    A step in proportion to the parameter would be lost at 0, and too long for a narrow peak far from it.
    """
    here = misfit(parameters)
    wanted = 1e-6 * float(np.linalg.norm(misfit.weighted(misfit.y.ravel())) + np.linalg.norm(here))
    step = 1e-6 * (abs(parameters[j]) or 1.0)
    for _ in range(8):
        ahead, behind = parameters.copy(), parameters.copy()
        ahead[j], behind[j] = min(parameters[j] + step, upper), max(parameters[j] - step, lower)
        change = misfit(ahead) - misfit(behind)
        size = float(np.linalg.norm(change))
        if wanted / 100 <= size <= wanted * 100 or wanted == 0:
            break
        factor = 1e-3 if not np.isfinite(size) else min(wanted / size, 1e6) if size else 1e6
        step = max(step * factor, 16 * np.spacing(abs(parameters[j])))
    slope: Floats = change / (ahead[j] - behind[j])
    return slope
