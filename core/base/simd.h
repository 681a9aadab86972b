/* Vectors of doubles, as wide as the target's registers: GCC keeps a wider type on the stack. To
 * test another width on this processor, define SB_VECTOR_BITS. */
#ifndef SB_CORE_BASE_SIMD_H
#define SB_CORE_BASE_SIMD_H

#include "core/base/types.h"

#ifndef SB_VECTOR_BITS
#if defined(__AVX512F__)
#define SB_VECTOR_BITS 512
#elif defined(__AVX__)
#define SB_VECTOR_BITS 256
#else
#define SB_VECTOR_BITS 128
#endif
#endif

/* The entries of an array or a vector that fill all lanes but one. Compilers make one conversion or
 * shuffle of such a list, which they do not of a loop. */
#if SB_VECTOR_BITS == 512
#define SB_ALL_BUT_LAST(v) (v)[0], (v)[1], (v)[2], (v)[3], (v)[4], (v)[5], (v)[6]
#elif SB_VECTOR_BITS == 256
#define SB_ALL_BUT_LAST(v) (v)[0], (v)[1], (v)[2]
#elif SB_VECTOR_BITS == 128
#define SB_ALL_BUT_LAST(v) (v)[0]
#else
#error "SB_VECTOR_BITS must be 128, 256 or 512"
#endif

/* What is stored, prefetched or shared among threads goes by cache lines, whatever the width. */
enum {
  SB_LANES = SB_VECTOR_BITS / 64,
  SB_CACHE_LINE = 8, /* in doubles */
  SB_VECTORS_IN_CACHE_LINE = SB_CACHE_LINE / SB_LANES,
  SB_SPAN_MARGIN = 2 * SB_CACHE_LINE /* covers the functions of one knot span */
};
_Static_assert((int)SB_SPAN_MARGIN >= (int)SB_MAX_ORDER, "a margin must cover a span");

enum { SB_INTO_SECOND_CACHE = 2 }; /* for __builtin_prefetch */

/* Loads and stores through this type need no alignment. */
typedef double sb_lanes
    __attribute__((vector_size(SB_LANES * sizeof(double)), aligned(sizeof(double)), may_alias));

#define SB_READ(address) (*(const sb_lanes *)(address))
#define SB_WRITE(address) (*(sb_lanes *)(address))
#define SB_READ_FLOATS(address) ((sb_lanes){SB_ALL_BUT_LAST(address), (address)[SB_LANES - 1]})

/* The last lane of one vector, and then those of the next. */
#define SB_SHIFTED(before, next) ((sb_lanes){(before)[SB_LANES - 1], SB_ALL_BUT_LAST(next)})

#define SB_BROADCAST(number) ((sb_lanes){0} + (number))

#define SB_ROUND_UP(count, unit) (((count) + (unit)-1) / (unit) * (unit))
#define SB_ROUND_TO_LANES(count) SB_ROUND_UP(count, SB_LANES)
#define SB_ROUND_TO_CACHE_LINES(count) SB_ROUND_UP(count, SB_CACHE_LINE)

/* By pairs, so that the additions are vector ones too. */
static inline double sb_lane_sum(const sb_lanes *vector) {
  typedef double pair __attribute__((vector_size(2 * sizeof(double))));
  const sb_lanes v = *vector;
  pair sum = {v[0], v[1]};
  for (int lane = 2; lane < SB_LANES; lane += 2)
    sum += (pair){v[lane], v[lane + 1]};
  return sum[0] + sum[1];
}

/* Calls an inline function with a constant first argument, so that its loops unroll. */
#define SB_FOR_DIMENSION(dim, function, ...)                                                       \
  ((dim) == 2 ? function(2, __VA_ARGS__) : function(3, __VA_ARGS__))

/* For a function whose loops unroll only where it is called. */
#define SB_INLINE static inline __attribute__((always_inline))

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
