import math
from pathlib import Path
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
            raise ValueError("math domain error")
        return a * t

    with pytest.raises(ValueError) as caught:
        ampo.curve_fit(fragile, T, Y, p0=[7])
    assert vars(caught.value)["ampo_result"].x == pytest.approx([7])
    assert "finite bounds" in caught.value.__notes__[-1]


def test_ctrl_c_after_the_search_keeps_its_result() -> None:
    calls = iter(range(200, -1, -1))

    def model(t: Any, a: float) -> Any:
        if next(calls) == 0:
            raise KeyboardInterrupt
        return a * t

    with pytest.raises(KeyboardInterrupt) as caught:
        ampo.curve_fit(model, T, 3 * T, max_evals=200)
    best = vars(caught.value)["ampo_result"]
    assert best.reason == "budget" and best.x == pytest.approx([3])


def test_a_model_may_overflow_with_an_exception() -> None:
    values, _ = ampo.curve_fit(lambda t, k: [math.exp(k * u) for u in t], T, np.exp(-T), max_evals=300)
    assert values == pytest.approx([-1])


def test_a_parameter_beyond_the_reach_is_reported() -> None:
    for sign in (1, -1):
        with pytest.warns(RuntimeWarning, match=r"parameters \[0\] ended at the edge") as caught:
            ampo.curve_fit(lambda t, a: a * t, T, sign * 1e12 * T, max_evals=300)
        assert caught[0].filename == __file__
    values, _ = ampo.curve_fit(lambda t, a: a * t, T, 1e12 * T, bounds=(-np.inf, 1e9), max_evals=300)
    assert values == pytest.approx([1e9])


def test_full_output() -> None:
    values, _, result, message, flag = ampo.curve_fit(decay, T, Y, full_output=True, max_nfev=700, maxfev=0, rng=4)
    assert (result["nfev"], result.seed, message, flag) == (700, 4, result.message, 1)
    assert (result.x == values).all() and (result["fvec"] == decay(T, *values) - Y).all()
    assert ampo.curve_fit(decay, T, Y, full_output=True, max_evals=700, target=0)[4] == 5


@pytest.mark.parametrize("sigma", [None, 0.1, 1 + T, np.diag(1 + T)])
def test_missing_points_can_be_left_out(sigma: Any) -> None:
    x, y = np.append(np.nan, T[1:]), np.ma.masked_array(Y, np.arange(40) == 39)
    got = ampo.curve_fit(decay, x, y, sigma=sigma, nan_policy="omit", max_evals=500)
    kept = sigma[(slice(1, -1),) * sigma.ndim] if isinstance(sigma, np.ndarray) else sigma
    want = ampo.curve_fit(decay, T[1:-1], Y[1:-1], sigma=kept, max_evals=500)
    assert all((a == b).all() for a, b in zip(got, want))


def test_infinities_that_mean_something() -> None:
    x, y = np.append(T, np.inf), np.append(Y, -0.5)
    want = optimize.curve_fit(decay, T, Y)[0]
    got, _ = ampo.curve_fit(decay, x, y, sigma=np.append(np.ones(40), np.inf), check_finite=False,
                            bounds=([0, 0.1, -1], 5), max_evals=1000)
    assert np.allclose(got, want, rtol=1e-5)


def test_tables_may_be_flat_on_either_side() -> None:
    want = ampo.curve_fit(decay, T, Y, max_evals=500)[0]
    for x, y in [(T.reshape(4, 10), Y), (T, Y.reshape(4, 10)), (T.reshape(4, 10), Y.reshape(4, 10, 1))]:
        assert (ampo.curve_fit(decay, x, y, max_evals=500)[0] == want).all()


@pytest.mark.parametrize("change", [{"p0": [200, 1, 1]}, {"xdata": 2 * T}, {"ydata": 2 * Y}, {"sigma": 1 + T}])
def test_a_checkpoint_belongs_to_its_data_and_guess(tmp_path: Path, change: dict[str, Any]) -> None:
    fit: dict[str, Any] = {"f": decay, "xdata": T, "ydata": Y, "max_evals": 500, "checkpoint": tmp_path / "fit"}
    assert (ampo.curve_fit(**fit)[0] == ampo.curve_fit(**fit)[0]).all()
    with pytest.raises(ampo.CheckpointError):
        ampo.curve_fit(**{**fit, **change})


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
    ({"vectorized": True}, "curve_fit takes no argument"),
    ({"loss": "huber"}, "curve_fit takes no argument 'loss'"),
    ({"xdata": T.reshape(10, 4), "ydata": Y.reshape(4, 10)}, "the model returned the shape"),
    ({"xdata": T.reshape(40, 1), "nan_policy": "omit"}, "last axis"),
    ({"ydata": np.ma.masked_greater(Y, 1)}, "ydata holds NaN"),
    ({"sigma": np.full((40, 40), np.nan)}, "sigma"),
    ({"nan_policy": "propagate"}, "nan_policy"),
    ({"bounds": None}, "lower bounds, upper bounds"),
    ({"p0": []}, "p0 is empty"),
])
def test_bad_input_is_named(change: dict[str, Any], words: str) -> None:
    with pytest.raises((ValueError, TypeError, ampo.Error), match=words):
        ampo.curve_fit(**{"f": decay, "xdata": T, "ydata": Y, "max_evals": 50, **change})
