"""The caller's arguments, checked and in the forms that the library takes."""

from __future__ import annotations

import numbers
import os
import secrets
from collections.abc import Iterable, Iterator, Mapping, ValuesView
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Random = np.random.Generator | np.random.RandomState | np.random.SeedSequence | np.random.BitGenerator
Seed = int | np.integer[Any] | Random | None
File = str | os.PathLike[str] | None

_FLOAT64 = np.dtype(np.float64)
_GOLDEN = (5**0.5 - 1) / 2


class Limits(Protocol):
    """What scipy.optimize.Bounds and SciPy's constraints have in common."""

    lb: Any
    ub: Any


Bounds = ArrayLike | Iterable[ArrayLike] | Limits


@dataclass(frozen=True)
class Box:
    lower: Floats
    upper: Floats
    integer: Flags | None
    log_scale: Flags | None

    def start_points(self, x0: ArrayLike | None) -> Floats:
        dim = len(self.lower)
        given = np.empty((0, dim)) if x0 is None else floats("x0", x0)
        points = np.array(given, ndmin=2, order="C")
        if points.ndim != 2 or points.shape[1] != dim:
            raise ValueError(f"x0 has the shape {given.shape}, but the bounds are for {dim} variables")
        return points

    def inner_point(self, starts: Floats, attempt: int) -> Floats:
        """A point at which the caller's functions may be called. It avoids the centre, where many divide by zero."""
        share = np.arange(1, len(self.lower) + 1) * (attempt + 1) * _GOLDEN % 1
        chosen = starts[attempt] if attempt < len(starts) else self.lower * (1 - share) + self.upper * share
        x: Floats = np.clip(chosen, self.lower, self.upper)
        if self.integer is not None:
            x[self.integer] = np.clip(np.rint(x), np.ceil(self.lower), np.floor(self.upper))[self.integer]
        return x


def floats(name: str, values: object) -> Floats:
    """Unlike NumPy, refuses None, text and complex numbers, takes iterators, and reads masked values as NaN."""
    if type(values) is np.ndarray and values.dtype is _FLOAT64:
        return values
    if isinstance(values, (Iterator, ValuesView)):
        values = list(values)
    try:
        array = np.asarray(values)
        if array.dtype.kind == "O" and not any(isinstance(v, (str, bytes, np.complexfloating)) for v in array.flat):
            array = np.array([float(v) for v in array.flat]).reshape(array.shape)
        if array.dtype.kind in "fiub":
            array = array.astype(np.float64, copy=False)
            return np.where(values.mask, np.nan, array) if isinstance(values, np.ma.MaskedArray) else array
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(f"{name} must be real numbers, not {values!r:.80}")


def alike(shape: tuple[int, ...], other: tuple[int, ...]) -> bool:
    """Whether two shapes differ only in axes of length 1."""
    return shape == other or [n for n in shape if n != 1] == [n for n in other if n != 1]


def read_args(args: Any) -> tuple[Any, ...]:
    """Unpacks a list as differential_evolution does, and takes a lone value as scipy.optimize.minimize does."""
    return () if args is None else tuple(args) if isinstance(args, (tuple, list)) else (args,)


def refuse_unknown(caller: str, options: Mapping[str, object], known: Iterable[str]) -> None:
    if unknown := options.keys() - known:
        raise TypeError(f"{caller} takes no argument {min(unknown)!r}")


def read_box(bounds: Bounds | None, x0: ArrayLike | None, integrality: ArrayLike | None,
             log_scale: ArrayLike | None) -> Box:
    if bounds is None:
        raise ValueError("ampo needs finite bounds for every variable")
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        limits: Any = bounds
        pairs = np.column_stack(np.broadcast_arrays(floats("bounds", limits.lb), floats("bounds", limits.ub)))
    else:
        pairs = floats("bounds (a finite pair for each variable)", bounds)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or len(pairs) == 0:
        raise ValueError(f"bounds must be a (lower, upper) pair for each variable, but have the shape {pairs.shape}")
    if len(pairs) == 1 and x0 is not None and np.ndim(x0) > 0:
        pairs = np.repeat(pairs, max(1, np.shape(x0)[-1]), axis=0)
    usable = np.isfinite(pairs).all(axis=1) & (pairs[:, 0] <= pairs[:, 1])
    if not usable.all():
        j = usable.argmin()
        fault = "crossed" if np.isfinite(pairs[j]).all() else "not finite"
        raise ValueError(f"the bounds {pairs[j].tolist()} of coordinate {j} are {fault}")
    return Box(pairs[:, 0].copy(), pairs[:, 1].copy(),
               _flags("integrality", integrality, len(pairs)), _flags("log_scale", log_scale, len(pairs)))


def _flags(name: str, values: ArrayLike | None, dim: int) -> Flags | None:
    if values is None:
        return None
    given = floats(name, values)
    if given.shape not in ((), (1,), (dim,)) or not np.isin(given, (0, 1)).all():
        raise ValueError(f"{name} must be True or False, once or for each of the {dim} variables")
    return np.broadcast_to(given == 1, dim).copy() if given.any() else None


def read_seed(seed: Seed, rng: Seed = 0) -> int:
    if rng != 0:
        if seed != 0:
            raise TypeError("seed and rng are two names for one argument: give one of them")
        seed = rng
    if seed is None:
        return secrets.randbits(63)
    if isinstance(seed, (np.random.SeedSequence, np.random.BitGenerator)):
        seed = np.random.default_rng(seed)
    if isinstance(seed, (np.random.Generator, np.random.RandomState)):
        return int.from_bytes(seed.bytes(8), "little")
    if not isinstance(seed, (int, np.integer)) or not 0 <= int(seed) < 2**64:
        raise ValueError(f"seed must be an integer from 0 to 2**64 - 1, a NumPy generator or None, not {seed!r}")
    return int(seed)


def count(name: str, value: float | None) -> int:
    """None is 0, which the library reads as its default. A whole float such as 1e6 is taken."""
    if value is None:
        return 0
    whole = int(value) if isinstance(value, (float, np.floating)) and value.is_integer() else value
    if not isinstance(whole, numbers.Integral) or not 0 < int(whole) < 2**63:
        raise ValueError(f"{name} must be a whole number from 1 to 2**63 - 1, or None, not {value!r}")
    return int(whole)


def positive(name: str, value: float | None) -> float:
    """None is 0, which the library reads as its default."""
    if value is None:
        return 0.0
    if not isinstance(value, numbers.Real) or not float(value) > 0:
        raise ValueError(f"{name} must be a number above 0, not {value!r}")
    return float(value)


def number(name: str, value: object) -> float:
    if isinstance(value, (int, np.integer, np.floating)):
        return float(value)
    values = floats(name, value)
    if values.size != 1:
        raise ValueError(f"{name} must be one number, not the shape {values.shape}")
    return float(values.item())


def c_text(name: str, text: File) -> bytes | None:
    if text is None:
        return None
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise ValueError(f"{name} holds a null character")
    return encoded
