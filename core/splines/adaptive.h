/* Adaptive quadrature in one variable, for vectors of functions that may jump. */
#ifndef SB_CORE_SPLINES_ADAPTIVE_H
#define SB_CORE_SPLINES_ADAPTIVE_H

#include "core/base/types.h"

enum { SB_MAX_INTEGRANDS = (SB_MAX_DIM + 1) * SB_MAX_ORDER * SB_MAX_ORDER, SB_ADAPTIVE_NODES = 9 };

typedef struct {
  int count;  /* of the functions, up to SB_MAX_INTEGRANDS */
  int judged; /* the first so many must meet the tolerance */
  /* values[node × count + function], at the nodes of one part. */
  void (*evaluate)(void *context, const double t[SB_ADAPTIVE_NODES], double *values);
  void *context;
  double tolerance; /* of each part of the interval, in the units of the integrals */
  /* Results, which add up over calls. */
  double disagreement; /* the largest, between the two rules on a part that was not halved */
  int depth;           /* the most halvings of any part */
  int64_t evaluations; /* it halves no further once they reach the budget */
  int64_t budget;
} sb_adaptive;

/* Adds the integrals over (from, to) to `sums`, starting from `cells` equal parts. A feature that
 * is narrower than a sixth of such a part can be missed. */
void sb_adaptive_integrate(sb_adaptive *quadrature, double from, double to, sb_index cells,
                           double *sums);

#endif
