"""The caller's arguments, checked and in the forms that the library takes."""

from __future__ import annotations

import numbers
import operator
import os
import secrets
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Seed = int | np.integer[Any] | np.random.Generator | np.random.RandomState | None
File = str | os.PathLike[str] | None

_FLOAT64 = np.dtype(np.float64)


class Limits(Protocol):
    """What scipy.optimize.Bounds and SciPy's constraints have in common."""

    lb: Any
    ub: Any


Bounds = ArrayLike | Limits


@dataclass(frozen=True)
class Box:
    lower: Floats
    upper: Floats
    integer: Flags | None
    log_scale: Flags | None

    def start_points(self, x0: ArrayLike | None) -> Floats:
        dim = len(self.lower)
        points = np.empty((0, dim)) if x0 is None else np.array(floats("x0", x0), ndmin=2, order="C")
        if points.ndim != 2 or points.shape[1] != dim:
            raise ValueError(f"x0 has the shape {np.shape(points.squeeze())}, but the bounds are for {dim} variables")
        return points

    def inner_point(self, starts: Floats) -> Floats:
        """A point at which the caller's functions may be called."""
        x: Floats = np.clip(starts[0] if len(starts) else self.lower / 2 + self.upper / 2, self.lower, self.upper)
        if self.integer is not None:
            x[self.integer] = np.clip(np.rint(x), np.ceil(self.lower), np.floor(self.upper))[self.integer]
        return x


def floats(name: str, values: object) -> Floats:
    """Unlike NumPy, refuses None, text and complex numbers."""
    if type(values) is np.ndarray and values.dtype is _FLOAT64:
        return values
    try:
        array = np.asarray(values)
        if array.dtype.kind == "O":
            return np.array([float(v) for v in array.flat]).reshape(array.shape)
        if array.dtype.kind in "fiub":
            return array.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{name} must be real numbers, not {values!r:.80}")


def read_box(bounds: Bounds | None, x0: ArrayLike | None, integrality: ArrayLike | None,
             log_scale: ArrayLike | None) -> Box:
    if bounds is None:
        raise ValueError("ampo needs finite bounds for every variable")
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        limits: Any = bounds
        pairs = np.column_stack(np.broadcast_arrays(floats("bounds", limits.lb), floats("bounds", limits.ub)))
    else:
        listed: Any = bounds
        pairs = floats("bounds (a finite pair for each variable)",
                       list(listed) if hasattr(listed, "__next__") else listed)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or len(pairs) == 0:
        raise ValueError(f"bounds must be a (lower, upper) pair for each variable, but have the shape {pairs.shape}")
    if len(pairs) == 1 and x0 is not None and np.ndim(x0) > 0:
        pairs = np.repeat(pairs, max(1, np.shape(x0)[-1]), axis=0)
    if not np.isfinite(pairs).all():
        j = np.flatnonzero(~np.isfinite(pairs).all(axis=1))[0]
        raise ValueError(f"the bounds {pairs[j].tolist()} of coordinate {j} are not finite")
    return Box(pairs[:, 0].copy(), pairs[:, 1].copy(),
               _flags("integrality", integrality, len(pairs)), _flags("log_scale", log_scale, len(pairs)))


def _flags(name: str, values: ArrayLike | None, dim: int) -> Flags | None:
    if values is None:
        return None
    given = floats(name, values)
    if given.shape not in ((), (1,), (dim,)) or not np.isin(given, (0, 1)).all():
        raise ValueError(f"{name} must be True or False, once or for each of the {dim} variables")
    return np.broadcast_to(given == 1, dim).copy() if given.any() else None


def read_seed(seed: Seed) -> int:
    if seed is None:
        return secrets.randbits(63)
    if isinstance(seed, (np.random.Generator, np.random.RandomState)):
        return int.from_bytes(seed.bytes(8), "little")
    if not isinstance(seed, (int, np.integer)) or not 0 <= int(seed) < 2**64:
        raise ValueError(f"seed must be an integer from 0 to 2**64 - 1, a NumPy generator or None, not {seed!r}")
    return int(seed)


def count(name: str, value: float | None) -> int:
    """None is 0, which the library reads as its default. A whole float such as 1e6 is taken."""
    if value is None:
        return 0
    whole: Any = int(value) if isinstance(value, float) and value.is_integer() else value
    if not isinstance(whole, numbers.Integral) or not 0 < operator.index(whole) < 2**63:
        raise ValueError(f"{name} must be a whole number from 1 to 2**63 - 1, or None, not {value!r}")
    return int(whole)


def positive(name: str, value: float | None) -> float:
    """None is 0, which the library reads as its default."""
    if value is None:
        return 0.0
    if not isinstance(value, numbers.Real) or not float(value) > 0:
        raise ValueError(f"{name} must be a number above 0, not {value!r}")
    return float(value)


def c_text(name: str, text: File) -> bytes | None:
    if text is None:
        return None
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise ValueError(f"{name} holds a null character")
    return encoded
