//go:build libampo

/* The functions of ampo.h. The loop over the callbacks is here and not in Go, so that they run on the
 * caller's thread with no Go frame below them: a C++ exception can pass through. */

#include <stdatomic.h>
#include <time.h>

#include "cross.h"

/* A few times cheaper to read than the exact clock, and never ahead of it. */
#ifdef CLOCK_MONOTONIC_COARSE
#define CHEAP_CLOCK CLOCK_MONOTONIC_COARSE
#else
#define CHEAP_CLOCK CLOCK_MONOTONIC
#endif

/* The longest that formulas run without a look at ampo_cancel's flag, in seconds. */
static const double formula_slice = 0.01;

struct ampo_solver {
    link_t link; /* first, with its result first, so that a result leads back to its solver */
    ampo_problem problem;
    ampo_options options;
    double deadline;
    int64_t observed; /* the last iteration that the observer saw */
    atomic_bool cancelled, busy;
};

static ampo_status cross(ampo_solver *solver, operation op) { return ampo_internal_cross(&solver->link, op); }

static ampo_status invalid(const char *message) { return ampo_internal_fail(AMPO_ERROR_INVALID, message); }

static double now(clockid_t clock) {
    struct timespec t;
    clock_gettime(clock, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

static ampo_status claim(ampo_solver *solver) {
    if (!solver) return invalid("the solver is NULL");
    if (atomic_exchange_explicit(&solver->busy, true, memory_order_acquire)) {
        return invalid("the solver is in use, by another thread or by the call that made this callback");
    }
    return AMPO_OK;
}

static void release(ampo_solver **solver) { atomic_store_explicit(&(*solver)->busy, false, memory_order_release); }

/* Holds the solver until the function ends, by a return or by a callback's exception. */
#define HOLD(solver)                        \
    ampo_status claimed = claim(solver);    \
    if (claimed != AMPO_OK) return claimed; \
    __attribute__((cleanup(release), unused)) ampo_solver *held = solver

/* Copies a struct that begins with its size. A later release's is taken if it leaves its new fields at 0. */
static bool copy_sized(void *to, size_t known, const void *from) {
    enum { LARGEST = 4096 };
    size_t size = *(const size_t *)from;
    if (size < known || size > LARGEST) return false;
    for (size_t i = known; i < size; i++) {
        if (((const char *)from)[i]) return false;
    }
    memcpy(to, from, known);
    return true;
}

static ampo_status copy_settings(ampo_solver *solver, const ampo_problem *problem, const ampo_options *options) {
    if (!problem) return invalid("the problem is NULL");
    if (!copy_sized(&solver->problem, sizeof *problem, problem)) {
        return invalid("the problem is not from ampo_default_problem(), or sets fields of a later release");
    }
    solver->options = ampo_default_options();
    if (options && !copy_sized(&solver->options, sizeof *options, options)) {
        return invalid("the options are not from ampo_default_options(), or set fields of a later release");
    }
    solver->link.problem = &solver->problem;
    solver->link.options = &solver->options;
    return AMPO_OK;
}

static ampo_status begin(ampo_solver *solver, operation op) {
    double limit = solver->options.time_limit;
    double deadline = limit > 0 ? now(CLOCK_MONOTONIC) + limit : INFINITY;
    ampo_status status = cross(solver, op);
    if (status == AMPO_OK) {
        solver->deadline = deadline;
        solver->observed = 0;
        atomic_store_explicit(&solver->cancelled, false, memory_order_relaxed);
    }
    return status;
}

ampo_status ampo_new_solver(const ampo_problem *problem, const ampo_options *options, ampo_solver **solver) {
    if (!solver) return invalid("the place for the solver is NULL");
    *solver = calloc(1, sizeof **solver);
    if (!*solver) return ampo_internal_fail(AMPO_ERROR_MEMORY, "there is no memory for a solver");
    ampo_status status = copy_settings(*solver, problem, options);
    if (status == AMPO_OK) status = begin(*solver, OPEN);
    if (status != AMPO_OK) {
        ampo_free_solver(*solver);
        *solver = NULL;
    }
    return status;
}

void ampo_free_solver(ampo_solver *solver) {
    if (!solver) return;
    if (solver->link.session) cross(solver, CLOSE);
    free(solver->link.batch_memory);
    free(solver->link.result_memory);
    free(solver);
}

ampo_status ampo_restart(ampo_solver *solver, uint64_t seed, const double *start, size_t start_count) {
    HOLD(solver);
    solver->options.seed = seed;
    solver->options.start = start;
    solver->options.start_count = start_count;
    return begin(solver, RESTART);
}

static ampo_status stop(ampo_solver *solver, ending why) {
    solver->link.ending = why;
    return cross(solver, STOP);
}

static bool is_cancelled(ampo_solver *solver) { return atomic_load_explicit(&solver->cancelled, memory_order_relaxed); }

static bool is_late(const ampo_solver *solver) {
    return solver->deadline < INFINITY && now(CHEAP_CLOCK) >= solver->deadline;
}

/* The loop below without what most runs have no use for, which would cost as much as a cheap objective. */
static ampo_status evaluate_plainly(ampo_solver *solver) {
    const ampo_batch b = solver->link.batch;
    double (*objective)(const double *, size_t, void *) = solver->problem.objective;
    void *data = solver->problem.data;
    size_t stride = solver->link.stride;
    for (size_t i = 0; i < b.count; i++) {
        if (is_cancelled(solver)) return stop(solver, CANCELLED);
        b.values[i] = objective(b.x + i * stride, b.dim, data);
        b.marks[i] = AMPO_EVALUATED;
    }
    return cross(solver, TELL_AND_ASK);
}

/* Evaluates the unmarked points of the batch, and tells their values or ends the run. */
static ampo_status evaluate_points(ampo_solver *solver) {
    const ampo_problem *p = &solver->problem;
    const ampo_batch b = solver->link.batch;
    for (size_t i = 0; i < b.count; i++) {
        if (b.marks[i] != AMPO_UNMARKED) continue; /* done before an exception */
        if (is_cancelled(solver)) return stop(solver, CANCELLED);
        if (i > 0 && is_late(solver)) return stop(solver, TIME_UP);
        double began = b.seconds ? now(CLOCK_MONOTONIC) : 0;
        const double *x = b.x + i * solver->link.stride;
        int code = 0;
        if (p->objective) {
            b.values[i] = p->objective(x, b.dim, p->data);
        } else {
            code = p->point(x, b.dim, b.values + i * b.width, p->data);
        }
        if (b.seconds) b.seconds[i] = now(CLOCK_MONOTONIC) - began;
        if (code != 0) {
            solver->link.code = code;
            if (!solver->options.skip_failures) return stop(solver, CALLBACK_FAILED);
        }
        b.marks[i] = code == 0 ? AMPO_EVALUATED : AMPO_FAILED;
    }
    return cross(solver, TELL_AND_ASK);
}

static ampo_status evaluate_batch(ampo_solver *solver) {
    solver->link.code = solver->problem.batch(&solver->link.batch, solver->problem.data);
    return solver->link.code == 0 ? cross(solver, TELL_AND_ASK) : stop(solver, CALLBACK_FAILED);
}

static ampo_status evaluate_formulas(ampo_solver *solver, double pause) {
    double left = fmin(pause, solver->deadline) - now(CLOCK_MONOTONIC);
    solver->link.seconds = solver->options.observer ? 0 : fmax(0, fmin(left, formula_slice));
    ampo_status status = cross(solver, RUN_FORMULAS);
    return status == AMPO_OK && !solver->link.done && is_late(solver) ? stop(solver, TIME_UP) : status;
}

static ampo_status observe(ampo_solver *solver) {
    ampo_status status = cross(solver, REPORT);
    const ampo_result *best = &solver->link.result;
    if (status != AMPO_OK || best->iterations == solver->observed) return status;
    solver->observed = best->iterations;
    return solver->options.observer(best, solver->options.observer_data) ? stop(solver, OBSERVER_STOPPED) : AMPO_OK;
}

static ampo_status step(ampo_solver *solver, double pause) {
    if (is_cancelled(solver)) return stop(solver, CANCELLED);
    if (solver->link.batch.width == 0) return evaluate_formulas(solver, pause);
    if (!solver->link.out) return cross(solver, ASK);
    if (solver->problem.batch) return evaluate_batch(solver);
    const ampo_batch *b = &solver->link.batch;
    bool plain = solver->problem.objective && solver->deadline == INFINITY && !b->seconds && b->marks[0] == AMPO_UNMARKED;
    return plain ? evaluate_plainly(solver) : evaluate_points(solver);
}

static ampo_status run_until(ampo_solver *solver, double pause) {
    HOLD(solver);
    const ampo_problem *p = &solver->problem;
    if (solver->link.batch.width > 0 && !p->objective && !p->point && !p->batch) {
        return invalid("the problem has no callback: set objective, point or batch");
    }
    if (solver->link.done) return cross(solver, REPORT);
    ampo_status status;
    do {
        status = step(solver, pause);
        if (status == AMPO_OK && solver->options.observer) status = observe(solver);
    } while (status == AMPO_OK && !solver->link.done && (pause == INFINITY || now(CLOCK_MONOTONIC) < pause));
    return status;
}

ampo_status ampo_run(ampo_solver *solver) { return run_until(solver, INFINITY); }

ampo_status ampo_run_for(ampo_solver *solver, double seconds) {
    if (isnan(seconds) || seconds < 0) return invalid("the time to run for is negative or NaN");
    return run_until(solver, now(CLOCK_MONOTONIC) + seconds);
}

static void free_unless_kept(ampo_solver **solver) { ampo_free_solver(*solver); }

ampo_status ampo_minimize(const ampo_problem *problem, const ampo_options *options, const ampo_result **result) {
    if (!result) return invalid("the place for the result is NULL");
    *result = NULL;
    __attribute__((cleanup(free_unless_kept))) ampo_solver *solver = NULL;
    ampo_status status = ampo_new_solver(problem, options, &solver);
    if (status != AMPO_OK) return status;
    status = ampo_run(solver);
    if (!solver->link.done) return status;
    status = cross(solver, FINISH);
    if (solver->link.result.reason) {
        *result = &solver->link.result;
        solver = NULL;
    }
    return status;
}

void ampo_free_result(const ampo_result *result) { ampo_free_solver((ampo_solver *)result); }

void ampo_cancel(ampo_solver *solver) {
    if (solver) atomic_store_explicit(&solver->cancelled, true, memory_order_relaxed);
}

bool ampo_done(const ampo_solver *solver) { return !solver || solver->link.done; }

/* The rows are padded if the problem has a callback for one point. */
static const ampo_batch *without_padding(link_t *link) {
    size_t dim = link->batch.dim;
    double *x = (double *)link->batch.x;
    if (link->stride == dim) return &link->batch;
    for (size_t i = 1; i < link->batch.count; i++) memmove(x + i * dim, x + i * link->stride, dim * sizeof *x);
    link->stride = dim;
    return &link->batch;
}

ampo_status ampo_ask(ampo_solver *solver, const ampo_batch **batch) {
    if (!batch) return invalid("the place for the batch is NULL");
    *batch = NULL;
    HOLD(solver);
    ampo_status status = solver->link.out ? AMPO_OK : cross(solver, ASK);
    if (status == AMPO_OK) *batch = without_padding(&solver->link);
    return status;
}

ampo_status ampo_tell(ampo_solver *solver) {
    HOLD(solver);
    return cross(solver, TELL);
}

ampo_status ampo_ask_one(ampo_solver *solver, int64_t *id, double *x) {
    if (!id || !x) return invalid("the place for the ID or for the point is NULL");
    *id = -1;
    HOLD(solver);
    solver->link.point = x;
    ampo_status status = cross(solver, ASK_ONE);
    if (status == AMPO_OK) *id = solver->link.id;
    return status;
}

ampo_status ampo_tell_one(ampo_solver *solver, int64_t id, const double *values) {
    HOLD(solver);
    solver->link.id = id;
    solver->link.values = values;
    return cross(solver, TELL_ONE);
}

ampo_status ampo_stop(ampo_solver *solver) {
    HOLD(solver);
    return stop(solver, now(CLOCK_MONOTONIC) >= solver->deadline ? TIME_UP : CANCELLED);
}

ampo_status ampo_best(ampo_solver *solver, const ampo_result **result) {
    if (!result) return invalid("the place for the result is NULL");
    *result = NULL;
    HOLD(solver);
    solver->link.result.reason = NULL;
    ampo_status status = cross(solver, REPORT);
    if (solver->link.result.reason) *result = &solver->link.result;
    return status;
}
