/* All that a solver or an eigensolver knows of a matrix or a preconditioner. */
#ifndef SB_CORE_LINALG_OPERATOR_H
#define SB_CORE_LINALG_OPERATOR_H

#include "core/base/status.h"
#include "core/base/types.h"

typedef struct {
  sb_index rows;
  /* y = Op x, for distinct x and y. It allocates nothing, and serves one caller at a time. */
  sb_status (*apply)(void *context, const double *x, double *y);
  void *context;
} sb_operator;

static inline sb_status sb_apply(const sb_operator *op, const double *x, double *y) {
  return op->apply(op->context, x, y);
}

#endif
