#include "core/problems/settings.h"

#include "core/problems/rigid.h"

#include <ctype.h>
#include <stdlib.h>

sb_settings sb_default_settings(const sb_problem *problem, int degree, sb_index elements) {
  return (sb_settings){.problem = problem,
                       .degree = degree,
                       .elements = elements,
                       .cpen = sb_default_cpen(degree),
                       .nu = 1,
                       .form = SB_SYMMETRIC_GRADIENT,
                       .grading = 1};
}

const char *sb_viscous_form_name(sb_viscous_form form) {
  return form == SB_SYMMETRIC_GRADIENT ? "symmetric" : "laplace";
}

sb_coefficient_range sb_range_of(sb_coefficient which) {
  static const sb_coefficient_range ranges[SB_COEFFICIENT_COUNT] = {
      [SB_VISCOSITY] = {"viscosity", "positive", SB_MIN_NU, SB_MAX_NU},
      [SB_REACTION] = {"reaction", "0 or more", 0, SB_MAX_REACTION}};
  return ranges[which];
}

double sb_coefficient_factor(const sb_settings *settings, sb_coefficient which) {
  const double factors[SB_COEFFICIENT_COUNT] = {
      [SB_VISCOSITY] = settings->nu, [SB_REACTION] = settings->reaction};
  return factors[which];
}

double sb_heated_coefficient(const sb_settings *settings, sb_coefficient which,
                             const double x[SB_MAX_DIM], double temperature) {
  const sb_problem *problem = settings->problem;
  const double factor = sb_coefficient_factor(settings, which);
  return problem->variation[which] ? factor * problem->variation[which](problem, x, temperature)
                                   : factor;
}

double sb_coefficient_value(const sb_settings *settings, sb_coefficient which,
                            const double x[SB_MAX_DIM]) {
  return sb_heated_coefficient(settings, which, x, sb_initial_temperature(settings->problem, x));
}

sb_status sb_read_mesh(const char *text, sb_settings *settings) {
  const char *here = text;
  int count = 0;
  settings->by_direction[SB_MAX_DIM - 1] = 0;
  while (count < SB_MAX_DIM && isdigit((unsigned char)*here)) {
    char *end = NULL;
    const long long value = strtoll(here, &end, 10);
    if (value < 1 || value > SB_INDEX_MAX)
      break;
    settings->by_direction[count++] = (sb_index)value;
    if (!*end && count > 1)
      return SB_OK;
    here = end + (tolower((unsigned char)*end) == 'x');
  }
  return SB_FAIL(SB_BAD_INPUT,
                 "'%.40s' is no mesh; write the elements by direction, as 64x8 or 16x8x4", text);
}

sb_status sb_check_settings(const sb_settings *settings) {
  const sb_domain *domain = &settings->problem->domain;
  if (!(settings->nu >= SB_MIN_NU && settings->nu <= SB_MAX_NU))
    return SB_FAIL(SB_BAD_INPUT, "the viscosity must be %g to %g, not %g", SB_MIN_NU, SB_MAX_NU,
                   settings->nu);
  if (!(settings->reaction >= 0 && settings->reaction <= SB_MAX_REACTION))
    return SB_FAIL(SB_BAD_INPUT, "the reaction must be 0 to %g, not %g", SB_MAX_REACTION,
                   settings->reaction);
  if (!(settings->density >= 0 && settings->density <= SB_MAX_DENSITY))
    return SB_FAIL(SB_BAD_INPUT, "the density must be 0 to %g, not %g", SB_MAX_DENSITY,
                   settings->density);
  if (!(settings->cpen >= 0 && settings->cpen <= SB_MAX_CPEN))
    return SB_FAIL(SB_BAD_INPUT, "the penalty must be 0 to %g, not %g", SB_MAX_CPEN,
                   settings->cpen);
  if (!(settings->grading >= 1 && settings->grading <= SB_MAX_GRADING))
    return SB_FAIL(SB_BAD_INPUT, "the grading must be 1 to %g, not %g", SB_MAX_GRADING,
                   settings->grading);
  if (settings->by_direction[0] && domain->count > 1)
    return SB_FAIL(SB_BAD_INPUT,
                   "elements by direction need one patch, but %s has %d; give one number",
                   settings->problem->name, domain->count);
  if (settings->by_direction[0] && (settings->by_direction[2] > 0) != (domain->dim == 3))
    return SB_FAIL(SB_BAD_INPUT, "%s has %d directions, so its mesh is one number or %d",
                   settings->problem->name, domain->dim, domain->dim);
  /* A reaction holds the flow. Where one that varies does so is found on the mesh. */
  if (settings->reaction == 0)
    for (int piece = 0; piece < domain->pieces; piece++)
      SB_TRY(sb_check_held(domain, piece, settings->form == SB_SYMMETRIC_GRADIENT));
  return SB_OK;
}
