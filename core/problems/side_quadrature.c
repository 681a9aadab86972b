#include "core/problems/side_quadrature.h"

#include "core/splines/adaptive.h"

/* The parts that a whole side starts from, in each direction. */
enum { PLANE_CELLS = 2048, SOLID_CELLS = 32, SAMPLES_IN_CELL = 6 };
/* Smooth data are resolved long before this many halvings. */
enum { JUMP_DEPTH = 12 };
/* The evaluations that a piece may take: so many for each of its first ones, and so many for jumps.
 */
enum { MOST_REFINEMENT = 50, PLANE_BUDGET = 100000, SOLID_BUDGET = 20000000 };
static const double tolerance = 1e-11;

typedef struct {
  const sb_side_piece *piece;
  sb_adaptive along[SB_MAX_DIM - 1];
  double xi[SB_MAX_DIM];
  double scale[SB_WALL_VALUES]; /* the reciprocals of the values' typical sizes */
} integration;

double sb_side_resolution(int dim) {
  return 1.0 / (SAMPLES_IN_CELL * (dim == 2 ? PLANE_CELLS : SOLID_CELLS));
}

double sb_side_area_scale(const sb_map *map) {
  return pow(fabs(sb_map_volume_scale(map)), 1 - 1.0 / map->dim);
}

static sb_index cells_of(const sb_side_piece *piece, int i) {
  const double whole = piece->shape->map.dim == 2 ? PLANE_CELLS : SOLID_CELLS;
  return (sb_index)ceil(piece->density * whole * (piece->extent[i].to - piece->extent[i].from) *
                        (1 - 1e-9));
}

/* Replaces the first `size` values by their products with each Lagrange polynomial at t. */
static void spread(const sb_extent *extent, double t, int size, double *values) {
  for (int i = extent->count - 1; i >= 0; i--) {
    double lagrange = 1;
    for (int j = 0; j < extent->count; j++)
      lagrange *= j == i ? 1 : (t - extent->nodes[j]) / (extent->nodes[i] - extent->nodes[j]);
    for (int v = 0; v < size; v++)
      values[i * size + v] = lagrange * values[v];
  }
}

static void at_point(void *context, double t, double *values) {
  integration *in = context;
  const sb_side_piece *piece = in->piece;
  const int side = piece->side;
  double g[SB_WALL_VALUES] = {0};
  sb_map_point point;
  in->xi[sb_side_direction(side, 0)] = t;
  sb_map_evaluate(&piece->shape->map, in->xi, &point);
  piece->problem->side_data(piece->problem, &piece->shape->sides[side], point.x, g);
  /* Nanson: m ds = |det DF| DF⁻ᵀ m̂ dŝ. */
  double area = 0;
  double speed = 0;
  for (int i = 0; i < SB_MAX_DIM; i++) {
    const double normal =
        (side % 2 ? 1 : -1) * fabs(point.determinant) * point.inverse[side / 2][i];
    g[SB_FLUX] += g[i] * normal;
    area += normal * normal;
    speed += g[i] * g[i];
  }
  if (piece->sizes) {
    g[0] = fabs(g[SB_FLUX]);
    g[1] = sqrt(speed * area);
    g[2] = 0;
  }
  for (int v = 0; v < SB_WALL_VALUES; v++)
    values[v] = point.determinant == 0 ? 0 : in->scale[v] * g[v];
  spread(&piece->extent[0], t, SB_WALL_VALUES, values);
}

static void on_line(void *context, double t, double *values) {
  integration *in = context;
  const sb_side_piece *piece = in->piece;
  in->xi[sb_side_direction(piece->side, 1)] = t;
  for (int i = 0; i < in->along[0].count; i++)
    values[i] = 0;
  if (in->along[0].evaluations >= in->along[0].budget)
    return;
  sb_adaptive_integrate(&in->along[0], piece->extent[0].from, piece->extent[0].to,
                        cells_of(piece, 0), values);
  spread(&piece->extent[1], t, in->along[0].count, values);
}

void sb_side_integrate(sb_side_piece *piece, double *moments) {
  const sb_problem *problem = piece->problem;
  const int last = piece->shape->map.dim == 3;
  const double area = sb_side_area_scale(&piece->shape->map);
  integration in = {.piece = piece};
  int count = SB_WALL_VALUES;
  double size = 1;
  int64_t samples = MOST_REFINEMENT;
  in.xi[piece->side / 2] = piece->side % 2;
  for (int v = 0; v < SB_WALL_VALUES; v++)
    in.scale[v] = piece->sizes ? 1 : 1 / (problem->wall_speed * (v == SB_FLUX ? area : 1));
  for (int i = 0; i <= last; i++) {
    count *= piece->extent[i].count;
    size *= piece->extent[i].to - piece->extent[i].from;
    samples *= (int64_t)SAMPLES_IN_CELL * cells_of(piece, i);
    /* The outer rule must not chase the errors of the inner one. */
    in.along[i] = (sb_adaptive){count, i ? on_line : at_point, &in,
                                piece->sizes ? INFINITY : (i ? 100 : 1) * tolerance * size,
                                .budget = INT64_MAX};
  }
  in.along[0].budget = in.along[last].budget = samples + (last ? SOLID_BUDGET : PLANE_BUDGET);
  for (int i = 0; i < count; i++)
    moments[i] = 0;
  sb_adaptive_integrate(&in.along[last], piece->extent[last].from, piece->extent[last].to,
                        cells_of(piece, last), moments);
  for (int i = 0; i < count; i++)
    moments[i] /= in.scale[i % SB_WALL_VALUES];
  piece->jumps = SB_MAX(in.along[0].depth, in.along[last].depth) > JUMP_DEPTH;
  piece->exhausted = in.along[0].evaluations >= in.along[0].budget;
}
