#include "spectra/blocks.h"

#include "core/krylov/pcg.h"
#include "core/linalg/compose.h"
#include "core/linalg/vector.h"

static const double symmetry_tolerance = 1e-8;

sb_block sb_exact_pressure_block(const sb_study *study) {
  return (sb_block){study->system.q_inverse, &study->system.blocks.q, study->system.q, true};
}

/* What a part declares is tested, since an eigensolver would return numbers for anything. */
static sb_status check_symmetric(sb_arena *arena, const sb_part *part) {
  const sb_index n = part->inverse.rows;
  double *x[2];
  double *y[2];
  for (int i = 0; i < 2; i++) {
    SB_ALLOC(arena, x[i], n);
    SB_ALLOC(arena, y[i], n);
    sb_fill_random(n, i, x[i]);
    SB_TRY(sb_apply(&part->inverse, x[i], y[i]));
  }
  const double energies[] = {sb_dot(n, x[0], y[0]), sb_dot(n, x[1], y[1])};
  if (!(energies[0] > 0 && fabs(sb_dot(n, x[0], y[1]) - sb_dot(n, x[1], y[0])) <=
                               symmetry_tolerance * sqrt(energies[0] * energies[1] / n)))
    return SB_FAIL(SB_NOT_DEFINITE,
                   "%s on %s is not a symmetric positive definite matrix, so it has no spectrum",
                   part->recipe->type->name, sb_target_name(part->target.kind));
  return SB_OK;
}

static sb_status block_of(sb_arena *arena, const sb_part *part, sb_block *block) {
  sb_csr *matrix = NULL;
  *block = (sb_block){.inverse = part->own, .exact = !(part->recipe->traits & SB_APPROXIMATE)};
  if (!part->recipe->type->as_matrix)
    return check_symmetric(arena, part);
  SB_ALLOC(arena, matrix, 1);
  block->matrix = matrix;
  return part->recipe->type->as_matrix(arena, part, matrix, &block->product);
}

sb_status sb_block_pair_create(sb_arena *arena, const sb_study *study, const sb_recipe *form,
                               sb_block_pair *pair) {
  const sb_target whole = sb_system_target(&study->system, SB_WHOLE_SYSTEM);
  sb_part *part = NULL;
  SB_TRY(sb_part_build(arena, NULL, form, &whole, &part));
  SB_TRY(block_of(arena, part->first_inside, &pair->velocity));
  return block_of(arena, part->first_inside->next, &pair->pressure);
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
  if (system->closed.count == 0)
    return SB_OK;
  SB_ALLOC(arena, image, system->n_p);
  SB_TRY(pressure->matrix ? sb_apply(&pressure->product, system->kernel, image)
                          : multiply_by_solving(arena, study, pressure, system->kernel, image));
  return sb_pencil_deflate(arena, system->kernel, image, system->n_p, system->closed, value,
                           pencil);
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
