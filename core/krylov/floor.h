/* Notices when a cycle of another library's Krylov method has met the floor that rounding sets, so
 * that it does not idle there. */
#ifndef SB_CORE_KRYLOV_FLOOR_H
#define SB_CORE_KRYLOV_FLOOR_H

#include "core/base/types.h"

/* Start from {0}. A gain is one of a tenth. */
typedef struct {
  double estimate; /* at its last gain */
  int gain_step;
  int longest_pause;       /* between two gains, in any cycle */
  double residual;         /* the true one, as last known */
  double best_residual;    /* at its last gain */
  double estimate_at_best; /* at that step */
} sb_floor_watch;

/* `step` starts from 0 in each cycle. `estimate` is the method's own residual, in any norm.
 * `residual` is the true relative one, or NaN at a step after the first where it was not taken. */
bool sb_at_floor(sb_floor_watch *watch, int step, double estimate, double residual);

#endif
