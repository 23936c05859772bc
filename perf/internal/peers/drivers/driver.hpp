// What the C++ drivers share: the objectives, the stopping rules and the protocol,
// which ../process.go describes.
#pragma once

#include <chrono>
#include <cmath>
#include <iostream>
#include <map>
#include <string>
#include <vector>

// Each objective has its minimum, 0, at o.
using Objective = double (*)(const double *x, const double *o, unsigned n);

inline double sphere(const double *x, const double *o, unsigned n) {
  double sum = 0;
  for (unsigned i = 0; i < n; i++) sum += (x[i] - o[i]) * (x[i] - o[i]);
  return sum;
}

inline double rastrigin(const double *x, const double *o, unsigned n) {
  double sum = 10.0 * n;
  for (unsigned i = 0; i < n; i++) {
    double z = x[i] - o[i];
    sum += z * z - 10 * std::cos(2 * M_PI * z);
  }
  return sum;
}

inline const std::map<std::string, Objective> objectives = {{"F06", sphere}, {"F16", rastrigin}};

// Run is one request and its tally, which stands still once the run is over.
struct Run {
  using Clock = std::chrono::steady_clock;

  std::string algorithm;
  Objective objective;
  unsigned dim, seed, budget;
  double cap;
  std::vector<double> lower, upper, optimum, start;

  Clock::time_point began;
  unsigned evals = 0;
  double seconds = 0;
  bool over = false;

  bool read(std::istream &in) {
    std::string function;
    if (!(in >> algorithm >> function >> dim >> seed >> budget >> cap)) return false;
    objective = objectives.at(function);
    for (auto *values : {&lower, &upper, &optimum, &start}) {
      values->resize(dim);
      for (double &v : *values) in >> v;
    }
    return bool(in);
  }

  double elapsed() const { return std::chrono::duration<double>(Clock::now() - began).count(); }

  void finish() {
    if (!over) seconds = elapsed();
    over = true;
  }

  double evaluate(const double *x) {
    double f = objective(x, optimum.data(), dim);
    if (over) return f;
    // Reading the clock costs more than the sphere does.
    if (++evals == budget || (evals % 256 == 0 && elapsed() >= cap)) finish();
    return f;
  }
};

inline int serve(void (*solve)(Run &)) {
  std::cout.precision(17);
  for (Run run; run.read(std::cin); run = Run()) {
    double atStart = run.objective(run.start.data(), run.optimum.data(), run.dim);
    run.began = Run::Clock::now();
    solve(run);
    run.finish();
    std::cout << run.evals << ' ' << run.seconds << ' ' << atStart << std::endl;
  }
  return 0;
}
