/* A function's value, gradient and Laplacian at a point, carried through arithmetic. A manufactured
 * solution written in jets yields its force with no derivative worked by hand. */
#ifndef SB_CORE_PROBLEMS_JET_H
#define SB_CORE_PROBLEMS_JET_H

#include "core/base/types.h"

#include <math.h>

typedef struct {
  double value, gradient[SB_MAX_DIM], laplacian;
} sb_jet;

static inline sb_jet sb_jet_coordinate(const double x[SB_MAX_DIM], int direction) {
  sb_jet jet = {.value = x[direction]};
  jet.gradient[direction] = 1;
  return jet;
}

/* f(a), given f, f′ and f″ at the value of a. */
static inline sb_jet sb_jet_chain(sb_jet a, double f, double slope, double curvature) {
  sb_jet result = {.value = f, .laplacian = slope * a.laplacian};
  for (int d = 0; d < SB_MAX_DIM; d++) {
    result.gradient[d] = slope * a.gradient[d];
    result.laplacian += curvature * a.gradient[d] * a.gradient[d];
  }
  return result;
}

/* scale a + shift */
static inline sb_jet sb_jet_affine(double scale, sb_jet a, double shift) {
  return sb_jet_chain(a, scale * a.value + shift, scale, 0);
}

static inline sb_jet sb_jet_add(sb_jet a, sb_jet b) {
  a.value += b.value;
  a.laplacian += b.laplacian;
  for (int d = 0; d < SB_MAX_DIM; d++)
    a.gradient[d] += b.gradient[d];
  return a;
}

static inline sb_jet sb_jet_multiply(sb_jet a, sb_jet b) {
  sb_jet result = {.value = a.value * b.value,
                   .laplacian = a.value * b.laplacian + b.value * a.laplacian};
  for (int d = 0; d < SB_MAX_DIM; d++) {
    result.gradient[d] = a.value * b.gradient[d] + b.value * a.gradient[d];
    result.laplacian += 2 * a.gradient[d] * b.gradient[d];
  }
  return result;
}

/* c[0] + c[1] a + … + c[4] a⁴ */
static inline sb_jet sb_jet_quartic(sb_jet a, const double c[5]) {
  const double t = a.value;
  return sb_jet_chain(a, c[0] + t * (c[1] + t * (c[2] + t * (c[3] + t * c[4]))),
                      c[1] + t * (2 * c[2] + t * (3 * c[3] + t * 4 * c[4])),
                      2 * c[2] + t * (6 * c[3] + t * 12 * c[4]));
}

static inline sb_jet sb_jet_exp(sb_jet a) {
  const double e = exp(a.value);
  return sb_jet_chain(a, e, e, e);
}

#endif
