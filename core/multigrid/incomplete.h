/* IC(0) of one field of a stencil on a box, as L D Lᵀ in the natural order. It goes a line at a
 * time, so that all but the line's own recurrence is vector work. L is found in double and kept in
 * single precision. */
#ifndef SB_CORE_MULTIGRID_INCOMPLETE_H
#define SB_CORE_MULTIGRID_INCOMPLETE_H

#include "core/stencils/stencil.h"

typedef struct {
  const sb_stencil *stencil;
  const sb_stencil_block *block;
  sb_box box;
  sb_index first;         /* the box's place in a local vector */
  sb_index stride, pitch; /* of a line in L, and with a gap of zeros in the vectors */
  float *lower;           /* [line][diagonal][place] */
  double *inverse_pivots, *work, *line;
} sb_incomplete;

sb_status sb_incomplete_create(sb_arena *arena, const sb_stencil *stencil, const sb_grid *grid,
                               int field, const sb_box *box, sb_incomplete *factor);

/* The doubles of work space that factoring takes. */
size_t sb_incomplete_work(const sb_incomplete *factor);

/* Of the matrix with its diagonal times 1 + shift. False if a pivot is not positive. */
bool sb_incomplete_factor(const sb_incomplete *factor, double shift, double *work);

/* For local vectors. It touches y only in the box. */
void sb_incomplete_solve(const sb_incomplete *factor, const double *x, double *y);

/* The place of a line of the box in a local vector. */
static inline sb_index sb_incomplete_line(const sb_incomplete *factor, sb_index line) {
  return factor->first +
         sb_flat_index(factor->stencil->size, (const sb_index[]){0, line % factor->box.size[1],
                                                                 line / factor->box.size[1]});
}

#endif
