// The C++ drivers' view of a run. ../../trial/library does the counting and the protocol.
#pragma once

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include "libtrial.h"

using Vector = std::vector<double>;

struct Trial : trial_task {
  std::mt19937 random;
  bool over = false;

  explicit Trial(const trial_task &task) : trial_task(task), random(task.seed) {
    // Every whole value gets an equal share of the range that is rounded to it.
    for (int i = 0; i < dim; i++) lower[i] -= integer[i] / 2, upper[i] += integer[i] / 2;
  }

  // Returns the objective, the constraints and the equalities.
  Vector evaluate(Vector x) {
    Vector values(1 + constraints + equalities);
    over = trial_evaluate(values.data(), x.data());
    return values;
  }

  double violation(const Vector &values) const {
    double sum = 0;
    for (int k = 0; k < constraints; k++) sum += std::max(values[1 + k], 0.0);
    for (int k = 0; k < equalities; k++) sum += std::max(std::abs(values[1 + constraints + k]) - equality_tolerance, 0.0);
    return sum;
  }

  // Ranks by the objective where feasible, and behind that by the violation (Deb's rule).
  double merit(const Vector &values) const {
    double excess = violation(values);
    return excess > 0 ? 1e50 * (1 + excess) : values[0];
  }

  double width(int i) const { return upper[i] - lower[i]; }

  // A variable's size at a point worth refining, which the box may exceed many times.
  double size(int i, double x) const {
    double least = integer[i] ? 10 : x == 0 ? 1 : 0;
    return std::min(std::max(std::abs(x), least), width(i));
  }
};

// Calls solve, with the number of calls before it, until each run is over.
template <typename Solver>
int serve() {
  while (const trial_task *task = trial_next()) {
    Trial trial(*task);
    Solver solver{trial};
    for (int restarts = 0; !trial.over; restarts++) solver.solve(restarts);
  }
  return 0;
}
