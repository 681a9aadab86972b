#include "spectra/blocks.h"

#include "core/krylov/pcg.h"
#include "core/linalg/compose.h"
#include "core/linalg/jacobi.h"
#include "core/linalg/sliced.h"
#include "core/solvers/fd.h"

#include <string.h>

static const sb_linear_preconditioner preconditioners[] = {
    {"none", SB_BLOCK_IDENTITY, SB_BLOCK_IDENTITY},
    {"ideal", SB_BLOCK_EXACT, SB_BLOCK_EXACT},
    {"ideal-diag", SB_BLOCK_EXACT, SB_BLOCK_DIAGONAL},
    {"diag", SB_BLOCK_DIAGONAL, SB_BLOCK_DIAGONAL},
    {"fd", SB_BLOCK_KRONECKER, SB_BLOCK_KRONECKER},
};

const sb_linear_preconditioner *sb_linear_preconditioner_at(int position) {
  return position < SB_COUNT(preconditioners) ? &preconditioners[position] : NULL;
}

const sb_linear_preconditioner *sb_linear_preconditioner_named(const char *name) {
  for (int i = 0; i < SB_COUNT(preconditioners); i++)
    if (strcmp(preconditioners[i].name, name) == 0)
      return &preconditioners[i];
  return NULL;
}

sb_block sb_exact_pressure_block(const sb_study *study) {
  return (sb_block){study->q_inverse, &study->system.blocks.q, study->system.q, true};
}

/* `block` arrives as the exact one. */
static sb_status approximate(sb_arena *arena, sb_block_kind kind, sb_block *block) {
  if (kind == SB_BLOCK_EXACT)
    return SB_OK;
  sb_csr *matrix = NULL;
  SB_ALLOC(arena, matrix, 1);
  SB_TRY(sb_csr_diagonal_part(arena, block->matrix, matrix));
  for (sb_index i = 0; i < matrix->rows && kind == SB_BLOCK_IDENTITY; i++)
    matrix->value[i] = 1;
  *block = (sb_block){.matrix = matrix};
  SB_TRY(sb_jacobi_operator(arena, matrix, &block->inverse));
  return sb_sliced_operator(arena, matrix, &block->product);
}

/* `pair` arrives as the exact one. The matrices serve the eigensolver's shifts only. */
static sb_status fast_diagonalization(sb_arena *arena, const sb_study *study, sb_block_pair *pair) {
  sb_kronecker_sum sum;
  sb_csr *matrices = NULL;
  SB_ALLOC(arena, matrices, 2);
  SB_TRY(sb_fd_velocity(arena, &study->discretization, &sum, &pair->velocity.inverse));
  SB_TRY(sb_kronecker_matrix(arena, &sum, pair->velocity.matrix, &matrices[0]));
  SB_TRY(sb_fitted_mass_matrix(arena, &study->system.fitted_mass, pair->pressure.matrix,
                               &matrices[1]));
  pair->velocity = (sb_block){pair->velocity.inverse, &matrices[0]};
  SB_TRY(sb_kronecker_operator(arena, &sum, &pair->velocity.product));
  pair->pressure = (sb_block){study->system.fitted_mass.inverse, &matrices[1]};
  return sb_sliced_operator(arena, &matrices[1], &pair->pressure.product);
}

sb_status sb_block_pair_create(sb_arena *arena, const sb_study *study,
                               const sb_linear_preconditioner *preconditioner,
                               sb_block_pair *pair) {
  *pair = (sb_block_pair){{study->a_inverse, &study->system.blocks.a, study->system.a, true},
                          sb_exact_pressure_block(study)};
  if (preconditioner->velocity == SB_BLOCK_KRONECKER)
    return fast_diagonalization(arena, study, pair);
  SB_TRY(approximate(arena, preconditioner->velocity, &pair->velocity));
  return approximate(arena, preconditioner->pressure, &pair->pressure);
}

/* y = M x, where only M⁻¹ is known: solve M⁻¹y = x, with Q_ν standing in for M. */
static sb_status multiply_by_solving(sb_arena *arena, const sb_study *study,
                                     const sb_block *pressure, const double *x, double *y) {
  sb_pcg pcg = {.matrix = pressure->inverse,
                .preconditioner = study->system.q,
                .tolerance = 1e-15,
                .max_iterations = 100000};
  SB_TRY(sb_pcg_prepare(arena, &pcg));
  SB_TRY(sb_pcg_solve(&pcg, x, y));
  return pcg.converged
             ? SB_OK
             : SB_FAIL(SB_NOT_CONVERGED,
                       "the pressure preconditioner is too far from Q to deflate the constant");
}

sb_status sb_deflate_pressure(sb_arena *arena, const sb_study *study, const sb_block *pressure,
                              double value, sb_pencil *pencil) {
  const sb_system *system = &study->system;
  double *image = NULL;
  SB_ALLOC(arena, image, system->n_p);
  SB_TRY(pressure->matrix ? sb_apply(&pressure->product, system->kernel, image)
                          : multiply_by_solving(arena, study, pressure, system->kernel, image));
  return sb_pencil_deflate(arena, system->kernel, image, system->n_p, value, pencil);
}

sb_status sb_saddle_pencil(sb_arena *arena, sb_study *study, const sb_block_pair *blocks,
                           sb_pencil *pencil) {
  const sb_block *velocity = &blocks->velocity;
  const sb_block *pressure = &blocks->pressure;
  *pencil = (sb_pencil){.k = study->system.saddle, .method = study->method};
  if (velocity->matrix && pressure->matrix) {
    SB_TRY(sb_block_diagonal_operator(arena, velocity->product, pressure->product, &pencil->m));
    pencil->shifts = (sb_shifts){&study->saddle, velocity->matrix, pressure->matrix, false,
                                 &study->saddle_shifted};
  }
  return sb_block_diagonal_operator(arena, velocity->inverse, pressure->inverse,
                                    &pencil->m_inverse);
}
