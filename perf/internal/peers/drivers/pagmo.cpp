// Runs pagmo's algorithms with their default parameters, but for tolerances of 0.

// The library allocates CMA-ES's matrices and this file frees them, so -march must not widen their alignment.
// No Eigen arithmetic is compiled here.
#define EIGEN_DONT_VECTORIZE
#define EIGEN_MAX_ALIGN_BYTES 16

#include <pagmo/algorithms/cmaes.hpp>
#include <pagmo/algorithms/de.hpp>
#include <pagmo/algorithms/pso.hpp>
#include <pagmo/algorithms/sade.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problem.hpp>

#include "driver.hpp"

// pagmo offers no other way to stop within a generation. The clock has stopped by then.
struct Over {};

struct Problem {
  Run *run = nullptr;

  pagmo::vector_double fitness(const pagmo::vector_double &x) const {
    double f = run->evaluate(x.data());
    if (run->over) throw Over();
    return {f};
  }

  std::pair<pagmo::vector_double, pagmo::vector_double> get_bounds() const { return {run->lower, run->upper}; }
};

template <typename Algorithm>
static void evolve(Run &run, Algorithm algorithm, unsigned size) {
  algorithm.set_seed(run.seed);
  try {
    algorithm.evolve(pagmo::population(Problem{&run}, size, ~run.seed));
  } catch (const Over &) {
  }
}

static void solve(Run &run) {
  // pagmo has no default size. These are Paper mode's, and the usual one for CMA-ES.
  unsigned size = 50, cmaSize = 4 + unsigned(3 * std::log(run.dim));
  unsigned generations = run.budget / size + 1;
  if (run.algorithm == "de") {
    evolve(run, pagmo::de(generations, 0.8, 0.9, 2, 0, 0), size);
  } else if (run.algorithm == "jde") {
    evolve(run, pagmo::sade(generations, 2, 1, 0, 0), size);
  } else if (run.algorithm == "pso") {
    evolve(run, pagmo::pso(generations), size);
  } else if (run.algorithm == "cmaes") {
    evolve(run, pagmo::cmaes(run.budget / cmaSize + 1, -1, -1, -1, -1, 0.5, 0, 0), cmaSize);
  } else {
    throw std::invalid_argument("unknown algorithm " + run.algorithm);
  }
}

int main() { return serve(solve); }
