/* Anderson's mixing, which accelerates an iteration x ← x + step(x). */
#ifndef SB_CORE_KRYLOV_ANDERSON_H
#define SB_CORE_KRYLOV_ANDERSON_H

#include "core/base/arena.h"

typedef struct sb_anderson sb_anderson;

/* It remembers `depth` earlier steps. */
sb_status sb_anderson_create(sb_arena *arena, sb_index size, int depth, sb_anderson **mixing);

/* Moves x to the combination of the remembered iterates whose step is least, plus `damping` times
 * that step. */
sb_status sb_anderson_advance(sb_anderson *mixing, double damping, const double *step, double *x);

void sb_anderson_forget(sb_anderson *mixing);

#endif
