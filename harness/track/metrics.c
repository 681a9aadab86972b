#include "harness/track/metrics.h"

#include <math.h>
#include <stddef.h>

const timed_phase timed_phases[] = {{"assembly", "assembly_seconds"}, {"setup", "setup_seconds"},
                                    {"solve", "solve_seconds"},       {"total", "seconds"},
                                    {"product", "product_seconds"},   {"ic0", "ic0_seconds"},
                                    {"vectors", "vectors_seconds"},   {NULL}};

/* The allowances cover what a change of rounding does: see docs/tracking.md. */
const metric metrics[] = {{"n_u"},
                          {"n_p"},
                          {"nnz"},
                          {"nnz_ic_a"},
                          {"nnz_ic_q"},
                          {"nnz_l", 0.01},
                          {"nnz_u", 0.01},
                          {"iterations", 0.04, 2},
                          {"inner_mean_a", 0.04},
                          {"inner_mean_q", 0.04},
                          {"velocity_l2", 1e-6},
                          {"velocity_h1", 1e-6},
                          {"pressure_l2", 1e-6},
                          {"error_velocity_l2", 0.01, 1e-11},
                          {"error_velocity_h1", 0.01, 1e-11},
                          {"error_pressure_l2", 0.01, 1e-11},
                          {"cpen_critical", 1e-6},
                          {"beta0", 1e-6},
                          {"cb", 1e-6},
                          {"eig_neg_min", 1e-6},
                          {"eig_neg_max", 1e-6},
                          {"eig_pos_min", 1e-6},
                          {"eig_pos_max", 1e-6},
                          {"peak_mb", 0.15, 20, true},
                          {"residual", 0, INFINITY},
                          {"div_max", 0, INFINITY},
                          {NULL}};

bool metric_changed(const metric *m, double before, double now) {
  if (isnan(before))
    return false;
  return !((m->only_growth ? now - before : fabs(now - before)) <=
           fmax(m->relative * fabs(before), m->absolute));
}
