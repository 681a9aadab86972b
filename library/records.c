#include "library/records.h"

/* A stagnating residual below this is put down to rounding, and the solution is still measured. */
static const double highest_floor = 1e-8;

sb_status sb_put_settings(json_t *record, const sb_settings *settings) {
  const sb_named_number numbers[] = {{"degree", settings->degree},
                                     {"elements", settings->elements},
                                     {"cpen", settings->cpen},
                                     {"nu", settings->nu}};
  SB_TRY(sb_put(record, "case", sb_json_text(settings->problem->name)));
  SB_TRY(sb_put_numbers(record, numbers, SB_COUNT(numbers)));
  return sb_put(record, "form", sb_json_text(sb_form_name(settings->form)));
}

static double if_any(int64_t count) {
  return count > 0 ? (double)count : NAN;
}

sb_status sb_put_sizes(json_t *record, const sb_sizes *sizes) {
  const sb_named_number numbers[] = {{"n_u", if_any(sizes->n_u)},
                                     {"n_p", if_any(sizes->n_p)},
                                     {"nnz", if_any(sizes->nnz_a + 2 * sizes->nnz_b)},
                                     {"nnz_a", if_any(sizes->nnz_a)},
                                     {"nnz_q", if_any(sizes->nnz_q)}};
  return sb_put_numbers(record, numbers, SB_COUNT(numbers));
}

sb_status sb_put_status(json_t *record, sb_status status) {
  SB_TRY(sb_put(record, "status", sb_json_text(sb_status_name(status))));
  return sb_put(record, "message", sb_json_text(status == SB_OK ? NULL : sb_error_message()));
}

sb_status sb_put_warnings(json_t *record, const sb_warnings *warnings) {
  return sb_put(record, "warning", sb_json_text(*warnings->text ? warnings->text : NULL));
}

/* Puts the numbers, or nulls under their keys. */
static sb_status put_if(bool known, json_t *record, const sb_named_number *numbers, int count) {
  for (int i = 0; i < count; i++)
    SB_TRY(sb_put(record, numbers[i].key, sb_json_number(known ? numbers[i].value : NAN)));
  return SB_OK;
}

static bool at_floor(const sb_record *solve) {
  return (solve->stop == SB_STAGNATED || solve->stop == SB_STALLED) &&
         solve->residual < highest_floor;
}

sb_status sb_put_solve(json_t *record, const sb_record *solve) {
  static const sb_record none;
  const sb_record *r = solve ? solve : &none;
  const bool converged = solve && r->stop == SB_CONVERGED;
  const sb_named_number work[] = {{"iterations", r->iterations},
                                  {"cycles", r->cycles},
                                  {"inner_mean_a", r->inner_mean_a},
                                  {"inner_mean_q", r->inner_mean_q},
                                  {"residual", r->residual}};
  const sb_named_number norms[] = {{"div_max", r->norms.div_max},
                                   {"velocity_l2", r->norms.solution.velocity_l2},
                                   {"velocity_h1", r->norms.solution.velocity_h1},
                                   {"pressure_l2", r->norms.solution.pressure_l2},
                                   {"error_velocity_l2", r->norms.error.velocity_l2},
                                   {"error_velocity_h1", r->norms.error.velocity_h1},
                                   {"error_pressure_l2", r->norms.error.pressure_l2}};
  const sb_named_number costs[] = {{"nnz_ic_a", if_any(r->fill.ic_a)},
                                   {"nnz_ic_q", if_any(r->fill.ic_q)},
                                   {"nnz_l", if_any(r->fill.l)},
                                   {"nnz_u", if_any(r->fill.u)},
                                   {"assembly_seconds", r->assembly_seconds},
                                   {"setup_seconds", r->setup_seconds},
                                   {"solve_seconds", r->solve_seconds},
                                   {"peak_mb", r->peak_mb}};
  SB_TRY(sb_put_sizes(record, &r->sizes));
  SB_TRY(sb_put(record, "converged", json_boolean(converged)));
  SB_TRY(put_if(solve != NULL, record, work, SB_COUNT(work)));
  SB_TRY(put_if(converged || at_floor(r), record, norms, SB_COUNT(norms)));
  SB_TRY(put_if(solve != NULL, record, costs, SB_COUNT(costs)));
  SB_TRY(sb_put(record, "total_seconds", json_null()));
  return sb_put_warnings(record, &r->warnings);
}

sb_status sb_solve_outcome(const sb_record *solve, double tolerance) {
  if (solve->stop == SB_CONVERGED)
    return SB_OK;
  const char *reason = at_floor(solve)               ? "rounding sets a floor"
                       : solve->stop == SB_STAGNATED ? "the iteration stagnated"
                       : solve->stop == SB_STALLED   ? "the iteration stalled"
                                                     : "the iteration limit was reached";
  return SB_FAIL(SB_NOT_CONVERGED,
                 "%s: the residual is %.2e after %d iterations, above the tolerance %g%s%s", reason,
                 solve->residual, solve->iterations, tolerance, *solve->warnings.text ? "; " : "",
                 solve->warnings.text);
}

sb_status sb_put_analysis(json_t *record, const sb_analysis *analysis, double tolerance) {
  static const sb_analysis none;
  const sb_analysis *a = analysis ? analysis : &none;
  const sb_named_number numbers[] = {
      {"beta0", sqrt(a->schur.min)},
      {"cb", sqrt(a->schur.max)},
      {"gamma_a_min", a->velocity.min},
      {"gamma_a_max", a->velocity.max},
      {"gamma_q_min", a->pressure.min},
      {"gamma_q_max", a->pressure.max},
      {"eig_neg_min", a->limits.negative.min},
      {"eig_neg_max", a->limits.negative.max},
      {"eig_pos_min", a->limits.positive.min},
      {"eig_pos_max", a->limits.positive.max},
      {"bound_neg_min", a->inclusion.negative.min},
      {"bound_neg_max", a->inclusion.negative.max},
      {"bound_pos_min", a->inclusion.positive.min},
      {"bound_pos_max", a->inclusion.positive.max},
      {"iteration_bound",
       analysis ? sb_whole_steps(sb_minres_bound(a->inclusion, tolerance)) : NAN},
      {"eig_residual", a->residual}};
  return put_if(analysis != NULL, record, numbers, SB_COUNT(numbers));
}

sb_status sb_put_spectrum_frame(json_t *record, const sb_settings *settings,
                                const char *preconditioner, const sb_sizes *sizes) {
  const sb_named_number unknown[] = {
      {"coercive", NAN}, {"cpen_critical", NAN}, {"beta0", NAN}, {"beta0_order", NAN}};
  SB_TRY(sb_put_settings(record, settings));
  SB_TRY(sb_put(record, "solver", sb_json_text(preconditioner)));
  SB_TRY(sb_put_sizes(record, sizes));
  SB_TRY(sb_put_numbers(record, unknown, SB_COUNT(unknown)));
  return sb_put_analysis(record, NULL, 0);
}
