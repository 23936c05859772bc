/* ampo: global optimization in a box, for C and C++.
 *
 * A solver serves one thread at a time, and different solvers may run at once. Callbacks run on the
 * thread that called the library. The library copies what it is given, apart from the callbacks' data.
 */
#ifndef AMPO_H
#define AMPO_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Later releases may add errors. */
typedef enum ampo_status {
    AMPO_OK = 0,
    AMPO_ERROR_INVALID = 1,    /* bad input, or a call out of turn */
    AMPO_ERROR_FAILED = 2,     /* an evaluation failed, or a file could not be used */
    AMPO_ERROR_NO_VALUE = 3,   /* the objective was NaN or +Inf at every point */
    AMPO_ERROR_CHECKPOINT = 4, /* the checkpoint is damaged, or belongs to another run */
    AMPO_ERROR_FORKED = 5,     /* this process is a fork of the one that loaded the library */
    AMPO_ERROR_MEMORY = 6,
    AMPO_ERROR_INTERNAL = 7 /* a fault in the library */
} ampo_status;

/* The cause of this thread's last error. It is valid until the next one, and never NULL. */
const char *ampo_message(void);

/* The marks in ampo_batch.marks. */
enum {
    AMPO_UNMARKED = 0,
    AMPO_EVALUATED = 1, /* the point counts even if the rest of its batch is abandoned */
    AMPO_FAILED = 2     /* the point could not be evaluated; see ampo_options.skip_failures */
};

/* Points, and the room for their values. The library owns it, and later releases may add fields.
 *
 * The values of a point are, in this order: the objective, or its residuals, or neither if it is a formula;
 * the inequalities; the equalities. They start as NaN. */
typedef struct ampo_batch {
    size_t count, dim, width;
    const double *x; /* count rows of dim coordinates */
    double *values;  /* count rows of width values */
    uint8_t *marks;  /* a mark for each point, which is optional */
    double *seconds; /* NULL without a history; may take the time that each point took */
    int64_t first;   /* the number of the first point's evaluation, from 0 */
} ampo_batch;

/* The best point of a run. The library owns it, and later releases may add fields. */
typedef struct ampo_result {
    const double *x; /* NULL, and f is NaN, if no evaluation gave a number */
    double f;
    double violation; /* the sum of the amounts by which x misses its constraints */
    int64_t evals, iterations, failures;
    double seconds;
    /* Empty while the run goes on. Then "budget", "time", "target", "stall", "unbounded", "exhausted",
     * "observer", "cancelled" or "failed". */
    const char *reason;
    const char *warnings; /* a line for each; usually empty */
    bool feasible;
} ampo_result;

/* What to minimize. Start from ampo_default_problem(). */
typedef struct ampo_problem {
    size_t size; /* of this struct, which lets later releases add fields */

    size_t dim;
    const double *lower, *upper; /* finite and inclusive */
    const bool *integer;         /* NULL, or whether each variable takes whole numbers only */
    const bool *log_scale;       /* NULL, or whether each variable is searched by its logarithm */

    /* Set one of these three callbacks, or none for ask/tell or for formulas alone. NaN and +Inf rank last.
     * `objective` suits a problem with one value. `point` and `batch` store all the values that ampo_batch
     * describes. If `point` returns other than 0, its point has failed. If `batch` does, the run ends. */
    double (*objective)(const double *x, size_t dim, void *data);
    int (*point)(const double *x, size_t dim, double *values, void *data);
    int (*batch)(const ampo_batch *batch, void *data);
    void *data;

    size_t residual_count;     /* if not 0, the objective is the sum of the squares of this many values */
    size_t inequality_count;   /* the number of values that are feasible at <= 0 */
    size_t equality_count;     /* the number that are feasible within equality_tolerance of 0 */
    double equality_tolerance; /* 0 means 1e-4 */

    const char *formula; /* NULL, or the objective as text, such as "(x1 - 1)^2 + x2^2" */
    const char *const *constraint_formulas; /* NULL, or texts such as "x1 + x2 <= 4" and then a NULL */

    const char *name; /* a checkpoint is resumed only under the name that it was saved with */
} ampo_problem;

typedef enum ampo_mode { AMPO_ADAPTIVE = 0, AMPO_PAPER = 1 } ampo_mode;

/* How to search and when to stop. Start from ampo_default_options(). Unless stated, 0 or NULL means none. */
typedef struct ampo_options {
    size_t size; /* of this struct, which lets later releases add fields */

    uint64_t seed;
    int64_t max_evals;   /* 0 means 10,000 for each variable, or no limit if there is a time limit */
    int64_t stall_evals; /* stop after this many evaluations without a better point */
    double time_limit;   /* in seconds */
    double target;       /* stop at a feasible value this low; the default is -Inf */

    const double *start; /* start_count points that are evaluated first */
    size_t start_count;

    int64_t min_batch; /* round batches up to a multiple of this */
    int64_t in_flight; /* about how many points ampo_ask_one can have out at once */
    int32_t mode;      /* an ampo_mode */

    bool skip_failures; /* a point that failed counts as NaN, and does not end the run */
    bool extend;        /* max_evals may be larger than the checkpoint's */

    const char *checkpoint;  /* a file that the run resumes from and saves to */
    double checkpoint_every; /* in seconds; 0 means a minute */
    const char *history;     /* a CSV file that gets a row for each evaluation */
    const char *known;       /* an earlier history, whose points seed the run without being evaluated again */

    /* ampo_minimize and ampo_run call this after each iteration. It ends the run by returning other than 0. */
    int (*observer)(const ampo_result *best, void *data);
    void *observer_data;
} ampo_options;

static inline ampo_problem ampo_default_problem(void) {
    ampo_problem problem;
    memset(&problem, 0, sizeof problem);
    problem.size = sizeof problem;
    return problem;
}

static inline ampo_options ampo_default_options(void) {
    ampo_options options;
    memset(&options, 0, sizeof options);
    options.size = sizeof options;
    options.target = -HUGE_VAL;
    return options;
}

/* Solves a problem once. The options may be NULL. *result is NULL if no run began; otherwise it holds the
 * best point, also beside an error, and must be given to ampo_free_result. */
ampo_status ampo_minimize(const ampo_problem *problem, const ampo_options *options, const ampo_result **result);
void ampo_free_result(const ampo_result *result);

typedef struct ampo_solver ampo_solver;

/* Begins a run, or resumes it from its checkpoint. *solver is NULL after an error. */
ampo_status ampo_new_solver(const ampo_problem *problem, const ampo_options *options, ampo_solver **solver);

/* Stops the run and frees the solver, which may be NULL. Never call it from one of that solver's callbacks. */
void ampo_free_solver(ampo_solver *solver);

/* Begins a new run in the same memory, with the clock and the counters at 0. A run with a checkpoint or a
 * history is refused. */
ampo_status ampo_restart(ampo_solver *solver, uint64_t seed, const double *start, size_t start_count);

/* Evaluates with the problem's callback or formulas until the run ends. */
ampo_status ampo_run(ampo_solver *solver);

/* Is ampo_run, but pauses after about that long. Pauses do not change the result. */
ampo_status ampo_run_for(ampo_solver *solver, double seconds);

/* Makes ampo_run end the run after the call under way. Any thread or signal handler may call it. */
void ampo_cancel(ampo_solver *solver);

bool ampo_done(const ampo_solver *solver);

/* Gives the next points. They are valid until ampo_tell, and asking again before it gives the same ones. */
ampo_status ampo_ask(ampo_solver *solver, const ampo_batch **batch);

/* Takes the values that are stored in the batch. */
ampo_status ampo_tell(ampo_solver *solver);

/* Stores one point in x, which has room for dim values. *id is -1 if none can be given until another is told,
 * or if the run has ended. */
ampo_status ampo_ask_one(ampo_solver *solver, int64_t *id, double *x);

/* Takes the values of one point, as ampo_batch describes them, in any order of IDs. NULL means that it failed.
 * Values that come after the run has ended, or has been restarted, change nothing. */
ampo_status ampo_tell_one(ampo_solver *solver, int64_t id, const double *values);

/* Ends the run and saves its checkpoint. Of a batch that is out, the marked points count. */
ampo_status ampo_stop(ampo_solver *solver);

/* Gives the best point so far, and returns the error that ended the run, if one did. The result
 * belongs to the solver, and is valid until the next call with it. */
ampo_status ampo_best(ampo_solver *solver, const ampo_result **result);

#ifdef __cplusplus
}
#endif

#endif
