#include "harness/paper/cell.h"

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

static void describe_solve(const cell *c, const char *solver, job *j) {
  enum { SHORT_RUN_REPEATS = 5 };
  const double short_run_seconds = 0.015;
  sb_recipe_context context = {0};
  const sb_recipe *recipe = NULL;
  j->task = SOLVE_TASK;
  j->solver = solver;
  if (sb_recipe_parse(program_arena(), solver, &context, &recipe) == SB_OK &&
      context.used_inner_tolerance)
    j->inner_tol = c->inner_tol > 0 ? c->inner_tol : SB_DEFAULT_INNER_TOLERANCE;
  j->repeat = SHORT_RUN_REPEATS;
  j->repeat_seconds = short_run_seconds;
}

job cell_job(const cell *c) {
  job j = new_job(EIGENVALUES_TASK, c->problem, c->degree, c->elements);
  j.cpen = c->cpen > 0 ? c->cpen : sb_default_cpen(c->degree);
  switch (quantity_named(c->quantity)->source) {
  case FROM_SIZES:
    j.task = SIZES_TASK;
    break;
  case FROM_ERRORS:
    describe_solve(c, "umfpack", &j);
    break;
  case FROM_SOLVE:
    describe_solve(c, c->solver ? c->solver : "ideal", &j);
    break;
  case FROM_CONSTANTS:
    j.solver = "ideal";
    break;
  case FROM_SPECTRUM:
    /* The text's γ_Q and Γ_Q are those of the diagonal. */
    j.solver = c->solver ? c->solver : "ideal-diag";
    j.full = c->elements == SPECTRUM_ELEMENTS;
    break;
  }
  return j;
}

const char *cell_key(const cell *c) {
  const job j = cell_job(c);
  return joined(job_key(&j), " ", c->quantity);
}

static reading read_field(const plan *p, const cell *c, const char *field) {
  const job j = cell_job(c);
  const sb_record *record = plan_record(p, &j);
  if (!record || record->status != SB_OK)
    return (reading){NAN, record ? sb_status_name(sb_record_status(record)) : "skipped", record};
  return (reading){strcmp(field, "seconds") == 0 ? solver_seconds(record)
                                                 : sb_record_number(record, field),
                   NULL, record};
}

reading read_cell(const plan *p, const cell *c, const cell *previous) {
  const quantity *q = quantity_named(c->quantity);
  const char *field = q->field ? q->field : q->name;
  reading here = read_field(p, c, field);
  if (!q->is_order || here.mark)
    return here;
  const reading before = previous ? read_field(p, previous, field) : (reading){.value = NAN};
  if (!previous || before.mark)
    return before;
  const double step = c->elements != previous->elements ? (double)previous->elements / c->elements
                                                        : c->cpen / previous->cpen;
  here.value = log(here.value / before.value) / log(step);
  return here;
}
