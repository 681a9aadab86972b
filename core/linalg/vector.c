#include "core/linalg/vector.h"

#include "core/base/loops.h"
#include "core/base/simd.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_PARTS = 128, MIN_PART_LENGTH = 2048, STREAMS = 4 };

/* The operands of any kernel, which works on [begin, end) and returns its part of a sum. */
typedef struct {
  double a, b, c;
  const double *x, *y;
  double *z, *w;
} operands;

typedef double kernel(operands o, sb_index begin, sb_index end);

/* The parts depend on n alone, and so does the rounding. */
static inline double over_parts(sb_index n, kernel *work, operands o) {
  const int parts = n <= SB_THREADED_LENGTH ? 1 : SB_MIN(n / (4 * MIN_PART_LENGTH) * 4, MAX_PARTS);
  const int64_t length = SB_ROUND_TO_CACHE_LINES(n / parts + 1);
  double sums[MAX_PARTS];
  SB_SHARE_IF(
      parts > 1, for (int part = 0; part < parts; part++) {
        sums[part] =
            work(o, (sb_index)SB_MIN(part * length, n), (sb_index)SB_MIN((part + 1) * length, n));
      });
  double sum = 0;
  for (int part = 0; part < parts; part++)
    sum += sums[part];
  return sum;
}

#define EACH_ENTRY(name, statement)                                                                \
  static double name(operands o, sb_index begin, sb_index end) {                                   \
    _Pragma("omp simd") for (sb_index i = begin; i < end; i++) {                                   \
      statement;                                                                                   \
    }                                                                                              \
    return 0;                                                                                      \
  }

EACH_ENTRY(zero, o.z[i] = 0)
EACH_ENTRY(scale, o.z[i] = o.a * o.x[i])
EACH_ENTRY(scale_two, o.z[i] *= o.a; o.w[i] *= o.a)
EACH_ENTRY(axpby, o.z[i] = o.a * o.x[i] + o.b * o.z[i])
EACH_ENTRY(multiply, o.z[i] = o.x[i] * o.y[i])

/* Several running sums hide the latency of the additions. */
static double dot(operands o, sb_index begin, sb_index end) {
  sb_lanes sums[STREAMS] = {{0}};
  sb_index i = begin;
  for (; i + STREAMS * SB_LANES <= end; i += STREAMS * SB_LANES)
    for (int s = 0; s < STREAMS; s++)
      sums[s] += SB_READ(o.x + i + s * SB_LANES) * SB_READ(o.y + i + s * SB_LANES);
  for (; i + SB_LANES <= end; i += SB_LANES)
    sums[0] += SB_READ(o.x + i) * SB_READ(o.y + i);
  sums[0] += sums[1] + (sums[2] + sums[3]);
  double sum = 0;
  for (int lane = 0; lane < SB_LANES; lane++)
    sum += sums[0][lane];
  for (; i < end; i++)
    sum += o.x[i] * o.y[i];
  return sum;
}

/* A fused kernel makes its second pass over a block that is still in the first cache. */
static inline double in_blocks(kernel *first, kernel *second, operands o, operands then,
                               sb_index begin, sb_index end) {
  enum { BLOCK = 1024 };
  double sum = 0;
  for (sb_index i = begin; i < end; i += SB_MIN(BLOCK, end - i)) {
    (void)first(o, i, i + SB_MIN(BLOCK, end - i));
    sum += second(then, i, i + SB_MIN(BLOCK, end - i));
  }
  return sum;
}

static double axpby_dot(operands o, sb_index begin, sb_index end) {
  return in_blocks(axpby, dot, o, (operands){.x = o.y, .y = o.z}, begin, end);
}

EACH_ENTRY(step_both, o.w[i] += o.a * o.y[i]; o.z[i] = o.b * o.x[i] + o.c * o.z[i])
static double step_norm(operands o, sb_index begin, sb_index end) {
  return in_blocks(step_both, dot, o, (operands){.x = o.z, .y = o.z}, begin, end);
}

EACH_ENTRY(axpbypcz, o.z[i] = o.a * o.x[i] + o.b * o.y[i] + o.c * o.z[i])

void sb_zero(sb_index n, double *x) {
  (void)over_parts(n, zero, (operands){.z = x});
}

void sb_copy(sb_index n, const double *x, double *y) {
  sb_scale(n, 1, x, y);
}

void sb_scale(sb_index n, double a, const double *x, double *y) {
  (void)over_parts(n, scale, (operands){a, .x = x, .z = y});
}

void sb_scale_both(sb_index n, double a, double *x, double *y) {
  (void)over_parts(n, scale_two, (operands){a, .z = x, .w = y});
}

void sb_axpby(sb_index n, double a, const double *x, double b, double *y) {
  (void)over_parts(n, axpby, (operands){a, b, .x = x, .z = y});
}

void sb_axpbypcz(sb_index n, double a, const double *x, double b, const double *y, double c,
                 double *z) {
  (void)over_parts(n, axpbypcz, (operands){a, b, c, x, y, z});
}

void sb_multiply(sb_index n, const double *d, const double *x, double *y) {
  (void)over_parts(n, multiply, (operands){.x = d, .y = x, .z = y});
}

double sb_axpby_dot(sb_index n, double a, const double *x, double b, double *y, const double *z) {
  return over_parts(n, axpby_dot, (operands){a, b, .x = x, .y = z, .z = y});
}

double sb_axpby_norm(sb_index n, double a, const double *x, double b, double *y) {
  return sqrt(sb_axpby_dot(n, a, x, b, y, y));
}

double sb_krylov_step(sb_index n, double a, const double *p, double *x, double b, const double *q,
                      double c, double *r) {
  return sqrt(over_parts(n, step_norm, (operands){a, b, c, q, p, r, x}));
}

double sb_dot(sb_index n, const double *x, const double *y) {
  return over_parts(n, dot, (operands){.x = x, .y = y});
}

double sb_norm(sb_index n, const double *x) {
  return sqrt(sb_dot(n, x, x));
}

void sb_project_out(sb_index n, const double *direction, const double *normal, double *x) {
  sb_axpby(n, -sb_dot(n, normal, x) / sb_dot(n, normal, direction), direction, 1, x);
}

/* The top 53 bits of Knuth's 64-bit linear congruential generator. */
void sb_fill_random(sb_index n, uint64_t seed, double *x) {
  uint64_t state = (seed + 1) * 0x9E3779B97F4A7C15U;
  for (sb_index i = 0; i < n; i++) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    x[i] = (double)(state >> 11U) * 0x1p-52 - 1;
  }
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

void sb_sort(size_t n, double *x) {
  qsort(x, n, sizeof *x, ascending);
}

double sb_median(size_t n, double *x) {
  sb_sort(n, x);
  return n ? (x[(n - 1) / 2] + x[n / 2]) / 2 : NAN;
}

void sb_project_ranges(sb_ranges ranges, const double *direction, const double *normal, double *x) {
  for (const sb_range *r = ranges.at; r < ranges.at + ranges.count; r++)
    sb_project_out(r->end - r->begin, direction + r->begin, normal + r->begin, x + r->begin);
}
