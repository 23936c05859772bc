"""Warnings, and notes on exceptions."""

from __future__ import annotations

import inspect
import warnings


def warn(message: str) -> None:
    """Blames the caller's line, however many frames of this package and of SciPy's are between."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith(("ampo.", "scipy.")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RuntimeWarning, stacklevel=level)


def add_note(error: BaseException, note: str) -> None:
    """Unlike the method, also works on an exception that is a frozen dataclass."""
    vars(error).setdefault("__notes__", []).append(note)
