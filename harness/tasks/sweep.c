/* One mesh at many penalties: the work of the spectrum command. */
#include "harness/tasks/tasks.h"

#include "core/assembly/coercivity.h"
#include "core/base/resources.h"
#include "harness/tasks/samples.h"
#include "spectra/critical.h"
#include "spectra/observe.h"
#include "spectra/recommend.h"

typedef struct {
  const json_t *job;
  sb_study *study;
  json_t *rows;
  double critical, critical_residual;
  json_t *critical_status;
  double clock; /* the end of the previous row */
} sweep;

static sb_status put_observation(const sweep *s, const sb_block_pair *blocks, json_t *row) {
  static const char *const fields[] = {"iterations",        "converged",
                                       "residual",          "error_velocity_l2",
                                       "error_velocity_h1", "error_pressure_l2"};
  const sb_solver_options options = job_options(s->job);
  json_t *solve = kept(json_object());
  sb_record record;
  SB_TRY(sb_observe(s->study->current, s->study, blocks, &options, &record));
  SB_TRY(sb_put_solve(solve, &record));
  if (record.stop != SB_CONVERGED)
    put_number(solve, "iterations", NAN);
  for (int i = 0; i < SB_COUNT(fields); i++)
    json_object_set(row, fields[i], json_object_get(solve, fields[i]));
  return sb_solve_outcome(&record, options.tolerance);
}

static sb_status put_ic0(const sweep *s, json_t *row) {
  sb_interval a;
  sb_interval q;
  double residual = sb_number(row, "eig_residual");
  SB_TRY(sb_analyze_ic0(s->study->current, s->study, &a, &q, &residual));
  const double inner = job_options(s->job).inner_tolerance;
  const sb_named_number numbers[] = {
      {"ic0_a_min", a.min},      {"ic0_a_max", a.max}, {"ic0_a_cg_bound", sb_cg_bound(a, inner)},
      {"ic0_q_min", q.min},      {"ic0_q_max", q.max}, {"ic0_q_cg_bound", sb_cg_bound(q, inner)},
      {"eig_residual", residual}};
  return sb_put_numbers(row, numbers, SB_COUNT(numbers));
}

static sb_status analyze(const sweep *s, const char *preconditioner, bool observe, json_t *row) {
  sb_study *study = s->study;
  sb_block_pair blocks;
  sb_analysis analysis;
  SB_TRY(sb_block_pair_create(study->current, study, sb_linear_preconditioner_named(preconditioner),
                              &blocks));
  const sb_status status =
      sb_analyze(study->current, study, &blocks,
                 sb_flag(s->job, "full") ? SB_WHOLE_CHECKED : SB_LIMITS, &analysis);
  analysis.residual = fmax(analysis.residual, s->critical_residual);
  SB_TRY(sb_put_analysis(row, &analysis, job_options(s->job).tolerance));
  SB_TRY(status);
  if (analysis.whole)
    SB_TRY(sb_put(row, "eigenvalues",
                  sb_json_array(analysis.whole, (size_t)study->system.saddle.rows)));
  if (observe)
    SB_TRY(put_observation(s, &blocks, row));
  if (sb_flag(s->job, "ic0"))
    SB_TRY(put_ic0(s, row));
  return status_of(s->critical_status);
}

/* `chosen` is the outcome of moving to the penalty. A row that fails says so, and the sweep goes
 * on. */
static sb_status add_result(sweep *s, const json_t *chosen, const char *preconditioner,
                            const char *role) {
  const sb_sizes sizes = sb_pattern_sizes(&s->study->discretization.space);
  json_t *row = add_row(s->rows);
  SB_TRY(sb_put_spectrum_frame(row, &s->study->discretization.settings, preconditioner, &sizes));
  SB_TRY(sb_put_warnings(row, &s->study->discretization.warnings));
  put_number(row, "cpen_critical", s->critical);
  sb_status status = status_of(chosen);
  if (status == SB_OK || status == SB_NOT_COERCIVE)
    put_flag(row, "coercive", status == SB_OK);
  if (status == SB_OK)
    status = analyze(s, preconditioner, role || sb_flag(s->job, "observe"), row);
  if (role)
    put_text(row, "role", role);
  put_number(row, "seconds", sb_seconds() - s->clock);
  put_number(row, "peak_mb", sb_peak_megabytes());
  s->clock = sb_seconds();
  return sb_put_status(row, status);
}

static const json_t *outcome(sb_status status) {
  json_t *record = kept(json_object());
  (void)sb_put_status(record, status);
  return record;
}

/* The support of the mode's largest coefficient, and an element more on each side. */
static window around_peak(const sb_study *study) {
  const sb_space *space = &study->discretization.space;
  sb_index peak = 0;
  sb_index index[SB_MAX_DIM];
  window view = {0};
  for (sb_index i = 1; i < space->n_p; i++)
    peak = fabs(study->inf_sup_mode[i]) > fabs(study->inf_sup_mode[peak]) ? i : peak;
  sb_field_index(&space->pressure, peak, index);
  for (int i = 0; i < 2; i++) {
    const int d = i ? space->dim - 1 : 0;
    const sb_bspline *basis = &space->axis[d].basis[SB_LOW];
    view.low[i] = basis->knots[SB_MAX(index[d] - 1, 0)];
    view.high[i] = basis->knots[SB_MIN(index[d] + 1, basis->count - 1) + basis->degree + 1];
  }
  view.depth = space->axis[1].basis[SB_LOW].knots[index[1] + (space->degree + 1) / 2];
  return view;
}

static sb_status put_mode(const sweep *s, json_t *record) {
  sb_study *study = s->study;
  sb_evaluator evaluator;
  double *flow = NULL;
  SB_ALLOC(study->current, flow, study->system.saddle.rows);
  memcpy(flow + study->system.n_u, study->inf_sup_mode, (size_t)study->system.n_p * sizeof *flow);
  SB_TRY(sb_evaluator_create(study->current, &study->discretization, flow, &evaluator));
  json_t *mode =
      kept(json_pack("{s:f, s:f, s:i}", "cpen", study->discretization.settings.cpen, "beta0",
                     sqrt(study->schur.min), "dimension", study->discretization.space.dim));
  const window near = around_peak(study);
  put_image(&evaluator, &(window){{0, 0}, {1, 1}, near.depth}, "", mode);
  put_image(&evaluator, &near, "near_", mode);
  json_object_set(record, "mode", mode);
  return SB_OK;
}

static sb_status run_penalties(sweep *s, json_t *record) {
  json_t *penalties = json_object_get(s->job, "penalties");
  double largest = 0;
  FOR_EACH (penalty, penalties)
    if (json_is_string(penalty)) {
      double cpen = NAN;
      SB_TRY(sb_automatic_penalty(s->study->current, &s->study->discretization.settings, &cpen));
      json_array_set_new(penalties, penalty_index, sb_json_number(cpen));
    }
  FOR_EACH (penalty, penalties)
    largest = fmax(largest, sb_json_value(penalty));
  FOR_EACH (penalty, penalties) {
    if (sb_flag(s->job, "progress"))
      say("  [%zu/%zu] C_pen = %g", penalty_index + 1, json_array_size(penalties),
          sb_json_value(penalty));
    const json_t *chosen = outcome(sb_study_choose(s->study, sb_json_value(penalty)));
    FOR_EACH (name, json_object_get(s->job, "solvers"))
      SB_TRY(add_result(s, chosen, json_string_value(name), NULL));
    if (sb_flag(s->job, "mode") && sb_json_value(penalty) == largest && !isnan(s->study->schur.min))
      SB_TRY(put_mode(s, record));
  }
  return SB_OK;
}

static sb_status recommend(sweep *s, const char *preconditioner, json_t *record) {
  const double margin = sb_number(s->job, "margin");
  const double standard = sb_default_cpen(s->study->discretization.settings.degree);
  double cpen = NAN;
  SB_TRY(status_of(s->critical_status));
  SB_TRY(sb_recommend_penalty(s->study, sb_linear_preconditioner_named(preconditioner), s->critical,
                              margin, job_options(s->job).tolerance, &cpen));
  SB_TRY(add_result(s, outcome(sb_study_choose(s->study, standard)), preconditioner, "default"));
  SB_TRY(add_result(s, outcome(sb_study_choose(s->study, cpen)), preconditioner, "recommended"));
  FOR_EACH (row, s->rows)
    if (sb_text_is(row, "solver", preconditioner)) {
      put_number(row, "cpen_recommended", cpen);
      put_number(row, "margin", margin);
    }
  return sb_flag(s->job, "mode") && !json_object_get(record, "mode") && !isnan(s->study->schur.min)
             ? put_mode(s, record)
             : SB_OK;
}

sb_status sweep_task(sb_arena *arena, const json_t *job, json_t *record) {
  sweep s = {job, .rows = kept(json_array()), .critical = NAN, .clock = sb_seconds()};
  sb_settings settings;
  json_object_set(record, "rows", s.rows);
  SB_ALLOC(arena, s.study, 1);
  SB_TRY(job_settings(arena, job, &settings));
  SB_TRY(sb_study_create(arena, &settings, (sb_eigen_method)job_number(job, "method", SB_BY_SIZE),
                         s.study));
  s.critical_status = kept(json_object());
  SB_TRY(sb_put_status(s.critical_status,
                       sb_critical_penalty(s.study, &s.critical, &s.critical_residual)));
  SB_TRY(run_penalties(&s, record));
  FOR_EACH (name, sb_flag(job, "recommend") ? json_object_get(job, "solvers") : NULL)
    SB_TRY(recommend(&s, json_string_value(name), record));
  return SB_OK;
}
