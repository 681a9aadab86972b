#include "core/assembly/discretization.h"
#include "core/assembly/force_check.h"
#include "core/assembly/normal_flow.h"
#include "core/assembly/wall_data.h"

sb_settings sb_default_settings(const sb_problem *problem, int degree, sb_index elements) {
  return (sb_settings){problem, degree, elements, sb_default_cpen(degree), 1, SB_SYMMETRIC};
}

const char *sb_form_name(sb_form form) {
  return form == SB_SYMMETRIC ? "symmetric" : "laplace";
}

sb_status sb_discretize_spaces(sb_arena *arena, const sb_settings *settings, sb_normal_trace trace,
                               sb_discretization *discretization) {
  if (!(settings->nu >= SB_MIN_NU && settings->nu <= SB_MAX_NU))
    return SB_FAIL(SB_BAD_INPUT, "the viscosity must be %g to %g, not %g", SB_MIN_NU, SB_MAX_NU,
                   settings->nu);
  if (!(settings->cpen >= 0 && settings->cpen <= SB_MAX_CPEN))
    return SB_FAIL(SB_BAD_INPUT, "the penalty must be 0 to %g, not %g", SB_MAX_CPEN,
                   settings->cpen);
  *discretization = (sb_discretization){*settings, .warnings = settings->problem->warnings};
  const sb_map *map = &settings->problem->map;
  const sb_mesh mesh = {map->dim,
                        settings->degree,
                        settings->elements,
                        settings->degree + 2 + settings->extra_points,
                        {map->breaks[0], map->breaks[1], map->breaks[2]}};
  return sb_space_create(arena, &mesh, trace, &discretization->space);
}

sb_status sb_discretize(sb_arena *arena, const sb_settings *settings,
                        sb_discretization *discretization) {
  const sb_problem *problem = settings->problem;
  SB_TRY(sb_discretize_spaces(arena, settings, SB_NORMAL_FIXED, discretization));
  if (problem->force_may_be_rough)
    sb_check_force(discretization);
  if (problem->wall_speed > 0)
    SB_TRY(sb_fit_wall_data(arena, discretization));
  return problem->flows_through_walls ? sb_project_normal_flow(arena, discretization) : SB_OK;
}
