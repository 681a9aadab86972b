/* The paper's preconditioners diag(M_A, M_Q), with Q_ν in the pressure block. */
#include "core/solvers/solver.h"

#include "core/linalg/cholesky.h"
#include "core/linalg/compose.h"
#include "core/linalg/ic0.h"
#include "core/linalg/jacobi.h"

#include <math.h>

enum { INNER_ITERATION_LIMIT = 100000 };

typedef struct {
  const char *name;
  sb_block_choice unknowns;
  const sb_csr *matrix;
  sb_operator product;
  sb_block_method method;
  /* Results. */
  sb_operator inverse;
  sb_pcg *inner;
  int64_t nnz_ic;
} block;

static sb_status invert(sb_arena *arena, const sb_system *system, const sb_solver_options *options,
                        block *b) {
  if (b->method == SB_EXACT) {
    sb_index *order = NULL;
    SB_TRY(sb_system_order(arena, system, b->unknowns, &order));
    return sb_cholesky_operator(arena, b->matrix, order, &b->inverse);
  }
  if (b->method == SB_DIAGONAL)
    return sb_jacobi_operator(arena, b->matrix, &b->inverse);
  SB_ALLOC(arena, b->inner, 1);
  *b->inner = (sb_pcg){.matrix = b->product,
                       .tolerance = options->inner_tolerance,
                       .max_iterations = options->cap_inner ? (int)ceil(sqrt(b->matrix->rows))
                                                            : INNER_ITERATION_LIMIT};
  SB_TRY(b->method == SB_IC0_PCG
             ? sb_ic0_operator(arena, b->matrix, &b->inner->preconditioner, &b->nnz_ic)
             : sb_jacobi_operator(arena, b->matrix, &b->inner->preconditioner));
  if (options->cap_inner)
    SB_ALLOC(arena, b->inner->best, b->matrix->rows);
  b->inverse = sb_pcg_operator(b->inner);
  return sb_pcg_prepare(arena, b->inner);
}

sb_status sb_block_diagonal_setup(sb_arena *arena, const sb_solver *solver, const sb_system *system,
                                  const sb_solver_options *options,
                                  sb_preconditioner *preconditioner) {
  block blocks[] = {
      {"A", SB_VELOCITY_BLOCK, &system->blocks.a, system->a, .method = solver->velocity},
      {"Q", SB_PRESSURE_BLOCK, &system->blocks.q, system->q, .method = solver->pressure}};
  for (int i = 0; i < SB_COUNT(blocks); i++) {
    const sb_status status = invert(arena, system, options, &blocks[i]);
    if (status != SB_OK)
      return SB_FAIL(status, "block %s: %s", blocks[i].name, sb_error_message());
  }
  *preconditioner =
      (sb_preconditioner){.inner_a = blocks[0].inner,
                          .inner_q = blocks[1].inner,
                          .fill = {.ic_a = blocks[0].nnz_ic, .ic_q = blocks[1].nnz_ic}};
  return sb_block_diagonal_operator(arena, blocks[0].inverse, blocks[1].inverse,
                                    &preconditioner->inverse);
}
