import copy
import random
import signal
from pathlib import Path

import numpy as np
import pytest
from objectives import BOX, bits, rosenbrock

import ampo


def finish(run: ampo.AskTell) -> ampo.Result:
    while not run.done:
        run.tell([rosenbrock(x) for x in run.ask()])
    return run.result()


def test_a_restart_is_a_new_run() -> None:
    run = ampo.AskTell(BOX, max_evals=600)
    finish(run)
    run.restart(5, x0=[1, 2, 3, 4])
    assert bits(finish(run)) == bits(ampo.minimize(rosenbrock, BOX, max_evals=600, seed=5, x0=[1, 2, 3, 4]))


def test_points_have_numpys_own_dtype() -> None:
    assert ampo.AskTell(BOX).ask().dtype is np.dtype(np.float64)


def test_rows_hold_residuals_and_constraints() -> None:
    run = ampo.AskTell(BOX[:2], residual_count=2, inequality_count=1, equality_count=1, max_evals=2000)
    while not run.done:
        run.tell([[a - 1, b - 1, 2 - a, a + b] for a, b in run.ask()])
    best = run.result()
    assert best.success and np.allclose(best.x, [2, -2], atol=1e-3) and best.fun == pytest.approx(10, abs=1e-2)


def test_points_are_told_in_any_order() -> None:
    want = ampo.minimize(rosenbrock, BOX, in_flight=6, max_evals=500)
    assert bits(ampo.minimize(rosenbrock, BOX, in_flight=6, max_evals=500, workers=3)) == bits(want)
    run, shuffle, out = ampo.AskTell(BOX, in_flight=6, max_evals=500), random.Random(1), []
    while not run.done:
        while (asked := run.ask_one()) is not None:
            out.append(asked)
        number, x = out.pop(shuffle.randrange(len(out)))
        run.tell_one(number, rosenbrock(x))
    assert bits(run.result()) == bits(want)


def test_failed_points() -> None:
    run = ampo.AskTell(BOX, skip_failures=True, max_evals=300)
    failures = 0
    while not run.done:
        x = run.ask().T
        run.tell(np.where(x[0] < 0, -1, rosenbrock(x)), failed=x[0] < 0)
        failures += np.sum(x[0] < 0)
    assert run.result().failures == failures > 0 and run.result().fun >= 0

    run = ampo.AskTell(BOX)
    asked = run.ask_one()
    assert asked is not None
    with pytest.raises(ampo.Error, match="failed"):
        run.tell_one(asked[0], None)
    assert run.done and run.result().reason == "failed"


@pytest.mark.parametrize("inequality_count", [0, 1])
def test_none_in_a_batch_is_a_failure(inequality_count: int) -> None:
    runs = [ampo.AskTell(BOX, inequality_count=inequality_count, constraints=None, skip_failures=True, max_evals=300)
            for _ in range(2)]
    while not runs[0].done:
        points = runs[0].ask()
        assert (runs[1].ask() == points).all()
        rows = [[rosenbrock(x), x[1]][:1 + inequality_count] for x in points]
        runs[0].tell(rows, failed=points[:, 0] < 0)
        runs[1].tell(None if x[0] < 0 else row for x, row in zip(points, rows))
    assert bits(runs[0].result()) == bits(runs[1].result())
    assert runs[0].result().failures == runs[1].result().failures > 0


def test_a_signal_handler_may_use_the_run() -> None:
    class Interrupting:
        def __float__(self) -> float:
            signal.raise_signal(signal.SIGUSR1)
            return 1.0

    run, seen = ampo.AskTell(BOX), []
    before = signal.signal(signal.SIGUSR1, lambda *_: seen.append(run.result().nfev))
    try:
        run.tell([Interrupting() for _ in run.ask()])
    finally:
        signal.signal(signal.SIGUSR1, before)
    assert seen == [0] * run.result().nfev != []


def test_it_shares_the_options_and_defaults_of_minimize() -> None:
    defaults = ampo.minimize.__wrapped__.__kwdefaults__
    names = list(defaults)
    options = {name: defaults[name] for name in names[names.index("seed"):]}
    assert bits(finish(ampo.AskTell(BOX[:2], **options))) == bits(finish(ampo.AskTell(BOX[:2])))
    with pytest.raises(TypeError, match="AskTell takes no argument 'workers'"):
        ampo.AskTell(BOX, workers=2)


def test_leaving_the_block_saves(tmp_path: Path) -> None:
    with ampo.AskTell(BOX, max_evals=600, checkpoint=tmp_path / "run") as run:
        run.tell(rosenbrock(run.ask().T))
        run.ask()
    resumed = ampo.AskTell(BOX, max_evals=600, checkpoint=tmp_path / "run")
    assert resumed.result().nfev == run.result().nfev > 0
    assert bits(finish(resumed)) == bits(ampo.minimize(rosenbrock, BOX, max_evals=600))


def test_misuse_changes_nothing() -> None:
    run = ampo.AskTell(BOX, max_evals=200)
    with pytest.raises(ValueError, match="ask first"):
        run.tell([1.0])
    points = run.ask()
    assert (run.ask() == points).all()
    with pytest.raises(ValueError, match="shape"):
        run.tell(np.zeros(len(points) + 1))
    with pytest.raises(ValueError, match="no point"):
        run.tell_one(12345, 0)
    with pytest.raises(TypeError, match="integer"):
        run.tell_one(0.5, 0)
    with pytest.raises(TypeError, match="checkpoint"):
        copy.copy(run)
    with pytest.raises(ValueError, match="batch is out"):
        run.ask_one()
    assert bits(finish(run)) == bits(ampo.minimize(rosenbrock, BOX, max_evals=200))
    with pytest.raises(ValueError, match="finished"):
        run.ask()
