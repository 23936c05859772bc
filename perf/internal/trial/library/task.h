// What a driver may know of a run. The arrays last until the next call of trial_next.
#pragma once

// Stands for NaN and for every larger value, which the peers cannot take.
#define TRIAL_UNDEFINED 1e100

typedef struct {
  int dim, constraints, equalities, budget, seed;
  double equality_tolerance;
  // integer holds 0 or 1, and start is null if the problem has none.
  double *lower, *upper, *integer, *start;
} trial_task;
