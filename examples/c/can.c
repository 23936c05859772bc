/* Finds the can that holds 330 ml with the least metal. Its height is twice its radius.
 *
 *     cc can.c $(pkg-config --cflags --libs ampo) -o can && ./can
 */
#include <ampo.h>
#include <stdio.h>

static const double pi = 3.141592653589793;

/* The values are the objective and then the constraint, which holds at <= 0. */
static int can(const double *x, size_t dim, double *values, void *data) {
    double radius = x[0], height = x[1], volume = *(const double *)data;
    (void)dim;
    values[0] = 2 * pi * radius * (radius + height);
    values[1] = volume - pi * radius * radius * height;
    return 0;
}

int main(void) {
    double lower[] = {1, 1}, upper[] = {10, 30}, volume = 330;
    ampo_problem problem = ampo_default_problem();
    problem.dim = 2;
    problem.lower = lower;
    problem.upper = upper;
    problem.point = can;
    problem.inequality_count = 1;
    problem.data = &volume;

    ampo_options options = ampo_default_options();
    options.seed = 1;
    options.max_evals = 5000;

    const ampo_result *best;
    ampo_status status = ampo_minimize(&problem, &options, &best);
    if (status == AMPO_OK) {
        printf("radius %.3f cm, height %.3f cm, area %.2f cm2\n", best->x[0], best->x[1], best->f);
    } else {
        fprintf(stderr, "%s\n", ampo_message());
    }
    ampo_free_result(best);
    return status != AMPO_OK;
}
