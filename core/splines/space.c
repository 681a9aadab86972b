#include "core/splines/space.h"

/* `raised` is the direction of degree k+1, or −1 for the pressure. */
static sb_field make_field(const sb_space *space, int raised, sb_normal_trace trace,
                           sb_index offset) {
  sb_field field = {.count = 1, .offset = offset};
  for (int d = 0; d < SB_MAX_DIM; d++) {
    field.basis[d] = d == raised ? SB_HIGH : SB_LOW;
    field.begin[d] = d == raised && trace == SB_NORMAL_FIXED;
    field.size[d] = space->axis[d].basis[field.basis[d]].count - 2 * field.begin[d];
    field.count *= field.size[d];
  }
  return field;
}

sb_status sb_space_create(sb_arena *arena, const sb_mesh *mesh, sb_normal_trace trace,
                          sb_space *space) {
  const int dim = mesh->dim;
  const int degree = mesh->degree;
  const sb_index elements = mesh->elements;
  if (dim < 2 || dim > SB_MAX_DIM)
    return SB_FAIL(SB_BAD_INPUT, "the dimension must be 2 or 3, not %d", dim);
  if (degree < 1 || degree > SB_MAX_DEGREE)
    return SB_FAIL(SB_BAD_INPUT, "the degree must be 1 to %d, not %d", SB_MAX_DEGREE, degree);
  if (elements < 1)
    return SB_FAIL(SB_BAD_INPUT, "the mesh needs at least one element, not %d", elements);
  if (mesh->points < degree + 2 || mesh->points > SB_MAX_ORDER)
    return SB_FAIL(SB_BAD_INPUT, "the Gauss rule must have %d to %d points, not %d", degree + 2,
                   SB_MAX_ORDER, mesh->points);
  double unknowns = dim + 1;
  for (int d = 0; d < dim; d++)
    unknowns *= ((double)elements + degree) * (mesh->breaks[d].count + 1) + 1;
  if (unknowns > SB_INDEX_MAX)
    return SB_FAIL(SB_TOO_LARGE, "%.3g unknowns are too many for the 32-bit index type", unknowns);

  *space = (sb_space){.dim = dim, .degree = degree};
  for (int d = 0; d < SB_MAX_DIM; d++)
    SB_TRY(d < dim ? sb_axis_create(arena, mesh, d, &space->axis[d])
                   : sb_axis_create_unused(arena, &space->axis[d]));
  for (int c = 0; c < dim; c++) {
    space->velocity[c] = make_field(space, c, trace, space->n_u);
    space->n_u += space->velocity[c].count;
  }
  space->pressure = make_field(space, -1, trace, 0);
  space->n_p = space->pressure.count;
  return SB_OK;
}

sb_space sb_space_layers(const sb_space *space, sb_index begin, sb_index end) {
  const int last = space->dim - 1;
  sb_space part = *space;
  part.n_u = 0;
  for (int f = 0; f <= space->dim; f++) {
    sb_field *field = f < space->dim ? &part.velocity[f] : &part.pressure;
    const sb_index stop = SB_MIN(end, field->begin[last] + field->size[last]);
    field->begin[last] = SB_MAX(begin, field->begin[last]);
    field->size[last] = SB_MAX(stop - field->begin[last], 0);
    field->count = field->size[0] * field->size[1] * field->size[2];
    field->offset = f < space->dim ? part.n_u : 0;
    part.n_u += f < space->dim ? field->count : 0;
  }
  part.n_p = part.pressure.count;
  return part;
}

sb_index sb_region_halves(const sb_region *region, sb_region halves[2]) {
  int longest = 0;
  for (int d = 1; d < SB_MAX_DIM; d++)
    if (region->end[d] - region->begin[d] > region->end[longest] - region->begin[longest])
      longest = d;
  halves[0] = halves[1] = *region;
  halves[0].end[longest] = halves[1].begin[longest] =
      (region->begin[longest] + region->end[longest]) / 2;
  return region->end[longest] - region->begin[longest];
}

static void clip_field(const sb_axis *axis, int d, sb_index begin, sb_index end, sb_support support,
                       sb_field *field) {
  const int order = axis->basis[field->basis[d]].degree + 1;
  sb_index low = axis->gauss[begin].first;
  sb_index high = axis->gauss[end - 1].first + order;
  if (support == SB_LIVING_ONLY_THERE) {
    low = begin > 0 ? axis->gauss[begin - 1].first + order : low;
    high = end < axis->elements ? axis->gauss[end].first : high;
  }
  high = SB_MIN(high, field->begin[d] + field->size[d]);
  field->begin[d] = SB_MAX(low, field->begin[d]);
  field->size[d] = SB_MAX(high - field->begin[d], 0);
}

sb_space sb_space_region(const sb_space *space, const sb_region *region, sb_support support) {
  sb_space part = *space;
  part.n_u = 0;
  SB_ASSUME(space->dim <= SB_MAX_DIM);
  for (int f = 0; f <= space->dim; f++) {
    sb_field *field = f < space->dim ? &part.velocity[f] : &part.pressure;
    for (int d = 0; d < space->dim; d++)
      clip_field(&space->axis[d], d, region->begin[d], region->end[d], support, field);
    field->count = field->size[0] * field->size[1] * field->size[2];
    field->offset = f < space->dim ? part.n_u : 0;
    part.n_u += f < space->dim ? field->count : 0;
  }
  part.n_p = part.pressure.count;
  for (int d = 0; d < space->dim; d++) {
    part.axis[d].gauss += region->begin[d];
    part.axis[d].elements = region->end[d] - region->begin[d];
    part.cut[2 * d] = space->cut[2 * d] || region->begin[d] > 0;
    part.cut[2 * d + 1] = space->cut[2 * d + 1] || region->end[d] < space->axis[d].elements;
  }
  return part;
}

double sb_pressure_integral(const sb_space *space, sb_index position) {
  sb_index index[SB_MAX_DIM];
  double product = 1;
  SB_ASSUME(space->dim <= SB_MAX_DIM);

  sb_field_index(&space->pressure, position, index);
  for (int d = 0; d < space->dim; d++)
    product *= sb_bspline_integral(&space->axis[d].basis[SB_LOW], index[d]);
  return product;
}

sb_field sb_stream_field(const sb_space *space) {
  sb_field field = {{SB_HIGH, SB_HIGH, SB_LOW},
                    {1, 1, 0},
                    {space->velocity[0].size[0], space->velocity[1].size[1], 1}};
  field.count = field.size[0] * field.size[1];
  return field;
}
