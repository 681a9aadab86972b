/* Threaded vector operations. Sums run over a fixed partition, so a result does not depend on the
 * number of threads. */
#ifndef SB_CORE_LINALG_VECTOR_H
#define SB_CORE_LINALG_VECTOR_H

#include "core/base/types.h"

void sb_zero(sb_index n, double *x);

/* y = x */
void sb_copy(sb_index n, const double *x, double *y);

/* y = a x; x and y may be the same. */
void sb_scale(sb_index n, double a, const double *x, double *y);

/* y = a x + b y */
void sb_axpby(sb_index n, double a, const double *x, double b, double *y);

/* z = a x + b y + c z */
void sb_axpbypcz(sb_index n, double a, const double *x, double b, const double *y, double c,
                 double *z);

/* y_i = d_i x_i; x and y may be the same. */
void sb_multiply(sb_index n, const double *d, const double *x, double *y);

/* y = a x + b y; returns the new ‖y‖₂. */
double sb_axpby_norm(sb_index n, double a, const double *x, double b, double *y);

/* y = a x + b y; returns z·y with the new y. */
double sb_axpby_dot(sb_index n, double a, const double *x, double b, double *y, const double *z);

/* x += a p and r = b q + c r; returns the new ‖r‖₂. */
double sb_krylov_step(sb_index n, double a, const double *p, double *x, double b, const double *q,
                      double c, double *r);

/* x = a x and y = a y */
void sb_scale_both(sb_index n, double a, double *x, double *y);

double sb_dot(sb_index n, const double *x, const double *y);
double sb_norm(sb_index n, const double *x);

/* Subtracts from x the multiple of `direction` that makes it orthogonal to `normal`. */
void sb_project_out(sb_index n, const double *direction, const double *normal, double *x);

/* Parts of a vector that do not overlap. */
typedef struct {
  sb_index begin, end;
} sb_range;

typedef struct {
  int count;
  const sb_range *at;
} sb_ranges;

/* The same within each range. */
void sb_project_ranges(sb_ranges ranges, const double *direction, const double *normal, double *x);

/* The same values in (−1, 1) for the same seed, on every machine. */
void sb_fill_random(sb_index n, uint64_t seed, double *x);

/* Into ascending order. */
void sb_sort(size_t n, double *x);

/* Sorts the values. NaN if there are none. */
double sb_median(size_t n, double *x);

#endif
