"""Fast global optimization of black-box functions in a box.

    >>> import ampo
    >>> result = ampo.minimize(lambda x: (x[0] - 1) ** 2, [(-5, 5)])
    >>> round(float(result.x[0]), 6)
    1.0
"""

from ._asktell import AskTell
from ._curve_fit import curve_fit
from ._library import CheckpointError, Error
from ._minimize import minimize
from ._result import Result

__all__ = ["AskTell", "CheckpointError", "Error", "Result", "curve_fit", "minimize"]
