/* Sum factorization. The quadrature points of the domain, or of one wall, are taken a line at a
 * time: the coefficients are contracted across the line, evaluated along it with one element in
 * each vector lane, transformed point by point, and integrated by the same steps in reverse. */
#ifndef SB_CORE_QUADRATURE_SWEEP_H
#define SB_CORE_QUADRATURE_SWEEP_H

#include "core/discretization/element_point.h"
#include "core/discretization/patch.h"
#include "core/discretization/pattern.h"

typedef struct {
  const sb_space *space;
  sb_field_list fields;
  int slots; /* of each field: 1 for values alone, or 1 + dim */
  const sb_axis_sample *samples[SB_MAX_DIM];
  sb_index elements[SB_MAX_DIM];

  /* Place q·stride + s of a line is point q of its knot span s. Empty spans are padding. */
  sb_index lines, spans, stride, length;
  sb_index *element_of_span; /* or −1 */
  double *xi, *weight; /* along the line. Padding repeats the point before it, with no weight */
  double *shape[SB_BASIS_COUNT]; /* [point][derivative][function][span] */
  size_t work_length;
  double *work;
} sb_sweep;

sb_status sb_sweep_create(sb_arena *arena, const sb_space *space, sb_field_list fields, int slots,
                          int side, sb_sweep *sweep);

/* The point at a place of a line, or false for padding. */
bool sb_sweep_locate(const sb_sweep *sweep, sb_index line, sb_index place,
                     const sb_axis_sample *along[SB_MAX_DIM], int q[SB_MAX_DIM]);

/* The geometry at the next places of a line inside a patch, in whole vectors. */
typedef struct {
  sb_index first;
  int vectors;
  const double *xi;
  double across[SB_MAX_DIM];
  sb_lanes measure[SB_MAP_BATCH / SB_LANES]; /* the weight times |det DF|; 0 for padding */
  sb_lanes relative_nu[SB_MAP_BATCH / SB_LANES];
  sb_map_lanes points[SB_MAP_BATCH / SB_LANES];
} sb_batch;

/* Set `first` and `vectors` to 0 before the first call. False at the end of the line. */
bool sb_sweep_batch(const sb_sweep *sweep, const sb_patch *patch, sb_index line, sb_batch *batch);

/* The slots of x on a line, laid out as below, in this thread's work space. */
double *sb_sweep_evaluate(const sb_sweep *sweep, sb_index line, const double *x);

/* Overwrites the slots, values[(field·slots + slot)·length + place], with what multiplies the same
 * slots of a test function, quadrature weight included. Called from several threads at once. */
typedef void sb_pointwise(const void *context, const sb_sweep *sweep, sb_index line,
                          double *values);

/* Adds the operator's product to y. Without an x, the slots arrive unset. The result does not
 * depend on the number of threads. */
void sb_sweep_apply(const sb_sweep *sweep, sb_pointwise *pointwise, const void *context,
                    const double *x, double *y);

#endif
