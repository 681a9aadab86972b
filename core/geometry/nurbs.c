#include "core/geometry/nurbs.h"

enum { COORDINATES = SB_MAX_DIM + 1, DERIVATIVES = 3 };

/* The homogeneous map with its first and second derivatives. */
typedef struct {
  double value[COORDINATES];
  double first[SB_MAX_DIM][COORDINATES];
  double second[SB_MAX_DIM][SB_MAX_DIM][COORDINATES];
} homogeneous;

typedef struct {
  sb_index first, count;
  int order;
  double values[DERIVATIVES][SB_MAX_ORDER];
} direction;

/* Adds one line of control points, already summed along direction 0 for each derivative.
 * y and z hold the derivatives of the line's functions in the other directions. */
static void add_line(double line[DERIVATIVES][COORDINATES], const double y[DERIVATIVES],
                     const double z[DERIVATIVES], homogeneous *sum) {
  for (int i = 0; i < COORDINATES; i++) {
    sum->value[i] += line[0][i] * y[0] * z[0];
    sum->first[0][i] += line[1][i] * y[0] * z[0];
    sum->first[1][i] += line[0][i] * y[1] * z[0];
    sum->first[2][i] += line[0][i] * y[0] * z[1];
    sum->second[0][0][i] += line[2][i] * y[0] * z[0];
    sum->second[0][1][i] += line[1][i] * y[1] * z[0];
    sum->second[0][2][i] += line[1][i] * y[0] * z[1];
    sum->second[1][1][i] += line[0][i] * y[2] * z[0];
    sum->second[1][2][i] += line[0][i] * y[1] * z[1];
    sum->second[2][2][i] += line[0][i] * y[0] * z[2];
  }
}

static void sum_control_points(const sb_nurbs *nurbs, const direction along[SB_MAX_DIM],
                               homogeneous *sum) {
  for (int c = 0; c < along[2].order; c++)
    for (int b = 0; b < along[1].order; b++) {
      const sb_index start =
          ((along[2].first + c) * along[1].count + along[1].first + b) * along[0].count +
          along[0].first;
      double line[DERIVATIVES][COORDINATES] = {{0}};
      double y[DERIVATIVES];
      double z[DERIVATIVES];
      for (int r = 0; r < DERIVATIVES; r++) {
        for (int a = 0; a < along[0].order; a++)
          for (int i = 0; i < COORDINATES; i++)
            line[r][i] += along[0].values[r][a] * nurbs->control[start + a][i];
        y[r] = along[1].values[r][b];
        z[r] = along[2].values[r][c];
      }
      add_line(line, y, z, sum);
    }
}

void sb_nurbs_evaluate(const void *context, const double xi[SB_MAX_DIM], sb_map_point *point) {
  static const double constant_knots[] = {0, 1};
  static const sb_bspline constant = {0, 1, constant_knots};
  const sb_nurbs *nurbs = context;
  direction along[SB_MAX_DIM];
  for (int d = 0; d < SB_MAX_DIM; d++) {
    const sb_bspline *basis = d < nurbs->dim ? &nurbs->basis[d] : &constant;
    along[d].first = sb_bspline_first(basis, xi[d]);
    along[d].count = basis->count;
    along[d].order = basis->degree + 1;
    sb_bspline_evaluate(basis, along[d].first, xi[d], DERIVATIVES - 1, along[d].values);
  }
  homogeneous h = {0};
  sum_control_points(nurbs, along, &h);

  /* Differentiate w x = h twice and solve for the derivatives of x. */
  const int w = SB_NURBS_WEIGHT;
  const double scale = 1 / h.value[w];
  for (int i = 0; i < nurbs->dim; i++) {
    const double x = point->x[i] = scale * h.value[i];
    double *const slope = point->jacobian[i];
    for (int j = 0; j < nurbs->dim; j++)
      slope[j] = scale * (h.first[j][i] - x * h.first[j][w]);
    for (int j = 0; j < nurbs->dim; j++)
      for (int l = j; l < nurbs->dim; l++)
        point->hessian[i][j][l] = point->hessian[i][l][j] =
            scale * (h.second[j][l][i] - x * h.second[j][l][w] - slope[j] * h.first[l][w] -
                     slope[l] * h.first[j][w]);
  }
}
