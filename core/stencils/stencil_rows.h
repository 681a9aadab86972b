/* A stencil as compressed sparse rows. */
#ifndef SB_CORE_STENCILS_STENCIL_ROWS_H
#define SB_CORE_STENCILS_STENCIL_ROWS_H

#include "core/discretization/pattern.h"
#include "core/stencils/stencil.h"

/* For some functions of each of the grid's fields, numbered as the lists number them. It has every
 * entry of their pattern, and is called symmetric only if the two lists are the same. */
sb_status sb_stencil_rows(sb_arena *arena, const sb_grid *grid, const sb_stencil *stencil,
                          sb_field_list rows, sb_field_list columns, sb_csr *matrix);

#endif
