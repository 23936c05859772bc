// Runs pagmo's jDE and CMA-ES with restarts. docs/yardstick.md states the settings.

// The library allocates CMA-ES's matrices and this file frees them, so -march must not widen their alignment.
#define EIGEN_DONT_VECTORIZE
#define EIGEN_MAX_ALIGN_BYTES 16

#include <iostream>
#include <pagmo/algorithms/cmaes.hpp>
#include <pagmo/algorithms/sade.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problem.hpp>
#include <string>

#include "trial.hpp"

// pagmo offers no other way to stop within a generation.
struct Stop {};

// Watch ends a search that has converged or stalled. pagmo's own tolerances are absolute, so they suit no set of mixed units.
struct Watch {
  int size, patience;
  int evals = 0, improved = 0;
  double best = HUGE_VAL, least = HUGE_VAL, most = -HUGE_VAL;

  bool ends(double f) {
    if (f < best) best = f, improved = evals;
    least = std::min(least, f), most = std::max(most, f);
    if (++evals % (2 * size) != 0) return false;
    bool flat = most - least <= 1e-9 * std::abs(least);
    least = HUGE_VAL, most = -HUGE_VAL;
    return flat || evals - improved > patience;
  }
};

// Maps any number into a range by mirroring, with parabolas at the ends so that an optimum on a bound stays
// smooth, as Hansen's pycma does. pagmo's own clamping distorts CMA-ES's covariance.
static double fold(double x, double lower, double upper) {
  double low = std::min((upper - lower) / 2, 1 + std::abs(lower)) / 20, high = std::min((upper - lower) / 2, 1 + std::abs(upper)) / 20;
  double first = lower - low, last = upper + high;
  if (x < first || x > last) x = first + std::abs(std::remainder(x - first, 2 * (last - first)));
  if (x < lower + low) return lower + (x - first) * (x - first) / (4 * low);
  if (x > upper - high) return upper - (x - last) * (x - last) / (4 * high);
  return x;
}

struct Problem {
  Trial *trial = nullptr;
  Watch *watch = nullptr;
  // The first population's box, whose widths are also CMA-ES's scales.
  Vector lower, upper;
  bool folds = false;
  // Deb's rule stalls on equalities, so problems that have them get a penalty of this weight.
  double weight = 0;

  Vector fitness(Vector x) const {
    for (int i = 0; folds && i < trial->dim; i++) x[i] = fold(x[i], trial->lower[i], trial->upper[i]);
    Vector values = trial->evaluate(x);
    double f = trial->equalities ? values[0] + weight * trial->violation(values) : trial->merit(values);
    if (trial->over || watch->ends(f)) throw Stop();
    return {f};
  }

  std::pair<Vector, Vector> get_bounds() const { return {lower, upper}; }
};

// Each restart doubles the population, up to 64 times the first, and multiplies the penalty by 10.
template <typename Algorithm>
static void evolve(Trial &trial, Algorithm algorithm, int firstSize, int restarts) {
  constexpr bool cmaes = std::is_same_v<Algorithm, pagmo::cmaes>;
  int size = firstSize << std::min(restarts, 6);
  bool fromStart = trial.start && restarts == 0;
  Watch watch{size, cmaes ? 120 * size + 30 * trial.dim : 300 * size};
  Problem problem{&trial, &watch, Vector(trial.lower, trial.lower + trial.dim), Vector(trial.upper, trial.upper + trial.dim),
                  cmaes, std::pow(10, 1 + std::min(restarts, 12))};
  for (int i = 0; cmaes && fromStart && i < trial.dim; i++) {
    double reach = trial.size(i, trial.start[i]) / 2;
    problem.lower[i] = trial.start[i] - reach, problem.upper[i] = trial.start[i] + reach;
  }
  algorithm.set_seed(trial.random());
  try {
    pagmo::population population(problem, 0, trial.random());
    if (fromStart) population.push_back(Vector(trial.start, trial.start + trial.dim));
    while (int(population.size()) < size) population.push_back(population.random_decision_vector());
    algorithm.evolve(population);
  } catch (const Stop &) {
  }
}

struct JDE {
  Trial &trial;

  void solve(int restarts) {
    const unsigned rand1exp = 2, brest = 1;
    evolve(trial, pagmo::sade(trial.budget, rand1exp, brest, 0, 0), 20, restarts);
  }
};

struct CMAES {
  Trial &trial;

  void solve(int restarts) {
    evolve(trial, pagmo::cmaes(trial.budget, -1, -1, -1, -1, 0.25, 0, 0), 4 + int(3 * std::log(trial.dim)), restarts);
  }
};

int main(int argc, char **argv) {
  std::string name = argc == 2 ? argv[1] : "";
  if (name == "jde") return serve<JDE>();
  if (name == "cmaes") return serve<CMAES>();
  std::cerr << "usage: pagmo jde|cmaes\n";
  return 2;
}
