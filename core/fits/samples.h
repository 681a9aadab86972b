/* Some factors of a weak form (see factors.h) on an even grid of points in a patch. They are the
 * middles of the intervals, since a map may be singular at a point of the boundary. */
#ifndef SB_CORE_FITS_SAMPLES_H
#define SB_CORE_FITS_SAMPLES_H

#include "core/discretization/patch.h"
#include "core/physics/weak_form.h"

enum { SB_FIT_SAMPLES = 32 };

typedef struct {
  int dim, count;
  int side;      /* the points in each direction: SB_FIT_SAMPLES, or 1 if nothing varies */
  double *value; /* direction 0 fastest */
} sb_samples;

static inline int sb_sample_index(const sb_samples *samples, int number, int direction) {
  for (int d = 0; d < direction; d++)
    number /= samples->side;
  return number % samples->side;
}

/* The numbers of two partials. */
typedef struct {
  int test, trial;
} sb_partial_pair;

/* The fits know symmetric terms whose two partials have the same order, and Nitsche's terms of the
 * viscous one. SB_BAD_INPUT names any other term. */
sb_status sb_sample_factors(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                            const sb_partial_pair *pairs, int count, sb_samples *samples);

#endif
