"""A whole solve."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from ._constraints import Constraints, ConstraintSet, Probe
from ._inputs import Bounds, File, Seed, read_args, read_box
from ._library import Error
from ._model import Model
from ._notices import add_note, warn
from ._result import Result
from ._run import MapLike, Run, mapped
from ._scipy import also_a_method, stopper
from ._solver import Settings, Shape, Solver
from ._workers import Workers, worker_count


@also_a_method
def minimize(
    fun: Callable[..., Any] | str,
    bounds: Bounds,
    args: Any = (),
    *,
    x0: ArrayLike | None = None,
    constraints: Constraints = (),
    integrality: ArrayLike | None = None,
    log_scale: ArrayLike | None = None,
    vectorized: bool = False,
    workers: int | MapLike = 1,
    callback: Callable[..., Any] | None = None,
    seed: Seed = 0,
    rng: Seed = 0,
    max_evals: float | None = None,
    target: float | None = None,
    time_limit: float | None = None,
    stall_evals: float | None = None,
    equality_tolerance: float = 1e-4,
    mode: str = "adaptive",
    min_batch: int | None = None,
    in_flight: int | None = None,
    skip_failures: bool = False,
    checkpoint: File = None,
    checkpoint_every: float = 60,
    extend: bool = False,
    name: str = "",
    history: File = None,
    known: File = None,
) -> Result:
    """Searches a box for the smallest value of a function. It also serves as `method` in scipy.optimize.minimize.

    An exception or Ctrl-C during the run reaches the caller with the best point so far as its `ampo_result`.

    Args:
        fun: `fun(x, *args)` returns a number; NaN and +inf rank last. Or a formula such as "(x1 - 1)^2 + x2^2".
        bounds: A finite (lower, upper) pair for each variable, or scipy.optimize.Bounds.
        args: Further arguments for fun: a tuple or a list of them, or a single one.
        x0: A point to evaluate first, or several in rows.
        constraints: One or several of SciPy's NonlinearConstraint, LinearConstraint, Bounds and dicts, and of
            formulas such as "x1 + x2 <= 4". Each function is called once before the run, to count its values.
        integrality: Whether each variable takes whole numbers only.
        log_scale: Whether each variable is searched by its logarithm.
        vectorized: The functions get the shape (variables, points), and return a column for each point.
        workers: The number of processes that evaluate, -1 for one on each CPU, or a function like `map`.
            It does not change the result.
        callback: Called after each iteration, with a Result if its parameter is named `intermediate_result`, and
            otherwise with the best x; a second parameter, SciPy's `convergence`, gets 0. It ends the run by
            returning True or raising StopIteration.
        seed: Fixes the run. None or a NumPy generator draws a seed, which the result holds.
        rng: SciPy's newer name for seed.
        max_evals: The budget: by default 10,000 for each variable, or no limit if there is a time limit.
        target: Stop at a feasible value this low.
        time_limit: Stop after this many seconds.
        stall_evals: Stop after this many evaluations without a better point.
        equality_tolerance: An equality holds within this distance.
        mode: "adaptive", or "paper" for the method as published.
        min_batch: Round batches up to a multiple of this, to keep many workers busy.
        in_flight: Keep about this many evaluations under way, so that a slow one does not idle the other workers.
        skip_failures: Count a point as NaN if a function raises an exception there, or its worker dies.
        checkpoint: A file that the run resumes from if it exists, and saves to.
        checkpoint_every: The seconds between saves.
        extend: Let max_evals be larger than the checkpoint's.
        name: A checkpoint is resumed only under the name that it was saved with.
        history: A CSV file that gets a row for each evaluation.
        known: An earlier history, whose points seed the run without being evaluated again.

    Raises:
        ValueError: An argument is unusable, or a function returned the wrong shape.
        CheckpointError: The checkpoint is damaged, or belongs to another run.
        Error: A formula failed at a point, or a file could not be used.
    """
    args = read_args(args)
    if not (callable(fun) or isinstance(fun, str)):
        raise TypeError(f"fun must be a function or a formula, not {fun!r:.80}")
    if isinstance(fun, str) and args:
        raise ValueError("a formula takes no args: write the numbers into it")
    workers = workers if callable(workers) else worker_count(workers)
    if vectorized and workers != 1:
        raise ValueError("vectorized and workers do not go together: choose one")
    if in_flight is not None and callable(workers):
        raise ValueError("in_flight needs a number as workers; to use a pool of your own, use AskTell.ask_one")
    stop = None if callback is None else stopper(callback)

    box = read_box(bounds, x0, integrality, log_scale)
    starts = box.start_points(x0)
    limits = ConstraintSet(constraints, Probe(functools.partial(box.inner_point, starts), vectorized, skip_failures))
    model = Model(None if isinstance(fun, str) else fun, args, limits, vectorized, skip_failures)
    shape = Shape(model.residuals, limits.inequalities, limits.equalities,
                  fun if isinstance(fun, str) else None, limits.formulas)
    settings = Settings(
        seed=seed, rng=rng, max_evals=max_evals, target=target, time_limit=time_limit, stall_evals=stall_evals,
        equality_tolerance=equality_tolerance, mode=mode, min_batch=min_batch, in_flight=in_flight,
        skip_failures=skip_failures, checkpoint=checkpoint, checkpoint_every=checkpoint_every, extend=extend,
        name=name, history=history, known=known,
    )
    with contextlib.closing(Solver(box, starts, shape, settings)) as solver:
        run = Run(solver, model, time_limit, stop)
        try:
            _drive(run, shape, workers, in_flight is not None)
        except BaseException as error:
            _end_by(error, run)
            raise
        result = solver.result("callback" if run.stopped_by_callback else None)
    for warning in result.warnings:
        warn(warning)
    return result


def _drive(run: Run, shape: Shape, workers: int | MapLike, in_flight: bool) -> None:
    if shape.width == 0:
        run.repeat(run.formulas)
    elif callable(workers):
        run.repeat(functools.partial(run.points, functools.partial(mapped, workers, run.model)))
    elif workers > 1:
        with contextlib.closing(Workers(run.model, workers)) as pool:
            run.repeat(lambda: run.in_flight(pool) if in_flight else run.points(pool.evaluate))
    elif in_flight:
        run.repeat(run.one_point)
    elif run.model.vectorized:
        run.repeat(run.columns)
    else:
        run.repeat(run.points)


def _end_by(error: BaseException, run: Run) -> None:
    solver = run.solver
    if not solver.done():
        try:
            solver.stop()
        except Error as unsaved:
            add_note(error, f"While the run was being stopped: {unsaved}")
    elif isinstance(error, Error) and run.first_failure is not None:
        add_note(error, f"The first failure that was skipped: {run.first_failure!r}")
        error.__cause__ = run.first_failure
    best = solver.result("failed" if isinstance(error, Exception) else "cancelled")
    vars(error)["ampo_result"] = best
    if best.nfev:
        add_note(error, f"The best value in {best.nfev} evaluations, {best.fun!r}, is in this exception's ampo_result.")
