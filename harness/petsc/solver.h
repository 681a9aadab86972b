/* A KSP from the options database, stopped on the true residual as every solver is. */
#ifndef SB_HARNESS_PETSC_SOLVER_H
#define SB_HARNESS_PETSC_SOLVER_H

#include "core/solvers/accuracy.h"
#include "harness/petsc/system.h"
#include "harness/petsc/usage.h"

/* Fills the report's iterations, residual, history and its times of set-up and solve. -ksp_rtol and
 * -ksp_max_it replace the options' limits. */
sb_status solve_distributed(sb_arena *arena, const distributed_system *system,
                            sb_solver_options *options, Vec solution, sb_report *report,
                            traffic *in_solve);

/* Of a solution without units. */
sb_status find_scales(const distributed_system *system, Vec x, const Vec work[2],
                      sb_solution_scales *scales);

/* Creates and sets up the KSP. The objects belong to the arena. */
sb_status configure_ksp(sb_arena *arena, const distributed_system *system, KSP *ksp);

#endif
