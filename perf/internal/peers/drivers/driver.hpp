// What the C++ drivers share: the objectives, the stopping rules and the protocol,
// which ../process.go describes.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <iostream>
#include <limits>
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

inline double schwefel12(const double *x, const double *o, unsigned n) {
  double sum = 0, prefix = 0;
  for (unsigned i = 0; i < n; i++) {
    prefix += x[i] - o[i];
    sum += prefix * prefix;
  }
  return sum;
}

inline double schwefel220(const double *x, const double *o, unsigned n) {
  double sum = 0;
  for (unsigned i = 0; i < n; i++) sum += std::abs(x[i] - o[i]);
  return sum;
}

inline double schwefel221(const double *x, const double *o, unsigned n) {
  double most = 0;
  for (unsigned i = 0; i < n; i++) most = std::max(most, std::abs(x[i] - o[i]));
  return most;
}

inline double schwefel222(const double *x, const double *o, unsigned n) {
  double sum = 0, product = 1;
  for (unsigned i = 0; i < n; i++) {
    double z = std::abs(x[i] - o[i]);
    sum += z;
    product *= z;
  }
  return sum + product;
}

inline double ackley(const double *x, const double *o, unsigned n) {
  double cosines = 0;
  for (unsigned i = 0; i < n; i++) cosines += std::cos(2 * M_PI * (x[i] - o[i]));
  return -20 * std::exp(-0.02 * std::sqrt(sphere(x, o, n) / n)) - std::exp(cosines / n) + 20 + M_E;
}

inline double alpine1(const double *x, const double *o, unsigned n) {
  double sum = 0;
  for (unsigned i = 0; i < n; i++) {
    double z = x[i] - o[i];
    sum += std::abs(z * std::sin(z) + 0.1 * z);
  }
  return sum;
}

inline double csendes(const double *x, const double *o, unsigned n) {
  double sum = 0;
  for (unsigned i = 0; i < n; i++) {
    double z = x[i] - o[i], cube = z * z * z;
    if (z != 0) sum += cube * cube * (2 + std::sin(1 / z));
  }
  return sum;
}

inline double griewank(const double *x, const double *o, unsigned n) {
  double product = 1;
  for (unsigned i = 0; i < n; i++) product *= std::cos((x[i] - o[i]) / std::sqrt(i + 1.0));
  return 1 + sphere(x, o, n) / 4000 - product;
}

inline double rastrigin(const double *x, const double *o, unsigned n) {
  double sum = 10.0 * n;
  for (unsigned i = 0; i < n; i++) {
    double z = x[i] - o[i];
    sum += z * z - 10 * std::cos(2 * M_PI * z);
  }
  return sum;
}

inline double salomon(const double *x, const double *o, unsigned n) {
  double radius = std::sqrt(sphere(x, o, n));
  return 1 - std::cos(2 * M_PI * radius) + 0.1 * radius;
}

inline const std::map<std::string, Objective> objectives = {
    {"F06", sphere},      {"F07", schwefel12}, {"F08", schwefel220}, {"F09", schwefel221},
    {"F10", schwefel222}, {"F11", ackley},     {"F12", alpine1},     {"F13", csendes},
    {"F14", griewank},    {"F16", rastrigin},  {"F17", salomon}};

// Run is one request and its tally, which stands still once the run is over.
struct Run {
  using Clock = std::chrono::steady_clock;

  std::string algorithm;
  Objective objective;
  unsigned dim, seed, budget;
  double target, cap;
  std::vector<double> lower, upper, optimum, start;

  Clock::time_point began;
  unsigned evals = 0;
  double best = std::numeric_limits<double>::max(), seconds = 0;
  bool over = false;

  bool read(std::istream &in) {
    std::string function;
    if (!(in >> algorithm >> function >> dim >> seed >> budget >> target >> cap)) return false;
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
    best = std::min(best, f);
    // Reading the clock costs more than the sphere does.
    if (++evals == budget || f <= target || (evals % 256 == 0 && elapsed() >= cap)) finish();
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
    std::cout << run.evals << ' ' << run.seconds << ' ' << run.best << ' ' << atStart << std::endl;
  }
  return 0;
}
