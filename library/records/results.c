#include "library/records/results.h"

#include "core/solvers/accuracy.h"
#include "plots/json_builder.h"
#include <string.h>

sb_status sb_copy_text(sb_arena *arena, const char *text, const char **copy) {
  char *own = NULL;
  SB_ALLOC(arena, own, strlen(text) + 1);
  *copy = memcpy(own, text, strlen(text) + 1);
  return SB_OK;
}

sb_status sb_copy_numbers(sb_arena *arena, const double *values, size_t count, sb_numbers *copy) {
  double *own = NULL;
  SB_ALLOC(arena, own, count);
  *copy = (sb_numbers){count, memcpy(own, values, count * sizeof *own)};
  return SB_OK;
}

sb_status sb_put_settings(sb_arena *arena, sb_record *record, const sb_settings *settings) {
  record->degree = settings->degree;
  record->elements = settings->elements;
  record->cpen = settings->cpen;
  record->nu = settings->nu;
  record->reaction = settings->reaction;
  record->density = settings->density;
  record->form = settings->form;
  const sb_index *counts = settings->by_direction;
  char mesh[SB_MESSAGE_SIZE];
  (void)snprintf(mesh, sizeof mesh, "%dx%d%s%.0d", counts[0], counts[1], counts[2] ? "x" : "",
                 counts[2]);
  if (counts[0])
    SB_TRY(sb_copy_text(arena, mesh, &record->mesh));
  record->patches = settings->problem->domain.count;
  record->grading = settings->grading > 1 ? settings->grading : record->grading;
  record->parameters = (sb_parameters){0};
  for (int i = 0; i < settings->problem->parameters.count; i++) {
    const sb_parameter *parameter = &settings->problem->parameters.at[i];
    SB_TRY(sb_set_parameter(arena, parameter->name, parameter->value, &record->parameters));
  }
  return sb_copy_text(arena, settings->problem->name, &record->case_name);
}

static int64_t if_any(int64_t count) {
  return count > 0 ? count : SB_NONE;
}

void sb_put_sizes(sb_record *record, const sb_sizes *sizes) {
  record->n_u = if_any(sizes->n_u);
  record->n_p = if_any(sizes->n_p);
  record->nnz = sizes->nnz_a > 0 ? sizes->nnz_a + 2 * sizes->nnz_b : SB_NONE;
  record->nnz_a = if_any(sizes->nnz_a);
  record->nnz_q = if_any(sizes->nnz_q);
}

sb_status sb_put_warnings(sb_arena *arena, sb_record *record, const sb_warnings *warnings) {
  return *warnings->text ? sb_copy_text(arena, warnings->text, &record->warning) : SB_OK;
}

sb_status sb_put_status(sb_arena *arena, sb_record *record, sb_status status) {
  record->status = status;
  record->message = NULL;
  if (status != SB_OK)
    SB_TRY(sb_copy_text(arena, sb_error_message(), &record->message));
  return status;
}

static bool is_measured(const sb_report *solve) {
  return solve->stop == SB_CONVERGED || sb_stopped_at_floor(solve);
}

void sb_put_observation(sb_record *record, const sb_report *solve) {
  record->converged = solve->stop == SB_CONVERGED;
  record->iterations = record->converged ? solve->iterations : SB_NONE;
  record->residual = solve->residual;
  if (is_measured(solve)) {
    record->error_velocity_l2 = solve->norms.error.velocity_l2;
    record->error_velocity_h1 = solve->norms.error.velocity_h1;
    record->error_pressure_l2 = solve->norms.error.pressure_l2;
  }
}

static sb_status put_parts(sb_arena *arena, sb_record *record, const sb_report *solve) {
  if (solve->part_count > 0)
    SB_TRY(sb_json_adopt(arena, record->parts = json_array()));
  for (const sb_part_report *p = solve->parts; p && p < solve->parts + solve->part_count; p++)
    if (json_array_append_new(
            record->parts,
            json_pack("{s:o, s:s, s:i, s:I, s:o, s:f, s:f}", "part", sb_json_text(p->name), "on",
                      sb_target_name(p->target), "depth", p->depth, "calls", (json_int_t)p->calls,
                      "steps", sb_json_number(p->steps < 0 ? NAN : (double)p->steps),
                      "setup_seconds", p->setup_seconds, "apply_seconds", p->apply_seconds)) != 0)
      return SB_FAIL(SB_NO_MEMORY, "out of memory for a record");
  return SB_OK;
}

static sb_status put_boundaries(sb_arena *arena, sb_record *record,
                                const sb_boundaries *boundaries) {
  sb_json_builder builder = {.arena = arena};
  record->boundaries = sb_builder_keep(&builder, json_array());
  for (int i = 0; i < boundaries->count; i++) {
    const sb_side_integrals *s = &boundaries->at[i].sums;
    const sb_named_number numbers[] = {{"area", s->area},
                                       {"flux", s->flux},
                                       {"mean_pressure", s->pressure / s->area},
                                       {"force_x", s->force[0]},
                                       {"force_y", s->force[1]},
                                       {"force_z", s->force[2]},
                                       {"torque_x", s->torque[0]},
                                       {"torque_y", s->torque[1]},
                                       {"torque_z", s->torque[2]},
                                       {"heat_flux", s->heat_flux}};
    json_t *row =
        sb_builder_append(&builder, record->boundaries,
                          json_pack("{s:o}", "name", sb_json_text(boundaries->at[i].name)));
    SB_TRY(builder.status);
    SB_TRY(sb_put_numbers(row, numbers, SB_COUNT(numbers)));
  }
  return builder.status;
}

sb_status sb_put_probes(sb_arena *arena, sb_record *record, int dim, size_t count,
                        const sb_probe *probes) {
  sb_json_builder builder = {.arena = arena};
  record->probes = sb_builder_keep(&builder, json_array());
  for (const sb_probe *p = probes; p < probes + count; p++)
    sb_builder_append(&builder, record->probes,
                      json_pack("{s:o, s:o, s:o, s:o}", "point", sb_json_array(p->x, (size_t)dim),
                                "velocity", sb_json_array(p->velocity, (size_t)dim), "pressure",
                                sb_json_number(p->pressure), "temperature",
                                sb_json_number(p->temperature)));
  return builder.status;
}

sb_status sb_put_solve(sb_arena *arena, sb_record *record, const sb_report *solve) {
  sb_put_sizes(record, &solve->sizes);
  SB_TRY(sb_put_warnings(arena, record, &solve->warnings));
  if (solve->recipe)
    SB_TRY(sb_copy_text(arena, solve->recipe, &record->recipe));
  record->converged = false;
  if (!solve->history)
    return SB_OK;
  sb_put_observation(record, solve);
  record->iterations = solve->iterations;
  record->cycles = solve->cycles;
  record->inner_mean_a = solve->inner_mean_a;
  record->inner_mean_q = solve->inner_mean_q;
  if (is_measured(solve)) {
    record->force_x = solve->norms.boundaries.body.force[0];
    record->force_y = solve->norms.boundaries.body.force[1];
    record->force_z = solve->norms.boundaries.body.force[2];
    record->torque_z = solve->norms.boundaries.body.torque[2];
    SB_TRY(put_boundaries(arena, record, &solve->norms.boundaries));
    record->div_max = solve->norms.div_max;
    record->velocity_l2 = solve->norms.solution.velocity_l2;
    record->velocity_h1 = solve->norms.solution.velocity_h1;
    record->pressure_l2 = solve->norms.solution.pressure_l2;
  }
  record->nnz_ic_a = if_any(solve->fill.ic_a);
  record->nnz_ic_q = if_any(solve->fill.ic_q);
  record->nnz_l = if_any(solve->fill.l);
  record->nnz_u = if_any(solve->fill.u);
  record->assembly_seconds = solve->assembly_seconds;
  record->setup_seconds = solve->setup_seconds;
  record->solve_seconds = solve->solve_seconds;
  record->peak_mb = solve->peak_mb;
  SB_TRY(sb_copy_numbers(arena, solve->history, (size_t)solve->iterations + 1, &record->history));
  if (solve->heat.unknowns > 0) {
    record->n_t = solve->heat.unknowns;
    record->heat_solves = solve->heat.solves;
    record->heat_iterations = solve->heat.iterations;
    record->heat_seconds = solve->heat.seconds;
  }
  if (solve->nonlinear_history) {
    record->nonlinear_iterations = solve->nonlinear_iterations;
    SB_TRY(sb_copy_numbers(arena, solve->nonlinear_history, (size_t)solve->nonlinear_iterations + 1,
                           &record->nonlinear_history));
  }
  return put_parts(arena, record, solve);
}

sb_status sb_solve_outcome(const sb_report *solve, double tolerance) {
  if (solve->stop == SB_CONVERGED)
    return SB_OK;
  if (*solve->diagnosis.text)
    return SB_FAIL(SB_NOT_CONVERGED, "%s", solve->diagnosis.text);
  const char *reason = sb_stopped_at_floor(solve)    ? "rounding sets a floor"
                       : solve->stop == SB_STAGNATED ? "the iteration stagnated"
                       : solve->stop == SB_STALLED   ? "the iteration stalled"
                                                     : "the iteration limit was reached";
  return SB_FAIL(SB_NOT_CONVERGED,
                 "%s: the residual is %.2e after %d iterations, above the tolerance %g%s%s", reason,
                 solve->residual, solve->iterations, tolerance, *solve->warnings.text ? "; " : "",
                 solve->warnings.text);
}

sb_status sb_read_recipe(sb_arena *arena, sb_record *record, sb_recipe_context context,
                         const sb_recipe **recipe) {
  SB_TRY(sb_recipe_parse(arena, record->solver, &context, recipe));
  record->inner_tol = context.used_inner_tolerance ? context.inner_tolerance : NAN;
  return sb_recipe_text(arena, context.linear ? sb_preconditioner_of(*recipe) : *recipe,
                        &record->recipe);
}
