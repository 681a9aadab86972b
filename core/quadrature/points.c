#include "core/quadrature/points.h"

#include "core/discretization/coefficients.h"

SB_INLINE void find_transform(const int dim, const sb_map_lanes *map, sb_transform *transform) {
  sb_lanes packed[SB_PACKED_GEOMETRY(SB_MAX_DIM)];
  sb_pack_geometry(dim, map, packed);
  sb_unpack_geometry(dim, packed, transform);
}

void sb_quadrature_point_start(const sb_patch *patch, const sb_map_lanes *map,
                               sb_quadrature_point *point) {
  point->at.settings = &patch->settings;
  SB_FOR_DIMENSION(patch->space.dim, find_transform, map, &point->transform);
}

/* Nanson: m ds = |det DF| DF⁻ᵀ m̂ dŝ. */
void sb_move_to_side(const sb_patch *patch, int side, sb_quadrature_point *point) {
  const int dim = SB_MIN(patch->space.dim, SB_MAX_DIM);
  const sb_lanes *across = point->transform.inverse[side / 2];
  sb_lanes length = {0};
  for (int i = 0; i < dim; i++)
    length += across[i] * across[i];
  for (int lane = 0; lane < SB_LANES; lane++)
    length[lane] = sqrt(length[lane]);
  const sb_lanes scale = (side % 2 ? 1.0 : -1.0) / length;
  for (int i = 0; i < SB_MAX_DIM; i++)
    point->at.normal[i] = i < dim ? scale * across[i] : SB_BROADCAST(0);
  point->at.size = patch->space.axis[side / 2].end[side % 2].width / length;
  point->weight *= length;
}

static void read_background(const sb_patch *patch, int side, const sb_gauss_point *point, int lane,
                            sb_point *at) {
  const int dim = SB_MIN(patch->space.dim, SB_MAX_DIM);
  const sb_coefficient_table *table = &patch->background->wind[1 + side];
  const double *next = sb_table_entry(table, point);
  for (int i = 0; i < dim; i++)
    at->wind.value[i][lane] = *next++;
  if (side == SB_INTERIOR && patch->background->conduction.at) {
    const double *conduction = sb_table_entry(&patch->background->conduction, point);
    at->diffusivity[lane] = conduction[0];
    at->heat_source[lane] = conduction[1];
  }
  if (table->width == dim)
    return;
  for (int i = 0; i < dim; i++)
    for (int j = 0; j < dim; j++)
      at->wind.gradient[i][j][lane] = *next++;
}

void sb_gather_side_points(const sb_patch *patch, int side, const sb_gauss_point points[SB_LANES],
                           sb_quadrature_point *point) {
  const int dim = SB_MIN(patch->space.dim, SB_MAX_DIM);
  sb_map_lanes map = {0};
  for (int lane = 0; lane < SB_LANES; lane++) {
    double xi[SB_MAX_DIM];
    sb_map_point single;
    sb_gauss_parameters(&points[lane], xi);
    sb_map_evaluate(&patch->shape->map, xi, &single);
    sb_set_lane(dim, &single, lane, &map);
    for (int i = 0; i < dim; i++)
      for (int j = 0; j < dim; j++)
        map.inverse[i][j][lane] = single.inverse[i][j];
    point->weight[lane] = fabs(single.determinant);
    for (sb_coefficient which = 0; which < SB_COEFFICIENT_COUNT; which++)
      point->at.coefficient[which][lane] = sb_coefficient_at(patch, which, side, &points[lane]);
  }
  if (patch->background) {
    sb_clear_state(&point->at.wind);
    for (int lane = 0; lane < SB_LANES; lane++)
      read_background(patch, side, &points[lane], lane, &point->at);
  }
  sb_quadrature_point_start(patch, &map, point);
  sb_move_to_side(patch, side, point);
}

void sb_batch_start(const sb_patch *patch, const sb_lines *lines, sb_index line, sb_batch *batch) {
  batch->patch = patch;
  batch->lines = lines;
  batch->on_line = sb_lines_point(lines, line, 0);
  batch->first = 0;
  batch->vectors = 0;
  sb_gauss_parameters(&batch->on_line, batch->across);
}

static void read_coefficient(sb_batch *batch, sb_coefficient which) {
  const sb_coefficient_table *table = sb_table_of(batch->patch, which, batch->lines->side);
  if (!table->at) {
    const double constant = sb_coefficient_factor(&batch->patch->settings, which);
    for (int v = 0; v < batch->vectors; v++)
      batch->coefficient[v][which] = SB_BROADCAST(constant);
    return;
  }
  sb_gauss_point point = batch->on_line;
  for (int v = 0; v < batch->vectors; v++)
    for (int lane = 0; lane < SB_LANES; lane++) {
      sb_lines_move(batch->lines, sb_batch_place(batch, v) + lane, &point);
      batch->coefficient[v][which][lane] = table->at[sb_table_place(table, &point)];
    }
}

bool sb_batch_next(sb_batch *batch) {
  const sb_lines *lines = batch->lines;
  batch->first = sb_batch_place(batch, batch->vectors);
  batch->vectors = SB_MIN(SB_MAP_BATCH, lines->length - batch->first) / SB_LANES;
  if (batch->vectors == 0)
    return false;
  sb_map_evaluate_lanes(&batch->patch->shape->map, batch->across, lines->xi + batch->first,
                        batch->vectors, batch->map);
  /* The determinant has one sign throughout a patch. */
  const double across = copysign(sb_weight_across(&batch->on_line), batch->map->determinant[0]);
  for (int v = 0; v < batch->vectors; v++)
    batch->measure[v] =
        across * SB_READ(lines->weight + sb_batch_place(batch, v)) * batch->map[v].determinant;
  for (sb_coefficient which = 0; which < SB_COEFFICIENT_COUNT; which++)
    read_coefficient(batch, which);
  return true;
}

sb_gauss_point sb_batch_lane(const sb_batch *batch, int vector, int lane) {
  sb_gauss_point point = batch->on_line;
  sb_lines_move(batch->lines, sb_batch_place(batch, vector) + lane, &point);
  return point;
}

static void read_batch_background(const sb_batch *batch, int vector, sb_point *at) {
  sb_clear_state(&at->wind);
  for (int lane = 0; lane < SB_LANES; lane++) {
    const sb_gauss_point point = sb_batch_lane(batch, vector, lane);
    read_background(batch->patch, batch->lines->side, &point, lane, at);
  }
}

void sb_batch_point(const sb_batch *batch, int vector, sb_quadrature_point *point) {
  sb_quadrature_point_start(batch->patch, &batch->map[vector], point);
  point->weight = batch->measure[vector];
  for (int which = 0; which < SB_COEFFICIENT_COUNT; which++)
    point->at.coefficient[which] = batch->coefficient[vector][which];
  if (batch->patch->background)
    read_batch_background(batch, vector, &point->at);
  if (batch->lines->side != SB_INTERIOR)
    sb_move_to_side(batch->patch, batch->lines->side, point);
}
