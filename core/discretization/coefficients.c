#include "core/discretization/coefficients.h"

#include "core/base/resources.h"
#include "core/splines/lines.h"

/* Of the patch's thickness. A file's points can be off by a hundredth of this. */
static const double depth = 1e-5;

/* From two points just inside, extrapolated in the logarithm. */
static double limit_on_side(const sb_patch *patch, sb_coefficient which, int side,
                            const sb_map_point *point) {
  const double step = fmin(depth, patch->space.axis[side / 2].end[side % 2].width / 100);
  const double inwards = side % 2 ? -step : step;
  double values[2];
  for (int j = 0; j < 2; j++) {
    double x[SB_MAX_DIM];
    for (int i = 0; i < SB_MAX_DIM; i++)
      x[i] = point->x[i] + inwards * (j + 1) * point->jacobian[i][side / 2];
    values[j] = sb_coefficient_value(&patch->settings, which, x);
  }
  const bool smooth = fabs(values[0] - values[1]) < values[0] / 2;
  return smooth ? values[0] * (values[0] / values[1]) : values[0];
}

/* What some points have shown. */
typedef struct {
  double logarithm, volume; /* integrals */
  bool failed;
  double value, x[SB_MAX_DIM]; /* of the first failure */
} findings;

static findings tabulate_line(const sb_patch *patch, sb_coefficient which, const sb_lines *lines,
                              sb_index line) {
  const sb_coefficient_table *table = sb_table_of(patch, which, lines->side);
  const sb_coefficient_range range = sb_range_of(which);
  sb_gauss_point point = sb_lines_point(lines, line, 0);
  double *value = table->at + sb_table_place(table, &point);
  double xi[SB_MAX_DIM];
  findings f = {0};
  sb_gauss_parameters(&point, xi);
  for (sb_index e = 0; e < lines->elements[0]; e++) {
    const sb_axis_sample *sample = &lines->samples[0][e];
    sb_map_point mapped[SB_MAX_ORDER];
    sb_map_evaluate_line(&patch->shape->map, xi, sample->xi, sample->count, mapped);
    for (int q = 0; q < sample->count; q++, value++) {
      const double *x = mapped[q].x;
      *value = lines->side == SB_INTERIOR ? sb_coefficient_value(&patch->settings, which, x)
                                          : limit_on_side(patch, which, lines->side, &mapped[q]);
      if (!(*value >= range.least && *value <= range.most))
        return (findings){.failed = true, .value = *value, .x = {x[0], x[1], x[2]}};
      const double weight =
          sample->weight[q] * sb_weight_across(&point) * fabs(mapped[q].determinant);
      f.logarithm += weight * log(*value);
      f.volume += weight;
    }
  }
  return f;
}

static sb_status create_table(sb_arena *arena, const sb_lines *lines, sb_coefficient_table *table) {
  table->count = 1;
  for (int d = 0; d < SB_MAX_DIM; d++) {
    table->stride[d] = table->count;
    table->count *= (size_t)lines->elements[d] * lines->samples[d]->count;
  }
  if (lines->side == SB_INTERIOR)
    SB_TRY(sb_memory_require(8.0 * (double)table->count, "a coefficient at the quadrature points"));
  SB_ALLOC(arena, table->at, table->count);
  return SB_OK;
}

static sb_status tabulate(sb_arena *arena, sb_patch *patch, sb_coefficient which, int side,
                          findings *total) {
  const sb_coefficient_range range = sb_range_of(which);
  sb_arena *scratch = NULL;
  sb_lines lines;
  findings *found = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_lines_create(scratch, &patch->space, side, &lines));
  SB_TRY(create_table(arena, &lines, &patch->tables[which][1 + side]));
  SB_ALLOC(scratch, found, lines.count);
#pragma omp parallel for schedule(static)
  for (sb_index line = 0; line < lines.count; line++)
    found[line] = tabulate_line(patch, which, &lines, line);
  for (const findings *f = found; f < found + lines.count; f++) {
    if (f->failed)
      return SB_FAIL(SB_BAD_INPUT,
                     "the %s is %g at (%.4g, %.4g, %.4g); it must be %s, from %g to %g", range.name,
                     f->value, f->x[0], f->x[1], f->x[2], range.sign, range.least, range.most);
    total->logarithm += f->logarithm;
    total->volume += f->volume;
  }
  sb_arena_free(scratch);
  return SB_OK;
}

static sb_status tabulate_everywhere(sb_arena *arena, sb_discretization *d, sb_coefficient which,
                                     double *geometric_mean) {
  findings inside = {0};
  findings on_sides = {0};
  for (sb_patch *patch = d->patches; patch < d->patches + d->patch_count; patch++) {
    SB_TRY(tabulate(arena, patch, which, SB_INTERIOR, &inside));
    for (int side = 0; side < 2 * d->dim; side++)
      SB_TRY(tabulate(arena, patch, which, side, &on_sides));
  }
  *geometric_mean = exp(inside.logarithm / inside.volume);
  return SB_OK;
}

sb_status sb_tabulate_coefficients(sb_arena *arena, sb_discretization *discretization) {
  const sb_settings *settings = &discretization->settings;
  double mean[SB_COEFFICIENT_COUNT];
  for (sb_coefficient which = 0; which < SB_COEFFICIENT_COUNT; which++) {
    mean[which] = sb_coefficient_factor(settings, which);
    if (settings->problem->variation[which])
      SB_TRY(tabulate_everywhere(arena, discretization, which, &mean[which]));
  }
  discretization->typical_nu = mean[SB_VISCOSITY];
  return SB_OK;
}
