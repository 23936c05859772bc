/* The layout that programs built with libampo.so.1 rely on, on 64-bit systems. Add to it, but change nothing. */
#include <ampo.h>

#define AT(field, offset) (offsetof(STRUCT, field) == offset)

#define STRUCT ampo_batch
_Static_assert(AT(count, 0) && AT(dim, 8) && AT(width, 16) && AT(x, 24) && AT(values, 32) && AT(marks, 40) &&
               AT(seconds, 48) && AT(first, 56), "a field has moved");
#undef STRUCT

#define STRUCT ampo_result
_Static_assert(AT(x, 0) && AT(f, 8) && AT(violation, 16) && AT(evals, 24) && AT(iterations, 32) && AT(failures, 40) &&
               AT(seconds, 48) && AT(reason, 56) && AT(warnings, 64) && AT(feasible, 72), "a field has moved");
#undef STRUCT

#define STRUCT ampo_problem
_Static_assert(AT(size, 0) && AT(dim, 8) && AT(lower, 16) && AT(upper, 24) && AT(integer, 32) && AT(log_scale, 40) &&
               AT(objective, 48) && AT(point, 56) && AT(batch, 64) && AT(data, 72) && AT(residual_count, 80) &&
               AT(inequality_count, 88) && AT(equality_count, 96) && AT(equality_tolerance, 104) && AT(formula, 112) &&
               AT(constraint_formulas, 120) && AT(name, 128), "a field has moved");
#undef STRUCT

#define STRUCT ampo_options
_Static_assert(AT(size, 0) && AT(seed, 8) && AT(max_evals, 16) && AT(stall_evals, 24) && AT(time_limit, 32) &&
               AT(target, 40) && AT(start, 48) && AT(start_count, 56) && AT(min_batch, 64) && AT(in_flight, 72) &&
               AT(mode, 80) && AT(skip_failures, 84) && AT(extend, 85) && AT(checkpoint, 88) &&
               AT(checkpoint_every, 96) && AT(history, 104) && AT(known, 112) && AT(observer, 120) &&
               AT(observer_data, 128), "a field has moved");
#undef STRUCT

_Static_assert(AMPO_OK == 0 && AMPO_ERROR_INVALID == 1 && AMPO_ERROR_FAILED == 2 && AMPO_ERROR_NO_VALUE == 3 &&
               AMPO_ERROR_CHECKPOINT == 4 && AMPO_ERROR_FORKED == 5 && AMPO_ERROR_MEMORY == 6 && AMPO_ERROR_INTERNAL == 7 &&
               AMPO_UNMARKED == 0 && AMPO_EVALUATED == 1 && AMPO_FAILED == 2 && AMPO_ADAPTIVE == 0 && AMPO_PAPER == 1,
               "a constant has changed");
