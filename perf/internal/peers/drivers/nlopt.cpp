// Runs NLopt's algorithms with their default parameters.
#include <nlopt.h>

#include <stdexcept>

#include "driver.hpp"

struct Context {
  Run &run;
  nlopt_opt optimizer;
};

static double evaluate(unsigned, const double *x, double *, void *data) {
  auto &[run, optimizer] = *static_cast<Context *>(data);
  double f = run.evaluate(x);
  if (run.over) nlopt_force_stop(optimizer);
  return f;
}

static void solve(Run &run) {
  static const std::map<std::string, nlopt_algorithm> algorithms = {{"esch", NLOPT_GN_ESCH}, {"crs2", NLOPT_GN_CRS2_LM}};
  nlopt_srand(run.seed);
  nlopt_opt optimizer = nlopt_create(algorithms.at(run.algorithm), run.dim);
  Context context{run, optimizer};
  nlopt_set_lower_bounds(optimizer, run.lower.data());
  nlopt_set_upper_bounds(optimizer, run.upper.data());
  nlopt_set_min_objective(optimizer, evaluate, &context);
  nlopt_set_maxeval(optimizer, run.budget);
  double best;
  nlopt_result result = nlopt_optimize(optimizer, run.start.data(), &best);
  nlopt_destroy(optimizer);
  if (result < 0 && !run.over) throw std::runtime_error("NLopt failed with code " + std::to_string(result));
}

int main() { return serve(solve); }
