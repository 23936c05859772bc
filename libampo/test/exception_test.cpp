// The header as C++, with lambdas as callbacks and an exception that passes through the library.
#include <ampo.h>

#include <cstdio>
#include <cstdlib>
#include <memory>
#include <stdexcept>

#define CHECK(condition) \
    if (!(condition)) std::fprintf(stderr, "line %d: %s\n", __LINE__, #condition), std::exit(1)

template <class Call> static bool throws(Call call) {
    try {
        call();
    } catch (const std::domain_error &) {
        return true;
    }
    return false;
}

int main() {
    const double lower[] = {-5, -5}, upper[] = {5, 5};
    int calls_left = 0;
    ampo_problem problem = ampo_default_problem();
    problem.dim = 2;
    problem.lower = lower;
    problem.upper = upper;
    problem.data = &calls_left;
    problem.objective = [](const double *x, size_t, void *data) {
        if (--*static_cast<int *>(data) == 0) throw std::domain_error("no value here");
        return fabs(x[0] - 1) + fabs(x[1] + 2);
    };
    ampo_options options = ampo_default_options();
    options.max_evals = 500;

    const ampo_result *unbroken, *best;
    CHECK(ampo_minimize(&problem, &options, &unbroken) == AMPO_OK);
    calls_left = 100;
    CHECK(throws([&] { ampo_minimize(&problem, &options, &best); }) && best == nullptr);

    ampo_solver *raw;
    CHECK(ampo_new_solver(&problem, &options, &raw) == AMPO_OK);
    std::unique_ptr<ampo_solver, decltype(&ampo_free_solver)> solver(raw, ampo_free_solver);
    calls_left = 100;
    CHECK(throws([&] { ampo_run(solver.get()); }));
    CHECK(ampo_run(solver.get()) == AMPO_OK && ampo_best(solver.get(), &best) == AMPO_OK);
    CHECK(calls_left == -401 && best->f == unbroken->f && best->x[0] == unbroken->x[0]);
    ampo_free_result(unbroken);
    std::puts("ok");
}
