#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_PARTS = 128, MIN_PART_LENGTH = 1024 };

#define EACH_ENTRY                                                                                 \
  _Pragma("omp parallel for simd schedule(static) if (parallel : n > SB_THREADED_LENGTH)")
#define EACH_PART _Pragma("omp parallel for schedule(static) if (n > SB_THREADED_LENGTH)")

void sb_zero(sb_index n, double *x) {
  EACH_ENTRY
  for (sb_index i = 0; i < n; i++)
    x[i] = 0;
}

void sb_copy(sb_index n, const double *x, double *y) {
  sb_scale(n, 1, x, y);
}

void sb_scale(sb_index n, double a, const double *x, double *y) {
  EACH_ENTRY
  for (sb_index i = 0; i < n; i++)
    y[i] = a * x[i];
}

/* With fma the rounding is the same in the vector body and in the remainder of a thread's share. */
#ifdef FP_FAST_FMA
#define MULTIPLY_ADD(a, b, c) fma(a, b, c)
#else
#define MULTIPLY_ADD(a, b, c) ((a) * (b) + (c))
#endif

void sb_axpby(sb_index n, double a, const double *x, double b, double *y) {
  EACH_ENTRY
  for (sb_index i = 0; i < n; i++)
    y[i] = MULTIPLY_ADD(a, x[i], b * y[i]);
}

void sb_axpbypcz(sb_index n, double a, const double *x, double b, const double *y, double c,
                 double *z) {
  EACH_ENTRY
  for (sb_index i = 0; i < n; i++)
    z[i] = MULTIPLY_ADD(a, x[i], MULTIPLY_ADD(b, y[i], c * z[i]));
}

void sb_multiply(sb_index n, const double *d, const double *x, double *y) {
  EACH_ENTRY
  for (sb_index i = 0; i < n; i++)
    y[i] = d[i] * x[i];
}

static int part_count(sb_index n) {
  return SB_MIN(n / MIN_PART_LENGTH + 1, MAX_PARTS);
}

static sb_index part_begin(sb_index n, int parts, int part) {
  return (sb_index)((int64_t)n * part / parts);
}

static double total(int parts, const double *sums) {
  double sum = 0;
  for (int part = 0; part < parts; part++)
    sum += sums[part];
  return sum;
}

double sb_axpby_norm(sb_index n, double a, const double *x, double b, double *y) {
  const int parts = part_count(n);
  double sums[MAX_PARTS];
  EACH_PART
  for (int part = 0; part < parts; part++) {
    const sb_index end = part_begin(n, parts, part + 1);
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (sb_index i = part_begin(n, parts, part); i < end; i++) {
      y[i] = a * x[i] + b * y[i];
      sum += y[i] * y[i];
    }
    sums[part] = sum;
  }
  return sqrt(total(parts, sums));
}

double sb_dot(sb_index n, const double *x, const double *y) {
  const int parts = part_count(n);
  double sums[MAX_PARTS];
  EACH_PART
  for (int part = 0; part < parts; part++) {
    const sb_index end = part_begin(n, parts, part + 1);
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (sb_index i = part_begin(n, parts, part); i < end; i++)
      sum += x[i] * y[i];
    sums[part] = sum;
  }
  return total(parts, sums);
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

void sb_sort(size_t n, double *x) { qsort(x, n, sizeof *x, ascending); }
