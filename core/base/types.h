/* The index type and the fixed bounds that size small arrays. */
#ifndef SB_CORE_BASE_TYPES_H
#define SB_CORE_BASE_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Addresses unknowns and stored matrix entries. Counts that may exceed it are int64_t. */
typedef int32_t sb_index;
#define SB_INDEX_MAX INT32_MAX
enum { SB_INDEX_BITS = 32 };

enum {
  SB_MAX_DIM = 3,
  SB_MAX_DEGREE = 8,               /* the pressure degree k */
  SB_MAX_ORDER = SB_MAX_DEGREE + 2 /* functions of degree k+1, or Gauss points, on an interval */
};

#define SB_PI 3.14159265358979323846
#define SB_COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))
#define SB_MIN(a, b) ((a) < (b) ? (a) : (b))
#define SB_MAX(a, b) ((a) > (b) ? (a) : (b))

/* States what the types cannot, for the static analyser. UBSan checks it. */
#define SB_ASSUME(condition) ((condition) ? (void)0 : __builtin_unreachable())

#endif
