/* The reverse Cuthill–McKee ordering. */
#ifndef SB_CORE_LINALG_RCM_H
#define SB_CORE_LINALG_RCM_H

#include "core/linalg/csr.h"

/* Unknown i of the symmetric `matrix` becomes number (*position)[i]. */
sb_status sb_rcm(sb_arena *arena, const sb_csr *matrix, sb_index **position);

#endif
