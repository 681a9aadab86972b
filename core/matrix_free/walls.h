/* Nitsche's terms on any map, by sum factorization over each wall. */
#ifndef SB_CORE_MATRIX_FREE_WALLS_H
#define SB_CORE_MATRIX_FREE_WALLS_H

#include "core/discretization/patch.h"
#include "core/quadrature/sweep.h"

typedef struct {
  int count;
  sb_sweep sweep[2 * SB_MAX_DIM];
  double *rows[2 * SB_MAX_DIM]; /* at each point, the traces and then the reactions of every slot */
} sb_walls;

sb_status sb_walls_create(sb_arena *arena, const sb_patch *patch, sb_walls *walls);

/* The pointwise step of a wall's sweep, with its rows as the context. */
sb_pointwise sb_nitsche_line;

/* y += (the wall terms of A) x */
void sb_walls_add(const sb_walls *walls, const double *x, double *y);

#endif
