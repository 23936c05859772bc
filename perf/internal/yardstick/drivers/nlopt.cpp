// Runs NLopt's local methods with restarts. docs/yardstick.md states the settings.
#include <nlopt.h>

#include <iostream>
#include <map>
#include <string>

#include "trial.hpp"

static nlopt_algorithm algorithm;

// These methods reach a constraint from outside, so they aim this far inside it.
constexpr double margin = 1e-7;

// One local search. NLopt sees the free variables, as multiples of their steps from the origin.
class Descent {
 public:
  Vector best;
  double bestMerit = HUGE_VAL;

  // A variable whose step is 0 is held. central chooses the kind of SLSQP's differences.
  Descent(Trial &trial, const Vector &origin, const Vector &steps, bool central)
      : trial(trial), origin(origin), steps(steps), central(central) {
    for (int i = 0; i < trial.dim; i++)
      if (steps[i] > 0) free.push_back(i);
  }

  void run() {
    Vector u(free.size()), lower, upper;
    for (int i : free) {
      lower.push_back((trial.lower[i] - origin[i]) / steps[i]);
      upper.push_back((trial.upper[i] - origin[i]) / steps[i]);
    }
    moveTo(u.data(), algorithm == NLOPT_LD_SLSQP);
    if (trial.over || free.empty()) return;
    // SLSQP's first step is the gradient, so that should be about one step long.
    double slope = 0;
    for (const Vector &column : slopes) slope = std::hypot(slope, column[0]);
    if (slope > 0) unit = slope;
    // Held integers can pin a constraint at 0, where no margin is to be had.
    for (int k = 0; k < trial.constraints; k++) margins.push_back(values[1 + k] == 0 && free.size() < origin.size() ? 0 : margin);

    optimizer = create(algorithm);
    if (algorithm == NLOPT_LN_BOBYQA && trial.constraints + trial.equalities > 0) {
      nlopt_opt inner = optimizer;
      optimizer = create(NLOPT_AUGLAG);
      nlopt_set_local_optimizer(optimizer, inner);
      nlopt_destroy(inner);
    }
    nlopt_set_lower_bounds(optimizer, lower.data());
    nlopt_set_upper_bounds(optimizer, upper.data());
    nlopt_set_initial_step1(optimizer, 1);
    nlopt_set_min_objective(optimizer, objective, this);
    Vector slack(trial.constraints, margin), band(trial.equalities, trial.equality_tolerance);
    nlopt_add_inequality_mconstraint(optimizer, trial.constraints, constraints, this, slack.data());
    nlopt_add_equality_mconstraint(optimizer, trial.equalities, equalities, this, band.data());
    // However it ends, a restart follows.
    double f;
    nlopt_optimize(optimizer, u.data(), &f);
    nlopt_destroy(optimizer);
  }

 private:
  Trial &trial;
  Vector origin, steps, margins;
  bool central;
  std::vector<int> free;
  nlopt_opt optimizer = nullptr;
  double unit = 1, worst = 0;
  // The latest point, which NLopt asks about once for each kind of function.
  Vector x, values;
  std::vector<Vector> slopes;
  int repeats = 0;

  nlopt_opt create(nlopt_algorithm method) const {
    nlopt_opt created = nlopt_create(method, free.size());
    nlopt_set_ftol_rel(created, 1e-9);
    nlopt_set_xtol_abs1(created, 1e-10);
    return created;
  }

  Vector evaluate(const Vector &point) {
    Vector result = trial.evaluate(point);
    if (double merit = trial.merit(result); merit < bestMerit) bestMerit = merit, best = point;
    // A huge stand-in would wreck the model.
    if (result[0] == TRIAL_UNDEFINED) result[0] = 2 * worst + 1;
    else worst = std::max(worst, result[0]);
    return result;
  }

  void moveTo(const double *u, bool withSlopes) {
    Vector point = origin;
    for (size_t j = 0; j < free.size(); j++) point[free[j]] += u[j] * steps[free[j]];
    if (point != x) x = point, values = evaluate(x), slopes.clear(), repeats = 0;
    for (size_t j = slopes.size(); withSlopes && j < free.size(); j++) slopes.push_back(difference(free[j]));
    bool stuck = ++repeats > 100 || std::any_of(x.begin(), x.end(), [](double v) { return std::isnan(v); });
    if (optimizer && (trial.over || stuck)) nlopt_force_stop(optimizer);
  }

  // The slopes of all the values along one variable. A side that lies outside the box is not used.
  Vector difference(int i) {
    double h = trial.integer[i] ? 1 : (central ? 6e-6 : 1.5e-8) * std::max(std::abs(x[i]), 1e-3 * steps[i]);
    Vector ahead = x, behind = x;
    if (x[i] + h < trial.upper[i]) ahead[i] += h;
    if (ahead == x || (central && x[i] - h > trial.lower[i])) behind[i] -= h;
    Vector column = ahead == x ? values : evaluate(ahead), base = behind == x ? values : evaluate(behind);
    for (size_t k = 0; k < column.size(); k++) column[k] = (column[k] - base[k]) / (ahead[i] - behind[i]) * steps[i];
    return column;
  }

  void report(int first, unsigned count, const double *u, double *result, double *gradient) {
    moveTo(u, gradient);
    for (unsigned k = 0; k < count; k++) {
      result[k] = values[first + k];
      for (size_t j = 0; gradient && j < free.size(); j++) gradient[k * free.size() + j] = slopes[j][first + k];
    }
  }

  static double objective(unsigned n, const double *u, double *gradient, void *data) {
    auto &self = *static_cast<Descent *>(data);
    double f;
    self.report(0, 1, u, &f, gradient);
    for (unsigned j = 0; gradient && j < n; j++) gradient[j] /= self.unit;
    return f / self.unit;
  }

  static void constraints(unsigned m, double *result, unsigned, const double *u, double *gradient, void *data) {
    auto &self = *static_cast<Descent *>(data);
    self.report(1, m, u, result, gradient);
    for (unsigned k = 0; k < m; k++) result[k] += self.margins[k];
  }

  static void equalities(unsigned m, double *result, unsigned, const double *u, double *gradient, void *data) {
    auto &self = *static_cast<Descent *>(data);
    self.report(1 + self.trial.constraints, m, u, result, gradient);
  }
};

struct Restarts {
  Trial &trial;
  double record = HUGE_VAL;
  // Where the last search ended, if it set a record.
  Vector promising = {};

  void solve(int restarts) {
    Vector origin(trial.dim), steps(trial.dim);
    for (int i = 0; i < trial.dim; i++) {
      if (!promising.empty()) {
        origin[i] = std::clamp(promising[i], trial.lower[i], trial.upper[i]);
        steps[i] = trial.integer[i] ? 0 : std::max(trial.size(i, origin[i]) / 10, 1e-9 * trial.width(i));
      } else if (restarts == 0 && trial.start) {
        origin[i] = trial.start[i];
        steps[i] = trial.size(i, origin[i]) / (trial.integer[i] ? 4 : 10);
      } else {
        origin[i] = trial.lower[i] + trial.width(i) * (restarts == 0 ? 0.5 : std::uniform_real_distribution<>()(trial.random));
        steps[i] = trial.width(i) / 4;
      }
    }
    Descent descent(trial, origin, steps, !promising.empty());
    descent.run();
    promising.clear();
    if (descent.bestMerit + 1e-4 * std::abs(descent.bestMerit) < record) record = descent.bestMerit, promising = descent.best;
  }
};

int main(int argc, char **argv) {
  const std::map<std::string, nlopt_algorithm> algorithms = {
      {"bobyqa", NLOPT_LN_BOBYQA}, {"slsqp", NLOPT_LD_SLSQP}, {"cobyla", NLOPT_LN_COBYLA}};
  if (argc != 2 || !algorithms.count(argv[1])) {
    std::cerr << "usage: nlopt bobyqa|slsqp|cobyla\n";
    return 2;
  }
  algorithm = algorithms.at(argv[1]);
  return serve<Restarts>();
}
