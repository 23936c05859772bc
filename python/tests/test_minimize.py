import csv
import dataclasses
import math
import pickle
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from objectives import BOX, ROSENBROCK, Recorder, bits, rosenbrock
from scipy import optimize, sparse

import ampo


def test_the_result_follows_scipy() -> None:
    result = ampo.minimize(lambda x, centre: ((x - centre) ** 2).sum(), BOX, args=(2,), target=1e-12)
    assert result.success and result.status == 0 and result.reason == "target" and "target" in result.message
    assert result.fun <= 1e-12 and result["fun"] == result.fun and np.allclose(result.x, 2, atol=1e-5)
    assert bits(pickle.loads(pickle.dumps(result))) == bits(result) and "nfev" in repr(result)
    del result.x
    with pytest.raises(AttributeError):
        del result.x


@pytest.mark.parametrize("args, want", [(None, ()), ((1, 2), (1, 2)), ([1, 2], (1, 2)), ("ab", ("ab",)), (0, (0,))])
def test_the_forms_of_args(args: Any, want: tuple[Any, ...]) -> None:
    seen = set()

    def record(x: Any, *given: Any) -> float:
        seen.add(given)
        return 0.0

    ampo.minimize(record, BOX, args, constraints={"type": "ineq", "fun": record, "args": args}, max_evals=3)
    assert seen == {want}


def test_a_masked_value_is_no_number() -> None:
    def masked(x: Any) -> Any:
        return np.ma.sqrt(np.atleast_1d(x[0])) + 1

    for objective, vectorized in [(masked, True), (lambda x: masked(x)[0], False)]:
        result = ampo.minimize(objective, {"x": (-1, 1)}.values(), vectorized=vectorized, max_evals=np.float32(200))
        assert result.x[0] >= 0 and result.fun == pytest.approx(1, abs=0.01)


def test_what_is_no_success() -> None:
    assert ampo.minimize(rosenbrock, BOX, max_evals=50).success
    for words, result in {
        "target was not reached": ampo.minimize(rosenbrock, BOX, max_evals=50, target=-1),
        "no point met": ampo.minimize(rosenbrock, BOX, max_evals=50, constraints="x1 >= 6"),
        "no evaluation gave a number": ampo.minimize(lambda x: math.nan, BOX, max_evals=50),
        "-inf": ampo.minimize(lambda x: -math.inf, BOX),
    }.items():
        assert not result.success and words in result.message and result.x.shape == (4,)


def test_points_are_the_callers_to_keep_and_overwrite() -> None:
    kept = []

    def greedy(x: Any) -> Any:
        value = rosenbrock(x)
        kept.append((x, x.copy()))
        return value

    def destructive(x: Any) -> Any:
        value = rosenbrock(x)
        x[:] = 0
        return value

    settings: dict[str, Any] = {"max_evals": 300, "constraints": {"type": "ineq", "fun": lambda x: x[0] - 2}}
    for vectorized in (False, True):
        want = ampo.minimize(greedy, BOX, vectorized=vectorized, **settings)
        assert bits(ampo.minimize(destructive, BOX, vectorized=vectorized, **settings)) == bits(want)
    assert all((x == copy).all() for x, copy in kept)


def test_starts_scales_and_seeds() -> None:
    assert ampo.minimize(rosenbrock, optimize.Bounds(-5, 5), x0=np.ones(4), max_evals=1).fun == 0
    assert ampo.minimize(rosenbrock, BOX, x0=np.array([[2, 1]] * 4).T, max_evals=2).fun == 0
    tiny = ampo.minimize(lambda x: abs(np.log(x[0] / 3e-20)), zip([1e-30], [1]), log_scale=True, max_evals=500)
    assert tiny.x[0] == pytest.approx(3e-20, rel=1e-3, abs=0)
    for seed in (None, np.random.default_rng(1), np.random.RandomState(1), np.int32(5), 2**64 - 1,
                 np.random.SeedSequence(1), np.random.PCG64(1)):
        first = ampo.minimize(rosenbrock, BOX, seed=seed, max_evals=1e2)
        assert bits(ampo.minimize(rosenbrock, BOX, seed=first.seed, max_evals=100)) == bits(first)
        assert bits(ampo.minimize(rosenbrock, BOX, rng=first.seed, max_evals=100)) == bits(first)
    assert ampo.minimize(rosenbrock, BOX, rng=None, max_evals=1).seed != 0


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("constraints, x", [
    (optimize.LinearConstraint([[1, 1], [1, -1]], [2, -np.inf], [np.inf, -1]), [0.5, 1.5]),
    (optimize.LinearConstraint(sparse.csr_matrix([[1.0, 1.0]]), 2, 2), [1, 1]),
    (optimize.NonlinearConstraint(lambda x: [x[0], x[1] * 2], [1, -6], [1, -4]), [1, -2]),
    (optimize.Bounds([1, -3], [2, -2]), [1, -2]),
    ([{"type": "eq", "fun": lambda x, a: x[0] - a, "args": (3,)}, {"type": "ineq", "fun": lambda x: x[1] - 1}], [3, 1]),
    (optimize.NonlinearConstraint(lambda x: x[0], -np.inf, np.inf), [0, 0]),
])
def test_scipys_constraints(constraints: Any, x: list[float], vectorized: bool) -> None:
    result = ampo.minimize(lambda x: x[0] ** 2 + x[1] ** 2, BOX[:2], constraints=constraints, vectorized=vectorized,
                           max_evals=3000)
    assert result.success and np.allclose(result.x, x, atol=2e-3)


def test_counting_a_constraints_values_does_not_end_the_run() -> None:
    singular = {"type": "ineq", "fun": lambda x: 1 / float(x[0]) + 1 / float(x[0] - x[1])}
    assert ampo.minimize(rosenbrock, BOX, constraints=singular, max_evals=20).nfev == 20
    partial = {"type": "ineq", "fun": lambda x: math.sqrt(-x[0])}
    assert ampo.minimize(rosenbrock, BOX, x0=[1] * 4, constraints=partial, skip_failures=True, max_evals=99).success
    with pytest.raises(ValueError, match="math domain|nonnegative"):
        ampo.minimize(rosenbrock, [(1, 2)] * 2, constraints=partial, skip_failures=True)


def test_keep_feasible_is_not_ignored_in_silence() -> None:
    with pytest.warns(RuntimeWarning, match="keep_feasible"):
        ampo.minimize(rosenbrock, BOX, constraints=optimize.Bounds(0, 1, keep_feasible=True), max_evals=9)


def test_a_method_moves_its_start_into_the_bounds() -> None:
    result = optimize.minimize(rosenbrock, [9, -9, 1, 1], method=ampo.minimize, bounds=iter(BOX),
                               options={"maxfev": 1, "disp": False, "maxiter": None})
    assert result.x.tolist() == [5, -5, 1, 1]


def test_as_a_method_of_scipy() -> None:
    seen: list[Any] = []
    start, limit = np.zeros(4), {"type": "ineq", "fun": lambda x: 0.5 - x[0]}
    result = optimize.minimize(lambda x, k: k * rosenbrock(x), start, args=(2,), method=ampo.minimize, bounds=BOX,
                               constraints=limit, callback=seen.append, options={"seed": 3, "maxfev": 500})
    want = ampo.minimize(lambda x: 2 * rosenbrock(x), BOX, x0=start, constraints=limit, seed=3, max_evals=500)
    assert bits(result) == bits(want) and len(seen) == result.nit and (seen[-1] == result.x).all()
    with pytest.warns(RuntimeWarning, match="ignores the options tol") as caught:
        optimize.minimize(rosenbrock, start, method=ampo.minimize, bounds=BOX, tol=1, options={"max_evals": 9})
    assert caught[0].filename == __file__
    with pytest.raises(ValueError, match="needs finite bounds"):
        optimize.minimize(rosenbrock, start, method=ampo.minimize)


@pytest.mark.parametrize("objective", [rosenbrock, ROSENBROCK])
def test_a_callback_stops_the_run(objective: Any) -> None:
    def raising(intermediate_result: ampo.Result) -> None:
        if intermediate_result.nit == 5:
            raise StopIteration

    result = ampo.minimize(objective, BOX, callback=raising)
    assert (result.nit, result.reason, result.success) == (5, "callback", False)
    assert ampo.minimize(objective, BOX, callback=lambda x: x.shape == (4,)).nit == 1


@pytest.mark.parametrize("callback, stops", [
    (lambda x, convergence: convergence == 0, True),
    (lambda x, *, convergence=None: convergence == 0, True),
    (lambda x, c: c == 0, True),
    (lambda x, log="mine": log == "mine", True),
    (lambda *given: len(given) == 1, True),
    (lambda x: x[0] < 9, True),
    (lambda x: 17, False),
    (lambda x: x, False),
])
def test_the_forms_of_callbacks(callback: Any, stops: bool) -> None:
    assert ampo.minimize(rosenbrock, BOX, callback=callback, max_evals=99).reason == ("callback" if stops else "budget")


@pytest.mark.parametrize("error", [KeyError("mine"), KeyboardInterrupt(), StopIteration(), SystemExit(3)])
@pytest.mark.parametrize("fail_at", [0, 3, 234])
def test_an_exception_carries_the_best_point(error: BaseException, fail_at: int) -> None:
    objective = Recorder(fail_at, error)
    with pytest.raises(BaseException) as caught:
        ampo.minimize(objective, BOX)
    best = vars(caught.value)["ampo_result"]
    assert caught.value is error and best.nfev == fail_at and not best.success
    assert best.fun == min(objective.values) == rosenbrock(best.x) if fail_at else math.isnan(best.fun)


@dataclasses.dataclass(frozen=True)
class Frozen(Exception):
    def __reduce__(self) -> tuple[Any, ...]:
        return Frozen, ()


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("kind", [Frozen, StopIteration])
def test_an_unusual_exception_keeps_its_type(kind: type[Exception], workers: int) -> None:
    with pytest.raises(kind) as caught:
        ampo.minimize(Recorder(30, kind()), BOX, workers=workers)
    assert vars(caught.value)["ampo_result"].nfev >= 30 and "ampo_result" in caught.value.__notes__[-1]


def test_a_formula_that_fails_names_the_point() -> None:
    with pytest.raises(ampo.Error, match="index") as caught:
        ampo.minimize("x[int(x1)]", BOX, x0=[1, 2, 3, 4])
    assert vars(caught.value)["ampo_result"].fun <= 2


def test_an_interrupted_run_resumes_and_extends(tmp_path: Path) -> None:
    files: dict[str, Any] = {"checkpoint": tmp_path / "run", "history": tmp_path / "run.csv"}
    first, second = Recorder(321, KeyboardInterrupt()), Recorder()
    with pytest.raises(KeyboardInterrupt):
        ampo.minimize(first, BOX, max_evals=900, **files)
    unbroken = ampo.minimize(ROSENBROCK, BOX, max_evals=900)
    assert bits(ampo.minimize(second, BOX, max_evals=900, **files)) == bits(unbroken)
    with pytest.raises(ampo.CheckpointError, match="900"):
        ampo.minimize(second, BOX, max_evals=1000, **files)
    best = ampo.minimize(second, BOX, max_evals=1000, extend=True, **files)
    with files["history"].open() as history:
        assert [float(row["value"]) for row in csv.DictReader(history)] == first.values + second.values
    assert best.nfev == len(first.values + second.values) == 1000
    assert ampo.minimize(rosenbrock, BOX, max_evals=1, known=files["history"]).fun == best.fun


def test_the_time_limit_cuts_a_batch_short() -> None:
    objective = Recorder()

    def slow(x: Any) -> float:
        time.sleep(0.01)
        return objective(x)

    result = ampo.minimize(slow, BOX, mode="paper", min_batch=1000, time_limit=0.03)
    assert result.reason == "time" and result.nfev == len(objective.values) < 10 and result.fun == min(objective.values)
    assert ampo.minimize(ROSENBROCK, BOX, time_limit=0.03).reason == "time"


def test_the_time_limit_keeps_what_a_map_has_finished() -> None:
    def slow_map(function: Any, points: Any) -> list[Any]:
        time.sleep(0.02)
        return list(map(function, points))

    objective = Recorder()
    result = ampo.minimize(objective, BOX, workers=slow_map, time_limit=0.01)
    assert result.reason == "time" and result.nfev == len(objective.values) > 1


def fragile(x: Any) -> Any:
    if np.any(x[0] < -2):
        raise ArithmeticError("no convergence")
    return rosenbrock(x)


@pytest.mark.parametrize("way", [{}, {"vectorized": True}, {"workers": 2}, {"in_flight": 4, "workers": 2}])
def test_failures_can_be_skipped(way: dict[str, Any]) -> None:
    result = ampo.minimize(fragile, BOX, skip_failures=True, max_evals=400, **way)
    want = ampo.minimize(lambda x: math.nan if x[0] < -2 else rosenbrock(x), BOX, max_evals=400,
                         in_flight=way.get("in_flight"))
    assert bits(result) == bits(want) and result.failures > 0
    with pytest.raises(ampo.Error) as caught:
        ampo.minimize(fragile, [(-5, -3)] * 2, skip_failures=True, **way)
    assert "no convergence" in str(caught.value.__cause__)
    with pytest.raises(ArithmeticError):
        ampo.minimize(fragile, BOX, **way)


def test_an_exception_that_cannot_be_pickled_is_described() -> None:
    class Local(Exception):
        pass

    with pytest.raises(ampo.Error, match="raised Local.*mesh") as caught:
        ampo.minimize(Recorder(0, Local("bad mesh")), BOX, workers=2)
    assert "objectives.py" in caught.value.__notes__[0]


def test_threads_solve_at_once() -> None:
    def solve(seed: int) -> tuple[float, ...]:
        return bits(ampo.minimize(ROSENBROCK if seed % 2 else rosenbrock, BOX, seed=seed, max_evals=2000))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(solve, range(8))) == list(map(solve, range(8)))
        assert bits(ampo.minimize(rosenbrock, BOX, max_evals=2000, workers=pool.map)) == solve(0)


@pytest.mark.parametrize("change, words", [
    ({"bounds": []}, "pair for each"),
    ({"bounds": [(0, None)]}, "finite pair"),
    ({"bounds": [(0, np.inf)]}, "not finite"),
    ({"bounds": [(1, 0)]}, "crossed"),
    ({"bounds": [(0, 1)] * 100_001}, "limit"),
    ({"bounds": [(0, 10**400)]}, "finite pair"),
    ({"bounds": [(1, 0)], "constraints": {"type": "eq", "fun": lambda x: 1 / 0}}, "crossed"),
    ({"x0": [1, 2]}, "x0 has the shape"),
    ({"x0": np.ones((4, 1))}, r"x0 has the shape \(4, 1\)"),
    ({"x0": [9, 0, 0, 0]}, "outside"),
    ({"integrality": [0, 2]}, "integrality"),
    ({"max_evals": 0}, "max_evals"),
    ({"max_evals": 2**64 + 5}, "max_evals"),
    ({"time_limit": math.nan}, "time_limit"),
    ({"target": math.nan}, "target"),
    ({"seed": -1}, "seed"),
    ({"seed": 1, "rng": 2}, "give one"),
    ({"target": "0"}, "target"),
    ({"mode": "fast"}, "mode"),
    ({"mode": ["paper"]}, "mode"),
    ({"workers": 0}, "workers"),
    ({"workers": None}, "workers must be from 1"),
    ({"workers": -2}, "-1 or a function"),
    ({"workers": lambda f, points: iter([f(points[0])])}, "too few"),
    ({"workers": 10**6}, "workers"),
    ({"workers": lambda f, points: []}, "too few"),
    ({"workers": 2, "vectorized": True}, "choose one"),
    ({"checkpoint": "a\0b"}, "null"),
    ({"constraints": rosenbrock}, "constraint 0 must be"),
    ({"constraints": {"fun": rosenbrock}}, "'type'"),
    ({"constraints": optimize.NonlinearConstraint(rosenbrock, 1, 0)}, "crossed"),
    ({"constraints": {"type": "eq", "fun": lambda x: x[x > 0]}, "x0": [1] * 4}, "returned the shape"),
    ({"constraints": "x1 <"}, "constraint"),
    ({"fun": "x5"}, "x5"),
    ({"fun": "x1", "args": (1,)}, "no args"),
    ({"fun": 3}, "function or a formula"),
    ({"fun": lambda x: None}, "real numbers, not None"),
    ({"fun": lambda x: 1j}, "real numbers"),
    ({"fun": lambda x: np.array([np.complex64(1j)], dtype=object)}, "real numbers"),
    ({"fun": lambda x: np.array(["1"], dtype=object)}, "real numbers"),
    ({"fun": lambda x: x}, "one number"),
    ({"fun": np.sum, "vectorized": True}, "each column"),
])
def test_bad_input_is_named(change: dict[str, Any], words: str) -> None:
    with pytest.raises((ValueError, TypeError), match=words):
        ampo.minimize(**{"fun": rosenbrock, "bounds": BOX, **change})
