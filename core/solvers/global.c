/* The paper's two global strategies, which factor the whole saddle-point matrix. */
#include "core/solvers/solver.h"

#include "core/system/pinned.h"

static const double ilut_drop_tolerance = 1e-6;

static sb_status factor(sb_arena *arena, const sb_system *system, double drop_tolerance,
                        sb_preconditioner *preconditioner) {
  sb_lu lu;
  SB_TRY(sb_pinned_factor(arena, system, drop_tolerance, &lu));
  *preconditioner =
      (sb_preconditioner){.inverse = lu.inverse, .fill = {.l = lu.nnz_l, .u = lu.nnz_u}};
  return SB_OK;
}

sb_status sb_ilut_setup(sb_arena *arena, const sb_solver *solver, const sb_system *system,
                        const sb_solver_options *options, sb_preconditioner *preconditioner) {
  (void)solver;
  (void)options;
  return factor(arena, system, ilut_drop_tolerance, preconditioner);
}

sb_status sb_direct_setup(sb_arena *arena, const sb_solver *solver, const sb_system *system,
                          const sb_solver_options *options, sb_preconditioner *preconditioner) {
  (void)solver;
  (void)options;
  return factor(arena, system, 0, preconditioner);
}
