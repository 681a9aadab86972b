#include "core/solvers/solver.h"

#include <string.h>

#define BLOCKS(for_a, for_q)                                                                       \
  .method = &sb_minres, .setup = sb_block_diagonal_setup, .velocity = (for_a), .pressure = (for_q)

static const sb_solver solvers[] = {
    {"ideal", "MINRES; A and Q by Cholesky", BLOCKS(SB_EXACT, SB_EXACT)},
    {"pcg", "MINRES; A and Q by Jacobi PCG", BLOCKS(SB_JACOBI_PCG, SB_JACOBI_PCG)},
    {"ideal-diag", "MINRES; A by Cholesky, diagonal of Q", BLOCKS(SB_EXACT, SB_DIAGONAL)},
    {"pcg-diag", "MINRES; A by Jacobi PCG, diagonal of Q", BLOCKS(SB_JACOBI_PCG, SB_DIAGONAL)},
    {"diag", "MINRES; diagonals of A and Q", BLOCKS(SB_DIAGONAL, SB_DIAGONAL)},
    {"ic0-pcg", "MINRES; A and Q by PCG with RCM and IC(0)", BLOCKS(SB_IC0_PCG, SB_IC0_PCG)},
    {"gmres-ilut", "GMRES(50) with COLAMD and ILUT(1e-6)", .method = &sb_gmres,
     .setup = sb_ilut_setup},
    {"umfpack", "sparse LU with iterative refinement", .method = &sb_refinement,
     .setup = sb_direct_setup},
    {"fd", "MINRES; fast diagonalization, no global matrix", &sb_minres, sb_fd_setup,
     .matrix_free = true},
    {"stream", "CG on the stream function, no global matrix; 2D", &sb_stream_sweeps,
     sb_stream_setup, .matrix_free = true, .plane_only = true},
};

const sb_solver *sb_solver_at(int position) {
  return position < SB_COUNT(solvers) ? &solvers[position] : NULL;
}

const sb_solver *sb_solver_named(const char *name) {
  for (int i = 0; i < SB_COUNT(solvers); i++)
    if (strcmp(solvers[i].name, name) == 0)
      return &solvers[i];
  return NULL;
}

bool sb_solver_uses_inner_tolerance(const sb_solver *solver) {
  return solver->velocity == SB_JACOBI_PCG || solver->velocity == SB_IC0_PCG;
}
