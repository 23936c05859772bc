/* Tests of the installed library, through ampo.h alone. */
#define _GNU_SOURCE

#include <ampo.h>
#include <fenv.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define CHECK(condition) \
    if (!(condition)) fprintf(stderr, "line %d: %s (last message: %s)\n", __LINE__, #condition, ampo_message()), exit(1)
#define OK(call) CHECK((call) == AMPO_OK)
#define REFUSED(call, words) CHECK((call) == AMPO_ERROR_INVALID && strstr(ampo_message(), words))

enum { DIM = 3, BUDGET = 2000 };
static const double lower[DIM] = {-5, -5, -5}, upper[DIM] = {5, 5, 5};
static const char *const kinks_formula = "abs(x1 - 1) + abs(x2 + 2) + abs(x3 - 0.5)";

/* What the callbacks have seen, and what they are to do. */
typedef struct witness {
    int calls, fail_at, cancel_at;
    double least;
    pthread_t thread;
    ampo_solver *solver;
} witness;

static witness fresh(void) { return (witness){.least = INFINITY, .thread = pthread_self()}; }

static double kinks(const double *x, size_t dim, void *data) {
    double f = fabs(x[0] - 1) + fabs(x[1] + 2) + fabs(x[2] - 0.5);
    witness *w = data;
    if (w) {
        CHECK(dim == DIM && pthread_equal(w->thread, pthread_self()));
        w->least = fmin(w->least, f);
        if (++w->calls == w->cancel_at) ampo_cancel(w->solver);
    }
    return f;
}

static int kinks_point(const double *x, size_t dim, double *values, void *data) {
    witness *w = data;
    if (w && w->calls + 1 == w->fail_at) return 42;
    values[0] = kinks(x, dim, data);
    return 0;
}

static int kinks_batch(const ampo_batch *b, void *data) {
    for (size_t i = 0; i < b->count; i++) {
        if (kinks_point(b->x + i * b->dim, b->dim, b->values + i * b->width, data)) return 42;
        b->marks[i] = AMPO_EVALUATED;
    }
    return 0;
}

static ampo_problem box(void) {
    ampo_problem p = ampo_default_problem();
    p.dim = DIM;
    p.lower = lower;
    p.upper = upper;
    return p;
}

static ampo_problem plain(witness *w) {
    ampo_problem p = box();
    p.objective = kinks;
    p.data = w;
    return p;
}

static ampo_options seeded(uint64_t seed) {
    ampo_options o = ampo_default_options();
    o.seed = seed;
    o.max_evals = BUDGET;
    return o;
}

/* A result that needs no freeing. */
typedef struct outcome {
    ampo_status status;
    double x[DIM], f;
    int64_t evals, failures;
    bool feasible;
    char reason[16];
} outcome;

static outcome copied(ampo_status status, const ampo_result *r) {
    outcome o = {.status = status, .f = NAN};
    if (!r) return o;
    o = (outcome){.status = status, .f = r->f, .evals = r->evals, .failures = r->failures, .feasible = r->feasible};
    if (r->x) memcpy(o.x, r->x, sizeof o.x);
    snprintf(o.reason, sizeof o.reason, "%s", r->reason);
    return o;
}

static outcome solve(ampo_problem p, ampo_options o) {
    const ampo_result *r;
    ampo_status status = ampo_minimize(&p, &o, &r);
    outcome kept = copied(status, r);
    ampo_free_result(r);
    return kept;
}

static outcome best_of(ampo_solver *s) {
    const ampo_result *r;
    ampo_status status = ampo_best(s, &r);
    return copied(status, r);
}

static ampo_solver *solver_for(ampo_problem p, ampo_options o) {
    ampo_solver *s;
    OK(ampo_new_solver(&p, &o, &s));
    return s;
}

static bool same(outcome a, outcome b) {
    return a.status == AMPO_OK && b.status == AMPO_OK && a.f == b.f && a.evals == b.evals && !memcmp(a.x, b.x, sizeof a.x);
}

static bool ended(outcome o, const char *reason) { return strcmp(o.reason, reason) == 0; }

static void every_way_gives_the_same_bits(ampo_mode mode) {
    witness w = fresh();
    ampo_options o = seeded(7);
    o.mode = (int32_t)mode;
    outcome want = solve(plain(&w), o);
    CHECK(ended(want, "budget") && want.evals == BUDGET && w.calls == BUDGET && want.f == w.least);

    ampo_problem point = box(), batch = box(), formula = box();
    point.point = kinks_point;
    batch.batch = kinks_batch;
    formula.formula = kinks_formula;
    CHECK(same(solve(point, o), want) && same(solve(batch, o), want) && same(solve(formula, o), want));

    ampo_solver *s = solver_for(box(), o);
    for (int64_t told = 0; !ampo_done(s);) {
        const ampo_batch *b;
        OK(ampo_ask(s, &b));
        CHECK(b->first == told && b->width == 1 && isnan(b->values[b->count - 1]) && !b->seconds);
        told += (int64_t)b->count;
        kinks_batch(b, NULL);
        OK(ampo_tell(s));
    }
    CHECK(same(best_of(s), want));
    ampo_free_solver(s);

    const ampo_problem paused[] = {point, formula};
    for (int i = 0; i < 2; i++) {
        s = solver_for(paused[i], o);
        int pauses = 0;
        for (; !ampo_done(s); pauses++) OK(ampo_run_for(s, 0));
        CHECK(pauses > 10 && same(best_of(s), want));
        ampo_free_solver(s);
    }
}

/* A callback for one point reads padded rows, which ampo_ask must not show. */
static void asking_and_running_can_alternate(void) {
    ampo_solver *s = solver_for(plain(NULL), seeded(3));
    for (int turn = 0; !ampo_done(s); turn++) {
        const ampo_batch *b = NULL;
        for (int asked = 0; asked < turn % 4; asked++) OK(ampo_ask(s, &b));
        if (turn % 4 < 2) {
            OK(ampo_run_for(s, 0));
        } else {
            kinks_batch(b, NULL);
            OK(ampo_tell(s));
        }
    }
    CHECK(same(best_of(s), solve(plain(NULL), seeded(3))));
    ampo_free_solver(s);
}

static void a_solver_can_be_reused(void) {
    ampo_solver *s = solver_for(plain(NULL), seeded(1));
    OK(ampo_run(s));
    for (uint64_t seed = 2; seed < 5; seed++) {
        const double start[DIM] = {1, 2, (double)seed}, outside[DIM] = {9, 0, 0};
        ampo_options o = seeded(seed);
        o.start = start;
        o.start_count = 1;
        REFUSED(ampo_restart(s, seed, outside, 1), "outside");
        OK(ampo_restart(s, 99, NULL, 0));
        OK(ampo_run_for(s, 0)); /* leaves a batch out */
        OK(ampo_restart(s, seed, start, 1));
        OK(ampo_run(s));
        CHECK(same(best_of(s), solve(plain(NULL), o)));
    }
    ampo_free_solver(s);
}

/* The least of x1 + x2 + x3 with x1 >= 1.5 and x2 == 2 x3 + 1. */
static int constraints_alone(const double *x, size_t dim, double *values, void *data) {
    (void)dim, (void)data;
    values[0] = 1.5 - x[0];
    values[1] = x[1] - 2 * x[2] - 1;
    return 0;
}

static int constrained(const double *x, size_t dim, double *values, void *data) {
    values[0] = x[0] + x[1] + x[2];
    return constraints_alone(x, dim, values + 1, data);
}

static void constraints_and_integers_hold(void) {
    const bool integer[DIM] = {true, false, false};
    const char *const floor_on_x3[] = {"x3 >= -1", NULL};
    ampo_problem p = box();
    p.point = constrained;
    p.inequality_count = p.equality_count = 1;
    p.equality_tolerance = 1e-7;
    p.integer = integer;
    ampo_options o = seeded(1);
    o.max_evals = 10000;
    outcome r = solve(p, o);
    CHECK(r.status == AMPO_OK && r.feasible && r.x[0] == 2 && fabs(r.f + 6) < 1e-4);

    p.constraint_formulas = floor_on_x3;
    r = solve(p, o);
    CHECK(r.status == AMPO_OK && r.feasible && r.x[0] == 2 && fabs(r.f) < 1e-4);

    p.formula = "x1 + x2 + x3";
    p.point = constraints_alone;
    CHECK(same(solve(p, o), r));
}

enum { SAMPLES = 20 };

static int decay(const double *x, size_t dim, double *residuals, void *data) {
    (void)dim, (void)data;
    for (int t = 0; t < SAMPLES; t++) residuals[t] = x[0] * exp(-x[1] * t) + x[2] - (3 * exp(-0.4 * t) - 1);
    return 0;
}

static void residuals_are_fitted(void) {
    ampo_problem p = box();
    p.point = decay;
    p.residual_count = SAMPLES;
    ampo_options o = seeded(1);
    o.max_evals = 20000;
    o.target = 1e-18;
    outcome r = solve(p, o);
    CHECK(r.status == AMPO_OK && ended(r, "target") && fabs(r.x[0] - 3) + fabs(r.x[1] - 0.4) + fabs(r.x[2] + 1) < 1e-7);
}

static int fails_on_the_left(const double *x, size_t dim, double *values, void *data) {
    values[0] = x[0] < 0 ? -1000 : kinks(x, dim, data);
    return x[0] < 0;
}

static int always_fails(const double *x, size_t dim, double *values, void *data) {
    (void)x, (void)dim, (void)values, (void)data;
    return 5;
}

static double never_a_number(const double *x, size_t dim, void *data) {
    (void)x, (void)dim, (void)data;
    return NAN;
}

static void a_failure_keeps_the_best_point(void) {
    for (int fail_at = 2; fail_at < 400; fail_at += 37) {
        for (int batched = 0; batched < 2; batched++) {
            witness w = fresh();
            w.fail_at = fail_at;
            ampo_problem p = box();
            p.data = &w;
            p.point = batched ? NULL : kinks_point;
            p.batch = batched ? kinks_batch : NULL;
            outcome r = solve(p, seeded(1));
            CHECK(r.status == AMPO_ERROR_FAILED && strstr(ampo_message(), "returned 42") && ended(r, "failed"));
            CHECK(r.evals == fail_at - 1 && r.f == w.least);
        }
    }
    ampo_problem p = box();
    p.formula = "x[int(x1)]";
    CHECK(solve(p, seeded(1)).status == AMPO_ERROR_FAILED && strstr(ampo_message(), "index"));
    p.formula = NULL;
    p.objective = never_a_number;
    CHECK(solve(p, seeded(1)).status == AMPO_ERROR_NO_VALUE);
}

static void failures_can_be_skipped(void) {
    witness w = fresh();
    ampo_problem p = box();
    p.point = fails_on_the_left;
    p.data = &w;
    ampo_options o = seeded(1);
    o.skip_failures = true;
    outcome r = solve(p, o);
    CHECK(r.status == AMPO_OK && r.failures > 0 && r.failures + w.calls == BUDGET && r.f == w.least);
    p.point = always_fails;
    r = solve(p, o);
    CHECK(r.status == AMPO_ERROR_FAILED && r.evals < BUDGET && strstr(ampo_message(), "returned 5"));
    p.point = NULL;
    p.formula = "x[int(x1)]";
    r = solve(p, o);
    CHECK(r.status == AMPO_OK && r.failures > 0 && r.evals == BUDGET);
}

static int count_lines(const char *path) {
    FILE *file = fopen(path, "r");
    CHECK(file);
    int lines = 0;
    for (int c; (c = getc(file)) != EOF;) lines += c == '\n';
    fclose(file);
    return lines;
}

static void a_cancelled_run_resumes_and_extends(void) {
    witness w = fresh();
    w.cancel_at = 333;
    ampo_options o = seeded(3);
    o.checkpoint = "run.ckpt";
    o.history = "run.csv";
    w.solver = solver_for(plain(&w), o);
    OK(ampo_run(w.solver));
    outcome r = best_of(w.solver);
    CHECK(ended(r, "cancelled") && r.evals == 333 && r.f == w.least);
    ampo_free_solver(w.solver);

    CHECK(same(solve(plain(&w), o), solve(plain(NULL), seeded(3))) && w.calls == BUDGET);
    CHECK(count_lines("run.csv") == 1 + BUDGET);

    o.max_evals += 100;
    CHECK(solve(plain(&w), o).status == AMPO_ERROR_CHECKPOINT && strstr(ampo_message(), "2000"));
    o.extend = true;
    CHECK(solve(plain(&w), o).evals == BUDGET + 100 && w.calls == BUDGET + 100);

    o = seeded(4);
    o.max_evals = 5;
    o.known = "run.csv";
    CHECK(solve(plain(NULL), o).f <= w.least);
}

static outcome told_by_id(bool last_first) {
    enum { ROOM = 64 };
    ampo_options o = seeded(5);
    o.in_flight = 8;
    ampo_solver *s = solver_for(box(), o);
    int64_t ids[ROOM];
    double values[ROOM], x[DIM];
    int out = 0, most = 0;
    while (!ampo_done(s)) {
        for (; out < ROOM; out++) {
            OK(ampo_ask_one(s, &ids[out], x));
            if (ids[out] < 0) break;
            values[out] = kinks(x, DIM, NULL);
        }
        CHECK(out > 0);
        most = out > most ? out : most;
        int i = last_first ? out - 1 : 0;
        OK(ampo_tell_one(s, ids[i], &values[i]));
        REFUSED(ampo_tell_one(s, ids[i], &values[i]), "no point");
        out--;
        ids[i] = ids[out], values[i] = values[out];
    }
    outcome r = best_of(s);
    ampo_free_solver(s);
    CHECK(most >= 8);
    return r;
}

static int stop_at_100(const ampo_result *best, void *data) {
    witness *w = data;
    CHECK(pthread_equal(w->thread, pthread_self()) && (w->calls == 0 || best->f == w->least));
    return best->evals >= 100;
}

static double slow(const double *x, size_t dim, void *data) {
    nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
    return kinks(x, dim, data);
}

static ampo_solver *running;

static void cancel_running(int signal) {
    (void)signal;
    ampo_cancel(running);
}

static void runs_can_be_ended_early(void) {
    witness w = fresh(), unused = fresh();
    ampo_problem formula = box();
    formula.formula = kinks_formula;
    ampo_options o = seeded(1);
    o.observer = stop_at_100;
    o.observer_data = &w;
    outcome r = solve(plain(&w), o);
    CHECK(ended(r, "observer") && r.evals >= 100 && r.evals < BUDGET);
    o.observer_data = &unused;
    CHECK(same(solve(formula, o), r));

    /* The time is up within the first batch, of 1,000 points. */
    w = fresh();
    ampo_problem p = plain(&w);
    p.objective = slow;
    o = seeded(1);
    o.mode = AMPO_PAPER;
    o.min_batch = 1000;
    o.time_limit = 0.02;
    r = solve(p, o);
    CHECK(r.status == AMPO_OK && ended(r, "time") && r.evals == w.calls && r.evals < 1000 && r.f == w.least);

    o = ampo_default_options();
    o.time_limit = 0.02;
    CHECK(ended(solve(formula, o), "time"));

    o.time_limit = 1e6;
    running = solver_for(formula, o);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = cancel_running, .sa_flags = SA_ONSTACK}, NULL);
    ualarm(30000, 0);
    OK(ampo_run(running));
    CHECK(ended(best_of(running), "cancelled"));
    ampo_free_solver(running);
}

static double reenters(const double *x, size_t dim, void *data) {
    witness *w = data;
    REFUSED(ampo_run(w->solver), "in use");
    OK(solve(plain(NULL), seeded(1)).status);
    return kinks(x, dim, NULL);
}

static void misuse_is_refused(void) {
    const ampo_result *r;
    const ampo_batch *b;
    ampo_problem p = plain(NULL);
    ampo_options o = seeded(1);
    REFUSED(ampo_minimize(NULL, &o, &r), "NULL");
    REFUSED(ampo_minimize(&p, &o, NULL), "NULL");
    REFUSED(ampo_run(NULL), "NULL");
    ampo_free_solver(NULL);
    ampo_free_result(NULL);

#define REFUSED_WITH(change, words) \
    p = plain(NULL), o = seeded(1), change; \
    CHECK(ampo_minimize(&p, &o, &r) == AMPO_ERROR_INVALID && !r && strstr(ampo_message(), words))
    REFUSED_WITH(p.size = 0, "ampo_default_problem");
    REFUSED_WITH(o.size = SIZE_MAX, "ampo_default_options");
    REFUSED_WITH(p.dim = 0, "empty");
    REFUSED_WITH(p.dim = SIZE_MAX, "too many");
    REFUSED_WITH(p.upper = NULL, "NULL");
    REFUSED_WITH((p.lower = upper, p.upper = lower), "crossed");
    REFUSED_WITH(p.objective = NULL, "no callback");
    REFUSED_WITH(p.batch = kinks_batch, "2 callbacks");
    REFUSED_WITH(p.inequality_count = 1, "point or batch");
    REFUSED_WITH(p.formula = "x1", "two objectives");
    REFUSED_WITH((p.objective = NULL, p.formula = "x1 +"), "the objective");
    REFUSED_WITH(o.max_evals = -1, "negative");
    REFUSED_WITH(o.time_limit = NAN, "time limit");
    REFUSED_WITH(o.mode = 9, "mode");
    REFUSED_WITH(o.start_count = 1, "NULL");
    REFUSED_WITH((o.start = lower, o.start_count = SIZE_MAX), "too many");

    witness w = fresh();
    p = plain(&w), o = seeded(1), p.objective = reenters, o.max_evals = 3;
    w.solver = solver_for(p, o);
    REFUSED(ampo_tell(w.solver), "ask first");
    REFUSED(ampo_tell_one(w.solver, 0, lower), "no point");
    OK(ampo_run(w.solver));
    REFUSED(ampo_ask(w.solver, &b), "finished");
    CHECK(!b && best_of(w.solver).evals == 3);
    ampo_free_solver(w.solver);
}

static void a_later_release_s_struct_is_read(void) {
    struct {
        ampo_problem known;
        int64_t added;
    } p = {plain(NULL), 0};
    p.known.size = sizeof p;
    const ampo_result *r;
    OK(ampo_minimize(&p.known, NULL, &r));
    CHECK(r->evals == 10000 * DIM && !*r->warnings);
    ampo_free_result(r);
    p.added = 1;
    REFUSED(ampo_minimize(&p.known, NULL, &r), "later release");
}

static void *solve_on_a_thread(void *want) {
    CHECK(!*ampo_message());
    for (int i = 0; i < 10; i++) {
        witness w = fresh();
        CHECK(same(solve(plain(&w), seeded(2)), *(outcome *)want));
    }
    REFUSED(ampo_run(NULL), "NULL");
    return NULL;
}

static void threads_solve_at_once(void) {
    outcome want = solve(plain(NULL), seeded(2));
    pthread_t threads[4];
    for (int i = 0; i < 4; i++) CHECK(pthread_create(&threads[i], NULL, solve_on_a_thread, &want) == 0);
    for (int i = 0; i < 4; i++) pthread_join(threads[i], NULL);
}

static void floating_point_modes_stay_the_callers(void) {
    ampo_problem p = box();
    p.formula = "sqrt(x1) + 1/int(x2)^2 + x3^2";
    outcome want = solve(p, seeded(1));
    fesetround(FE_UPWARD);
    feenableexcept(FE_INVALID | FE_DIVBYZERO);
    outcome r = solve(p, seeded(1));
    volatile double tiny = 1e-300;
    CHECK(1 + tiny > 1);
    fesetenv(FE_DFL_ENV);
    CHECK(same(r, want));
}

static void a_fork_is_refused(void) {
    ampo_solver *s = solver_for(plain(NULL), seeded(1));
    pid_t child = fork();
    if (child == 0) {
        bool refused = ampo_run(s) == AMPO_ERROR_FORKED && solve(plain(NULL), seeded(1)).status == AMPO_ERROR_FORKED;
        ampo_free_solver(s);
        _exit(refused && strstr(ampo_message(), "fork") ? 0 : 1);
    }
    int status;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
    OK(ampo_run(s));
    ampo_free_solver(s);
}

int main(void) {
    char folder[] = "/tmp/ampo-test-XXXXXX";
    CHECK(mkdtemp(folder) && chdir(folder) == 0);
    every_way_gives_the_same_bits(AMPO_ADAPTIVE);
    every_way_gives_the_same_bits(AMPO_PAPER);
    asking_and_running_can_alternate();
    a_solver_can_be_reused();
    constraints_and_integers_hold();
    residuals_are_fitted();
    a_failure_keeps_the_best_point();
    failures_can_be_skipped();
    a_cancelled_run_resumes_and_extends();
    CHECK(same(told_by_id(false), told_by_id(true)));
    runs_can_be_ended_early();
    misuse_is_refused();
    a_later_release_s_struct_is_read();
    threads_solve_at_once();
    floating_point_modes_stay_the_callers();
    a_fork_is_refused();
    CHECK(unlink("run.ckpt") == 0 && unlink("run.csv") == 0 && rmdir(folder) == 0);
    puts("ok");
    return 0;
}
