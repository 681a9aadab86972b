#include "core/geometry/nurbs.h"

#include "core/splines/sides.h"

enum { COORDINATES = SB_MAX_DIM + 1, DERIVATIVES = 3 };

/* A point's homogeneous coordinates, as one vector. */
typedef double homogeneous
    __attribute__((vector_size(COORDINATES * sizeof(double)), aligned(sizeof(double)), may_alias));

/* The derivatives across a line, as orders in the two other directions. */
enum { PLAIN, D1, D2, D11, D12, D22, VARIANTS, UP_TO_FIRST = D2 + 1 };
static const int orders[VARIANTS][2] = {{0, 0}, {1, 0}, {0, 1}, {2, 0}, {1, 1}, {0, 2}};
static const int variant[SB_MAX_DIM][SB_MAX_DIM] = {
    {PLAIN, D1, D2}, {D1, D11, D12}, {D2, D12, D22}};

/* The functions of a direction across the line. */
typedef struct {
  sb_index first, stride; /* of the control points */
  int order;
  double values[DERIVATIVES][SB_MAX_ORDER];
} crossing;

/* The map on one knot span of a line, as polynomials in the distance from the span's middle. */
typedef struct {
  sb_index first;
  int degree;
  double from, to, middle;
  homogeneous power[VARIANTS][SB_MAX_ORDER];
} piece;

/* A line, with the piece of its latest point. */
typedef struct {
  const sb_nurbs *nurbs;
  int direction, variants;
  crossing y, z;
  piece piece;
} line;

static sb_index stride_of(const sb_nurbs *nurbs, int direction) {
  sb_index stride = 1;
  for (int d = 0; d < direction; d++)
    stride *= nurbs->basis[d].count;
  return stride;
}

static void locate(const line *l, int d, double xi, crossing *across) {
  static const double constant_knots[] = {0, 1};
  static const sb_bspline constant = {0, 1, constant_knots};
  const sb_bspline *basis = d < l->nurbs->dim ? &l->nurbs->basis[d] : &constant;
  across->first = sb_bspline_first(basis, xi);
  across->stride = stride_of(l->nurbs, d);
  across->order = basis->degree + 1;
  sb_bspline_evaluate(basis, across->first, xi, l->variants == VARIANTS ? 2 : 1, across->values);
}

/* A variant's coefficient of function number `function` along the line. */
static inline void contract_across(const line *l, int v, sb_index function, homogeneous *result) {
  const crossing *y = &l->y;
  const crossing *z = &l->z;
  const sb_index corner =
      function * stride_of(l->nurbs, l->direction) + y->first * y->stride + z->first * z->stride;
  homogeneous sum = {0};
  for (int c = 0; c < z->order; c++)
    for (int b = 0; b < y->order; b++)
      sum += y->values[orders[v][0]][b] * z->values[orders[v][1]][c] *
             *(const homogeneous *)l->nurbs->control[corner + b * y->stride + c * z->stride];
  *result = sum;
}

/* Makes the piece that of the span of xi. */
static void expand(line *l, double xi) {
  const sb_bspline *basis = &l->nurbs->basis[l->direction];
  piece *p = &l->piece;
  double taylor[SB_MAX_ORDER][SB_MAX_ORDER];
  p->first = sb_bspline_first(basis, xi);
  p->degree = basis->degree;
  p->from = basis->knots[p->first + p->degree];
  p->to = basis->knots[p->first + p->degree + 1];
  p->middle = (p->from + p->to) / 2;
  sb_bspline_evaluate(basis, p->first, p->middle, p->degree, taylor);
  double factorial = 1;
  for (int r = 2; r <= p->degree; r++) {
    factorial *= r;
    for (int a = 0; a <= p->degree; a++)
      taylor[r][a] /= factorial;
  }
  for (int v = 0; v < l->variants; v++) {
    const int functions = l->nurbs->dim == 2 && orders[v][1] > 0 ? 0 : p->degree + 1;
    homogeneous coefficients[SB_MAX_ORDER];
    for (int a = 0; a < functions; a++)
      contract_across(l, v, p->first + a, &coefficients[a]);
    for (int r = 0; r <= p->degree; r++) {
      homogeneous sum = {0};
      for (int a = 0; a < functions; a++)
        sum += taylor[r][a] * coefficients[a];
      p->power[v][r] = sum;
    }
  }
}

static inline void evaluate_piece(const int dim, const piece *p, double xi, sb_map_point *point) {
  const double t = xi - p->middle;
  homogeneous value[VARIANTS] = {{0}};
  homogeneous slope[VARIANTS] = {{0}};
  homogeneous curvature = {0};
  for (int r = p->degree; r >= 0; r--) {
    curvature = curvature * t + 2 * slope[PLAIN];
    for (int v = 0; v < VARIANTS; v++) {
      slope[v] = slope[v] * t + value[v];
      value[v] = value[v] * t + p->power[v][r];
    }
  }
  /* Differentiate w x = h twice and solve for the derivatives of x. */
  const int w = SB_NURBS_WEIGHT;
  const double scale = 1 / value[PLAIN][w];
  const homogeneous x = scale * value[PLAIN];
  const homogeneous first[SB_MAX_DIM] = {slope[PLAIN], value[D1], value[D2]};
  homogeneous tangent[SB_MAX_DIM];
  for (int j = 0; j < dim; j++) {
    tangent[j] = scale * (first[j] - x * first[j][w]);
    point->x[j] = x[j];
    for (int l = 0; l <= j; l++) {
      const homogeneous second = j == 0   ? curvature
                                 : l == 0 ? slope[variant[0][j]]
                                          : value[variant[l][j]];
      const homogeneous bend =
          scale * (second - x * second[w] - tangent[j] * first[l][w] - tangent[l] * first[j][w]);
      for (int i = 0; i < dim; i++)
        point->hessian[i][j][l] = point->hessian[i][l][j] = bend[i];
    }
    for (int i = 0; i < dim; i++)
      point->jacobian[i][j] = tangent[j][i];
  }
}

static bool holds(const piece *p, const double *xi, int count) {
  int inside = 0;
  for (int i = 0; i < count; i++)
    inside += (xi[i] >= p->from) & (xi[i] < p->to);
  return inside == count;
}

/* The direction number i of the two across the line. */
static int direction_across(int direction, int i) {
  return sb_side_direction(2 * direction, i);
}

static void start_line(const sb_nurbs *nurbs, int direction, const double across[SB_MAX_DIM],
                       int variants, double xi, line *l) {
  const int y = direction_across(direction, 0);
  const int z = direction_across(direction, 1);
  l->nurbs = nurbs;
  l->direction = direction;
  l->variants = variants;
  locate(l, y, across[y], &l->y);
  locate(l, z, across[z], &l->z);
  expand(l, xi);
}

static inline void move_along(line *l, double xi) {
  if (!holds(&l->piece, &xi, 1))
    expand(l, xi);
}

void sb_nurbs_evaluate(const void *context, const double across[SB_MAX_DIM], const double *along,
                       int count, sb_map_point *points) {
  line l;
  for (int i = 0; i < count; i++) {
    if (i == 0)
      start_line(context, 0, across, VARIANTS, along[0], &l);
    else
      move_along(&l, along[i]);
    SB_FOR_DIMENSION(l.nurbs->dim, evaluate_piece, &l.piece, along[i], &points[i]);
  }
}

/* Differentiates w x = h once. */
static inline void trace_piece(const int dim, const line *l, double xi, sb_frame *frame) {
  const piece *p = &l->piece;
  const double t = xi - p->middle;
  homogeneous value[UP_TO_FIRST] = {{0}};
  homogeneous slope = {0};
  for (int r = p->degree; r >= 0; r--) {
    slope = slope * t + value[PLAIN];
    for (int v = 0; v < UP_TO_FIRST; v++)
      value[v] = value[v] * t + p->power[v][r];
  }
  const double scale = 1 / value[PLAIN][SB_NURBS_WEIGHT];
  const homogeneous x = scale * value[PLAIN];
  const homogeneous first[SB_MAX_DIM] = {slope, value[D1], value[D2]};
  for (int j = 0; j < dim; j++) {
    const int direction = j == 0 ? l->direction : direction_across(l->direction, j - 1);
    const homogeneous tangent = scale * (first[j] - x * first[j][SB_NURBS_WEIGHT]);
    frame->x[j] = x[j];
    for (int i = 0; i < dim; i++)
      frame->tangent[direction][i] = tangent[i];
  }
}

void sb_nurbs_trace(const void *context, const sb_parameter_line *parameters, const double *along,
                    int count, sb_frame *frames) {
  line l;
  for (int i = 0; i < count; i++) {
    if (i == 0)
      start_line(context, parameters->direction, parameters->xi, UP_TO_FIRST, along[0], &l);
    else
      move_along(&l, along[i]);
    SB_FOR_DIMENSION(l.nurbs->dim, trace_piece, &l, along[i], &frames[i]);
  }
}

/* One homogeneous coordinate at a vector of points. Of `second`, the lower triangle is set. */
typedef struct {
  sb_lanes value, first[SB_MAX_DIM];
  sb_lane_matrix second;
} coordinate_lanes;

SB_INLINE void evaluate_coordinate(const int dim, const piece *p, int coordinate, const double *xi,
                                   coordinate_lanes *h) {
  const sb_lanes t = SB_READ(xi) - p->middle;
  sb_lanes value[VARIANTS] = {{0}};
  sb_lanes slope[VARIANTS] = {{0}};
  sb_lanes curvature = {0};
  for (int r = p->degree; r >= 0; r--) {
    curvature = curvature * t + 2 * slope[PLAIN];
    for (int v = 0; v < VARIANTS; v++) {
      slope[v] = slope[v] * t + value[v];
      value[v] = value[v] * t + p->power[v][r][coordinate];
    }
  }
  h->value = value[PLAIN];
  for (int j = 0; j < dim; j++) {
    h->first[j] = j ? value[variant[0][j]] : slope[PLAIN];
    for (int l = 0; l <= j; l++)
      h->second[j][l] = j == 0 ? curvature : l == 0 ? slope[variant[0][j]] : value[variant[l][j]];
  }
}

SB_INLINE void evaluate_vector(const int dim, const piece *p, const double *xi,
                               sb_map_lanes *points) {
  coordinate_lanes w;
  evaluate_coordinate(dim, p, SB_NURBS_WEIGHT, xi, &w);
  const sb_lanes scale = 1 / w.value;
  for (int i = 0; i < dim; i++) {
    coordinate_lanes h;
    sb_lanes tangent[SB_MAX_DIM];
    evaluate_coordinate(dim, p, i, xi, &h);
    const sb_lanes x = points->x[i] = scale * h.value;
    for (int j = 0; j < dim; j++) {
      points->jacobian[i][j] = tangent[j] = scale * (h.first[j] - x * w.first[j]);
      for (int l = 0; l <= j; l++)
        points->hessian[i][j][l] = points->hessian[i][l][j] =
            scale * (h.second[j][l] - x * w.second[j][l] - tangent[j] * w.first[l] -
                     tangent[l] * w.first[j]);
    }
  }
}

/* A vector that meets a knot of the map goes point by point. */
void sb_nurbs_evaluate_lanes(const void *context, const double across[SB_MAX_DIM],
                             const double *along, int vectors, sb_map_lanes *points) {
  line l;
  if (vectors == 0)
    return;
  start_line(context, 0, across, VARIANTS, along[0], &l);
  for (sb_map_lanes *at = points; at < points + vectors; at++, along += SB_LANES)
    for (int lane = 0; lane < SB_LANES; lane++) {
      sb_map_point point;
      move_along(&l, along[lane]);
      if (lane == 0 && holds(&l.piece, along, SB_LANES)) {
        SB_FOR_DIMENSION(l.nurbs->dim, evaluate_vector, &l.piece, along, at);
        break;
      }
      SB_FOR_DIMENSION(l.nurbs->dim, evaluate_piece, &l.piece, along[lane], &point);
      sb_set_lane(l.nurbs->dim, &point, lane, at);
    }
}
