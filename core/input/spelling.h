/* From an expression as people type or paste it to muParser's own spelling. */
#ifndef SB_CORE_INPUT_SPELLING_H
#define SB_CORE_INPUT_SPELLING_H

#include "core/base/arena.h"

typedef struct {
  char *text;
  int *position; /* of each of its bytes among the user's characters, counted from 1 */
} sb_spelling;

/* Takes MATLAB's and Fortran's operators, 1D0, typographic signs, any letter case and a space
 * before a function's bracket. Refuses what muParser would take for something else than was meant.
 */
sb_status sb_spell(sb_arena *arena, const char *typed, sb_spelling *spelling);

#endif
