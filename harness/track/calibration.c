#include "harness/track/calibration.h"

#include "core/base/resources.h"

#include <omp.h>

/* Stored runs are compared by these loads, so they must stay as they are. */
enum { STEPS = 6000, SMALL = 2048, SWEEPS = 40, LARGE = 12 << 20, PASSES = 16, LINE = 8 };

const char *const calibration_parts[] = {"compute", "memory", NULL};

/* Arithmetic in the first cache, with a barrier every few microseconds, as in an iteration. */
static double compute(void) {
  double total = 0;
#pragma omp parallel reduction(+ : total)
  {
    double x[SMALL] = {0};
    for (int step = 0; step < STEPS; step++) {
      for (int sweep = 0; sweep < SWEEPS; sweep++) {
#pragma omp simd
        for (int i = 0; i < SMALL; i++)
          x[i] = 0.999 * x[i] + (i + sweep);
      }

#pragma omp barrier
    }
    total += x[omp_get_thread_num() % SMALL];
  }
  return total;
}

static void touch(double *large) {
#pragma omp parallel for schedule(static)
  for (size_t i = 0; i < LARGE; i += LINE)
    large[i] = 1;
}

static double stream(const double *large) {
  double total = 0;
  for (int pass = 0; pass < PASSES; pass++)
#pragma omp parallel for schedule(static) reduction(+ : total)
    for (size_t i = 0; i < LARGE; i += LINE)
      total += large[i];
  return total;
}

sb_status calibration_task(sb_arena *arena, const json_t *job, json_t *record) {
  (void)job;
  double *large = NULL;
  SB_ALLOC(arena, large, LARGE);

  touch(large);
  const double touched = sb_seconds();
  const double streamed_sum = stream(large);
  const double streamed = sb_seconds();
  put_number(record, "checksum", streamed_sum + compute());
  put_number(record, "compute", sb_seconds() - streamed);
  put_number(record, "memory", streamed - touched);

  return SB_OK;
}
