/* A solution for ParaView: velocity, pressure and divergence on a grid that refines the mesh. */
#ifndef SB_HARNESS_TASKS_VTK_H
#define SB_HARNESS_TASKS_VTK_H

#include "core/fields/evaluate.h"

/* SB_BAD_INPUT unless the name ends in .vtk, .vts, .vtu or .pvtu, which choose the format. */
sb_status check_vtk_name(const char *path, int patches);

sb_status write_vtk(sb_arena *arena, const char *path, const sb_discretization *discretization,
                    const double *solution);

#endif
