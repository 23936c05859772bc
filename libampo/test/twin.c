/* Solves what internal/twin solves, with a C callback. Its arguments and output are the same. */
#define _POSIX_C_SOURCE 200809L

#include <ampo.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { MAX_DIM = 1000 };

static double sphere(const double *x, size_t dim, void *data) {
    (void)data;
    double sum = 0;
    for (size_t i = 0; i < dim; i++) sum += (x[i] - 1) * (x[i] - 1);
    return sum;
}

static double rosenbrock(const double *x, size_t dim, void *data) {
    (void)data;
    double sum = 0;
    for (size_t i = 0; i + 1 < dim; i++) {
        double a = x[i + 1] - x[i] * x[i], b = 1 - x[i];
        sum += 100 * (a * a) + b * b;
    }
    return sum;
}

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

static void require(ampo_status status) {
    if (status == AMPO_OK) return;
    fprintf(stderr, "%s\n", ampo_message());
    exit(1);
}

int main(int argc, char **argv) {
    if (argc != 8 || atoi(argv[2]) > MAX_DIM || atoi(argv[7]) < 1) return 2;
    static double lower[MAX_DIM], upper[MAX_DIM];
    for (int i = 0; i < MAX_DIM; i++) lower[i] = -5, upper[i] = 5;
    ampo_problem problem = ampo_default_problem();
    problem.objective = strcmp(argv[1], "sphere") == 0 ? sphere : rosenbrock;
    problem.dim = (size_t)atoi(argv[2]);
    problem.lower = lower;
    problem.upper = upper;
    ampo_options options = ampo_default_options();
    options.mode = strcmp(argv[3], "paper") == 0 ? AMPO_PAPER : AMPO_ADAPTIVE;
    options.max_evals = atoi(argv[4]);
    options.target = atof(argv[5]);
    bool reused = strcmp(argv[6], "reused") == 0;

    ampo_solver *solver;
    require(ampo_new_solver(&problem, &options, &solver));
    const ampo_result *best = NULL;
    long long evals = 0;
    double began = now();
    for (int left = atoi(argv[7]); left > 0; left--) {
        options.seed++;
        if (reused) {
            require(ampo_restart(solver, options.seed, NULL, 0));
            require(ampo_run(solver));
            require(ampo_best(solver, &best));
        } else {
            ampo_free_result(best);
            require(ampo_minimize(&problem, &options, &best));
        }
        evals += best->evals;
    }
    printf("%.9f %lld %.17g", now() - began, evals, best->f);
    for (size_t i = 0; i < problem.dim; i++) printf(" %.17g", best->x[i]);
    putchar('\n');
    if (!reused) ampo_free_result(best);
    ampo_free_solver(solver);
    return 0;
}
