#include "spectra/observe.h"

#include "core/linalg/compose.h"

sb_status sb_observe(sb_arena *arena, const sb_study *study, const sb_block_pair *blocks,
                     const sb_solver_options *options, sb_report *report) {
  sb_system system = study->system;
  sb_blocks load;
  sb_operator preconditioner;
  double *solution = NULL;
  *report = (sb_report){.assembly_seconds = NAN, .setup_seconds = NAN};
  SB_TRY(sb_assemble_load(arena, &study->discretization, &load));
  SB_TRY(sb_system_set_load(arena, &load, &system));
  SB_ALLOC(arena, solution, system.saddle.rows);
  SB_TRY(sb_block_diagonal_operator(arena, blocks->velocity.inverse, blocks->pressure.inverse,
                                    &preconditioner));
  SB_TRY(sb_solve_prepared(arena, &system, &sb_minres, preconditioner, options, solution, report));
  return sb_measure(arena, &study->discretization, solution, &report->norms);
}
