"""The C library, declared as in ampo.h."""

from __future__ import annotations

import ctypes
import functools
import os
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_int32, c_int64, c_size_t, c_uint64, c_void_p
from pathlib import Path

OK, ERROR_INVALID, ERROR_FAILED, ERROR_NO_VALUE, ERROR_CHECKPOINT, ERROR_FORKED, ERROR_MEMORY = range(7)
UNMARKED, EVALUATED, FAILED = range(3)
MODES = {"adaptive": 0, "paper": 1}


class Error(RuntimeError):
    """A run could not go on, for a reason other than bad input or an exception of the caller's."""

    __module__ = "ampo"


class CheckpointError(Error):
    """The checkpoint is damaged, or belongs to another run."""

    __module__ = "ampo"


class Batch(ctypes.Structure):
    _fields_ = [
        ("count", c_size_t), ("dim", c_size_t), ("width", c_size_t),
        ("x", c_void_p), ("values", c_void_p), ("marks", c_void_p), ("seconds", c_void_p),
        ("first", c_int64),
    ]


class Best(ctypes.Structure):
    """ampo_result."""

    _fields_ = [
        ("x", POINTER(c_double)), ("f", c_double), ("violation", c_double),
        ("evals", c_int64), ("iterations", c_int64), ("failures", c_int64), ("seconds", c_double),
        ("reason", c_char_p), ("warnings", c_char_p), ("feasible", c_bool),
    ]


class Problem(ctypes.Structure):
    _fields_ = [
        ("size", c_size_t), ("dim", c_size_t),
        ("lower", c_void_p), ("upper", c_void_p), ("integer", c_void_p), ("log_scale", c_void_p),
        ("objective", c_void_p), ("point", c_void_p), ("batch", c_void_p), ("data", c_void_p),
        ("residual_count", c_size_t), ("inequality_count", c_size_t), ("equality_count", c_size_t),
        ("equality_tolerance", c_double),
        ("formula", c_char_p), ("constraint_formulas", POINTER(c_char_p)), ("name", c_char_p),
    ]


class Options(ctypes.Structure):
    _fields_ = [
        ("size", c_size_t), ("seed", c_uint64), ("max_evals", c_int64), ("stall_evals", c_int64),
        ("time_limit", c_double), ("target", c_double), ("start", c_void_p), ("start_count", c_size_t),
        ("min_batch", c_int64), ("in_flight", c_int64), ("mode", c_int32),
        ("skip_failures", c_bool), ("extend", c_bool),
        ("checkpoint", c_char_p), ("checkpoint_every", c_double), ("history", c_char_p), ("known", c_char_p),
        ("observer", c_void_p), ("observer_data", c_void_p),
    ]


@functools.cache
def load() -> ctypes.CDLL:
    """Starts Go's runtime. That waits for the first solve, so that processes forked before it can start theirs."""
    path = Path(__file__).with_name("libampo.so")
    if not path.exists():
        raise ImportError(f"{path} is missing: install the package, with pip or from the wheel of 'make wheel'")
    library = ctypes.CDLL(os.fspath(path))
    for name, result, arguments in [
        ("ampo_message", c_char_p, []),
        ("ampo_new_solver", c_int, [POINTER(Problem), POINTER(Options), POINTER(c_void_p)]),
        ("ampo_free_solver", None, [c_void_p]),
        ("ampo_restart", c_int, [c_void_p, c_uint64, c_void_p, c_size_t]),
        ("ampo_run_for", c_int, [c_void_p, c_double]),
        ("ampo_done", c_bool, [c_void_p]),
        ("ampo_ask", c_int, [c_void_p, POINTER(POINTER(Batch))]),
        ("ampo_tell", c_int, [c_void_p]),
        ("ampo_ask_one", c_int, [c_void_p, POINTER(c_int64), c_void_p]),
        ("ampo_tell_one", c_int, [c_void_p, c_int64, c_void_p]),
        ("ampo_stop", c_int, [c_void_p]),
        ("ampo_best", c_int, [c_void_p, POINTER(POINTER(Best))]),
    ]:
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library


def error(status: int) -> Exception:
    """The exception for the status that this thread's last call returned."""
    if status == ERROR_FORKED:
        return Error(
            "ampo cannot run in a process that was forked after its parent had used ampo, because Go's runtime "
            "does not survive fork: use multiprocessing's 'spawn' start method, or create the pool first"
        )
    kind = {ERROR_INVALID: ValueError, ERROR_CHECKPOINT: CheckpointError, ERROR_MEMORY: MemoryError}.get(status, Error)
    raised: Exception = kind(load().ampo_message().decode(errors="replace").removeprefix("invalid input: "))
    return raised


def check(status: int) -> None:
    """A run without a value is no error here: as in SciPy, its result says so."""
    if status not in (OK, ERROR_NO_VALUE):
        raise error(status)
