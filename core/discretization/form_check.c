#include "core/discretization/form_check.h"

#include "core/discretization/coefficients.h"

enum { SAMPLES = 9 };
/* Files give their points to seven places. */
static const double flat_angle = 1e-5;
static const double same_viscosity = 1e-12;

static bool is_curved(const sb_map *map, int side) {
  const sb_side_point middle = sb_point_on_side(map, side, (const double[]){0.5, 0.5});
  for (int number = 0; number < sb_side_grid_size(map->dim, SAMPLES); number++) {
    double t[SB_MAX_DIM - 1];
    sb_side_grid_point(map->dim, SAMPLES, number, t);
    if (sb_distance(sb_point_on_side(map, side, t).outward, middle.outward) > flat_angle)
      return true;
  }
  return false;
}

static sb_status test_viscosity(const sb_discretization *d, bool *varies) {
  double extremes[] = {-INFINITY, -INFINITY}; /* the largest, and minus the least */
  *varies = false;
  if (!sb_viscosity_varies(&d->settings))
    return SB_OK;
  for (const sb_patch *patch = d->patches; patch < d->patches + d->patch_count; patch++) {
    const sb_coefficient_table *table = sb_table_of(patch, SB_VISCOSITY, SB_INTERIOR);
    for (size_t i = 0; i < table->count; i++) {
      extremes[0] = fmax(extremes[0], table->at[i]);
      extremes[1] = fmax(extremes[1], -table->at[i]);
    }
  }
  SB_TRY(sb_reduce(d->team, SB_LARGEST, SB_COUNT(extremes), extremes));
  *varies = extremes[0] + extremes[1] > same_viscosity * extremes[0];
  return SB_OK;
}

static void warn(sb_discretization *d, const char *cause, const char *place) {
  sb_warn(&d->warnings,
          "with %s%s the laplace form is not Stokes flow; for that, set form = symmetric", cause,
          place);
}

sb_status sb_check_form(sb_discretization *discretization) {
  const sb_domain *domain = sb_domain_of(discretization);
  bool varies = false;
  if (discretization->settings.form != SB_LAPLACE)
    return SB_OK;
  SB_TRY(test_viscosity(discretization, &varies));
  if (varies)
    warn(discretization, "a viscosity that varies", "");
  for (int p = 0; p < domain->count; p++)
    for (int side = 0; side < 2 * domain->dim; side++)
      if (domain->shapes[p].sides[side].kind == SB_SLIP &&
          is_curved(&domain->shapes[p].map, side)) {
        warn(discretization, "slip on the curved ", sb_name_face(domain, (sb_face){p, side}).text);
        return SB_OK;
      }
  return SB_OK;
}
