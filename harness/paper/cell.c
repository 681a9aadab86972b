#include "harness/paper/cell.h"

#include "core/solvers/solver.h"
#include "harness/solve.h"

static const quantity quantities[] = {
    {"n", FROM_SIZES, COUNT},
    {"n_u", FROM_SIZES, COUNT},
    {"n_p", FROM_SIZES, COUNT},
    {"nnz", FROM_SIZES, COUNT},
    {"nnz_a", FROM_SIZES, COUNT},
    {"nnz_q", FROM_SIZES, COUNT},
    {"error_velocity_h1", FROM_ERRORS, PRINTED_DIGITS},
    {"error_velocity_l2", FROM_ERRORS, PRINTED_DIGITS},
    {"error_pressure_l2", FROM_ERRORS, PRINTED_DIGITS},
    {"order_velocity_h1", FROM_ERRORS, PRINTED_DIGITS, "error_velocity_h1", true},
    {"order_velocity_l2", FROM_ERRORS, PRINTED_DIGITS, "error_velocity_l2", true},
    {"order_pressure_l2", FROM_ERRORS, PRINTED_DIGITS, "error_pressure_l2", true},
    {"iterations", FROM_SOLVE, ITERATIONS},
    {"restart_cycles", FROM_SOLVE, COUNT, "cycles"},
    {"inner_mean_a", FROM_SOLVE, INNER_MEAN},
    {"inner_mean_q", FROM_SOLVE, INNER_MEAN},
    {"nnz_ic_a", FROM_SOLVE, COUNT},
    {"nnz_ic_q", FROM_SOLVE, COUNT},
    {"nnz_l", FROM_SOLVE, INCOMPLETE_FILL},
    {"nnz_u", FROM_SOLVE, INCOMPLETE_FILL},
    {"seconds", FROM_SOLVE, TIME},
    {"setup_seconds", FROM_SOLVE, TIME},
    {"beta0", FROM_CONSTANTS, PRINTED_DIGITS},
    {"order_beta0", FROM_CONSTANTS, PRINTED_DIGITS, "beta0", true},
    {"beta0_squared", FROM_SPECTRUM, PRINTED_DIGITS},
    {"cb_squared", FROM_SPECTRUM, PRINTED_DIGITS},
    {"gamma_q_min", FROM_SPECTRUM, PRINTED_DIGITS},
    {"gamma_q_max", FROM_SPECTRUM, PRINTED_DIGITS},
    {"eig_neg_min", FROM_SPECTRUM, PRINTED_DIGITS},
    {"eig_neg_max", FROM_SPECTRUM, PRINTED_DIGITS},
    {"eig_pos_min", FROM_SPECTRUM, PRINTED_DIGITS},
    {"eig_pos_max", FROM_SPECTRUM, PRINTED_DIGITS}};

const quantity *quantity_named(const char *name) {
  for (int i = 0; i < SB_COUNT(quantities); i++)
    if (strcmp(quantities[i].name, name) == 0)
      return &quantities[i];
  return NULL;
}

static void describe_solve(const cell *c, const char *solver, json_t *job) {
  enum { SHORT_RUN_REPEATS = 5 };
  const double short_run_seconds = 0.015;
  put_text(job, "task", "solve");
  put_text(job, "solver", solver);
  if (sb_solver_named(solver) && sb_solver_uses_inner_tolerance(sb_solver_named(solver)))
    put_number(job, "inner_tol",
               c->inner_tol > 0 ? c->inner_tol : SB_DEFAULT_SOLVER_OPTIONS.inner_tolerance);
  put_number(job, "repeat", SHORT_RUN_REPEATS);
  put_number(job, "repeat_seconds", short_run_seconds);
}

json_t *cell_job(const cell *c) {
  json_t *job = kept(json_pack("{s:s, s:i, s:i}", "case", c->problem, "degree", c->degree,
                               "elements", c->elements));
  put_number(job, "cpen", c->cpen > 0 ? c->cpen : sb_default_cpen(c->degree));
  switch (quantity_named(c->quantity)->source) {
  case FROM_SIZES:
    put_text(job, "task", "sizes");
    break;
  case FROM_ERRORS:
    describe_solve(c, "umfpack", job);
    break;
  case FROM_SOLVE:
    describe_solve(c, c->solver ? c->solver : "ideal", job);
    break;
  case FROM_CONSTANTS:
    put_text(job, "task", "eigenvalues");
    put_text(job, "solver", "ideal");
    break;
  case FROM_SPECTRUM:
    /* The text's γ_Q and Γ_Q are those of the diagonal. */
    put_text(job, "task", "eigenvalues");
    put_text(job, "solver", c->solver ? c->solver : "ideal-diag");
    put_flag(job, "whole", c->elements == SPECTRUM_ELEMENTS);
    break;
  }
  return job;
}

const char *cell_key(const cell *c) {
  return joined(json_text(cell_job(c), true), " ", c->quantity);
}

reading read_job(const plan *p, const json_t *job, const char *field) {
  const json_t *record = plan_record(p, job);
  if (!record || status_of(record) != SB_OK)
    return (reading){NAN, record ? sb_status_name(status_of(record)) : "skipped", record};
  return (reading){strcmp(field, "seconds") == 0 ? solver_seconds(record)
                                                 : sb_number(record, field),
                   NULL, record};
}

reading read_cell(const plan *p, const cell *c, const cell *previous) {
  const quantity *q = quantity_named(c->quantity);
  const char *field = q->field ? q->field : q->name;
  reading here = read_job(p, cell_job(c), field);
  if (!q->is_order || here.mark)
    return here;
  const reading before =
      previous ? read_job(p, cell_job(previous), field) : (reading){.value = NAN};
  if (!previous || before.mark)
    return before;
  const double step = c->elements != previous->elements ? (double)previous->elements / c->elements
                                                        : c->cpen / previous->cpen;
  here.value = log(here.value / before.value) / log(step);
  return here;
}
