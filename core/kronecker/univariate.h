/* Integrals of products of the splines of one direction. */
#ifndef SB_CORE_KRONECKER_UNIVARIATE_H
#define SB_CORE_KRONECKER_UNIVARIATE_H

#include "core/kronecker/band.h"
#include "core/splines/space.h"

/* Some functions of one basis, or their derivatives. */
typedef struct {
  sb_basis basis;
  sb_index begin, size;
  int derivative;
} sb_factor;

static inline sb_factor sb_field_factor(const sb_field *field, int direction, int derivative) {
  return (sb_factor){field->basis[direction], field->begin[direction], field->size[direction],
                     derivative};
}

/* Zeros, with room for every overlap of a test function (row) and a trial function (column). */
sb_status sb_univariate_create(sb_arena *arena, const sb_axis *axis, sb_factor test,
                               sb_factor trial, sb_band *band);

/* Adds scale × Σ_q weight_q coefficient_q test_i(ξ_q) trial_j(ξ_q); `coefficient` may be NULL. */
void sb_univariate_add(const sb_axis_sample *sample, const sb_axis *axis, sb_factor test,
                       sb_factor trial, double scale, const double *coefficient,
                       const sb_band *band);

/* ∫ test_i trial_j */
sb_status sb_univariate_matrix(sb_arena *arena, const sb_axis *axis, sb_factor test,
                               sb_factor trial, sb_band *band);

#endif
