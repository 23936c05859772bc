from typing import Any

import numpy as np
import pytest
from scipy import optimize

import ampo

T = np.linspace(0, 4, 40)
NOISE = np.random.default_rng(1).normal(0, 0.02, T.size)


def decay(t: Any, a: float, b: float, c: float) -> Any:
    return a * np.exp(-b * t) + c


Y = decay(T, 2.5, 1.3, -0.5) + NOISE


@pytest.mark.parametrize("arguments", [
    {},
    {"p0": [2, 1, 0]},
    {"bounds": ([0, 0, -1], [5, 5, 1])},
    {"bounds": ([0, 0, -np.inf], [np.inf, 1.1, np.inf])},
    {"sigma": 0.01 + T / 100},
    {"sigma": 0.01 + T / 100, "absolute_sigma": True},
    {"sigma": 4e-4 * 0.5 ** abs(np.subtract.outer(range(40), range(40)))},
])
def test_it_agrees_with_scipy(arguments: dict[str, Any]) -> None:
    values, covariance = ampo.curve_fit(decay, T, Y, max_evals=2000, **arguments)
    want_values, want_covariance = optimize.curve_fit(decay, T, Y, **arguments)
    assert np.allclose(values, want_values, rtol=1e-5) and np.allclose(covariance, want_covariance, rtol=1e-3, atol=0)


def test_a_narrow_peak_far_from_zero_needs_no_guess() -> None:
    def peak(x: Any, height: float, centre: float, width: float) -> Any:
        return height * np.exp(-(((x - centre) / width) ** 2))

    x = 1e6 + T
    y = peak(x, 1, 1e6 + 3, 0.3) + NOISE
    values, covariance = ampo.curve_fit(peak, x, y, bounds=([0, x[0], 0.01], [5, x[-1], 2]), max_evals=3000)
    want_values, want_covariance = optimize.curve_fit(peak, T, y, p0=[1, 3, 0.3])
    assert np.allclose(values - [0, 1e6, 0], want_values, rtol=1e-4)
    assert np.allclose(np.diag(covariance), np.diag(want_covariance), rtol=1e-2, atol=0)


def test_undetermined_parameters() -> None:
    with pytest.warns(RuntimeWarning, match="do not determine"):
        _, covariance = ampo.curve_fit(lambda t, a, b: a * b * t, T, 3 * T + NOISE, bounds=(1, 5), max_evals=500)
    assert np.isinf(covariance).all()


def test_an_exception_carries_parameters() -> None:
    def fragile(t: Any, a: float) -> Any:
        if abs(a - 7) > 1e-6:
            raise OverflowError
        return a * t

    with pytest.raises(OverflowError) as caught:
        ampo.curve_fit(fragile, T, Y, p0=[7])
    assert vars(caught.value)["ampo_result"].x == pytest.approx([7])


@pytest.mark.parametrize("change, words", [
    ({"ydata": np.append(Y[1:], np.nan)}, r"ydata holds NaN or an infinity, first at \[39\]"),
    ({"ydata": Y[1:]}, "the model returned the shape"),
    ({"ydata": []}, "empty"),
    ({"sigma": -np.ones(40)}, "sigma"),
    ({"bounds": [(0, 1)] * 3}, "lower bounds, upper bounds"),
    ({"f": lambda t, a, b: t, "bounds": [(0, 10), (0, 50)]}, "lower bounds, upper bounds"),
    ({"history": "fit.csv"}, "needs finite bounds"),
    ({"bounds": (0, 1), "p0": [2, 0, 0]}, "outside"),
    ({"f": lambda t, *p: t}, "does not name"),
    ({"f": lambda t, a: t * np.nan}, "NaN or infinite at every"),
    ({"vectorized": True}, "takes no argument"),
])
def test_bad_input_is_named(change: dict[str, Any], words: str) -> None:
    with pytest.raises((ValueError, TypeError, ampo.Error), match=words):
        ampo.curve_fit(**{"f": decay, "xdata": T, "ydata": Y, "max_evals": 50, **change})
