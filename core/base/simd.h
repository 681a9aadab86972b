/* Eight doubles at a time. The compiler maps the type to whatever vectors the target has. */
#ifndef SB_CORE_BASE_SIMD_H
#define SB_CORE_BASE_SIMD_H

#include "core/base/types.h"

enum { SB_LANES = 8 };
enum { SB_INTO_SECOND_CACHE = 2 }; /* for __builtin_prefetch */

/* Loads and stores through this type need no alignment. */
typedef double sb_lanes
    __attribute__((vector_size(SB_LANES * sizeof(double)), aligned(sizeof(double)), may_alias));

#define SB_READ(address) (*(const sb_lanes *)(address))
#define SB_WRITE(address) (*(sb_lanes *)(address))
#define SB_ROUND_TO_LANES(count) (((count) + SB_LANES - 1) / SB_LANES * SB_LANES)

/* Calls an inline function with a constant first argument, so that its loops unroll. */
#define SB_FOR_DIMENSION(dim, function, ...)                                                       \
  ((dim) == 2 ? function(2, __VA_ARGS__) : function(3, __VA_ARGS__))

/* A small matrix in each lane. */
typedef sb_lanes sb_lane_matrix[SB_MAX_DIM][SB_MAX_DIM];

static inline void sb_lane_adjugate(const int dim, sb_lane_matrix g, sb_lane_matrix adjugate,
                                    sb_lanes *determinant) {
  for (int i = 0; i < dim; i++)
    for (int j = 0; j < dim; j++)
      if (dim == 2)
        adjugate[i][j] = i == j ? g[1 - i][1 - j] : -g[i][j];
      else
        adjugate[j][i] = g[(i + 1) % 3][(j + 1) % 3] * g[(i + 2) % 3][(j + 2) % 3] -
                         g[(i + 1) % 3][(j + 2) % 3] * g[(i + 2) % 3][(j + 1) % 3];
  *determinant = g[0][0] * adjugate[0][0];
  for (int j = 1; j < dim; j++)
    *determinant += g[0][j] * adjugate[j][0];
}

#endif
