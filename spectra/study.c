#include "spectra/study.h"

#include "core/linalg/compose.h"
#include "core/linalg/sliced.h"
#include "core/linalg/vector.h"
#include "core/solvers/steady.h"

/* A difference over a long step loses no digits of the penalty term. */
static const double penalty_step = 0x1p20;

static sb_status prepare(sb_arena *arena, sb_study *study) {
  sb_symbolic *const symbolic[] = {&study->a_factor, &study->q_shifted, &study->saddle_shifted};
  const sb_block_choice blocks[] = {SB_VELOCITY_BLOCK, SB_PRESSURE_BLOCK, SB_BOTH_BLOCKS};
  for (int i = 0; i < SB_COUNT(blocks); i++) {
    sb_index *order = NULL;
    SB_TRY(sb_system_order(arena, &study->system, blocks[i], &order));
    *symbolic[i] = (sb_symbolic){.arena = arena, .order = order};
  }
  study->a_shifted = study->a_factor;
  if (study->system.fitted_mass.exact)
    study->system.q_inverse = study->system.fitted_mass.inverse;
  else
    SB_TRY(sb_cholesky_operator(arena, &study->system.blocks.q, study->q_shifted.order,
                                &study->system.q_inverse));
  return sb_arena_child(arena, &study->current);
}

static sb_status split_penalty(sb_arena *arena, sb_study *study) {
  const sb_csr *a = &study->system.blocks.a;
  sb_discretization *d = &study->discretization;
  sb_arena *scratch = NULL;
  sb_csr penalized;
  study->penalty = *a;
  SB_ALLOC(arena, study->penalty.value, sb_csr_entries(a));
  SB_ALLOC(arena, study->unpenalized, sb_csr_entries(a));
  sb_copy(sb_csr_entries(a), a->value, study->unpenalized);
  SB_TRY(sb_arena_child(arena, &scratch));
  sb_set_penalty(d, penalty_step);
  SB_TRY(sb_assemble_matrix(scratch, d, &d->momentum, &penalized));
  for (sb_index e = 0; e < sb_csr_entries(a); e++)
    study->penalty.value[e] = (penalized.value[e] - a->value[e]) / penalty_step;
  sb_arena_free(scratch);
  return SB_OK;
}

static sb_status assemble(sb_arena *arena, sb_study *study) {
  sb_set_penalty(&study->discretization, 0);
  SB_TRY(sb_system_assemble(arena, &study->discretization, &study->system));
  SB_TRY(split_penalty(arena, study));
  return prepare(arena, study);
}

sb_status sb_study_create(sb_arena *arena, const sb_settings *settings, sb_eigen_method method,
                          sb_study *study) {
  *study = (sb_study){.method = method};
  SB_TRY(sb_discretize(arena, settings, &study->discretization));
  return assemble(arena, study);
}

sb_status sb_study_at_solution(sb_arena *arena, sb_system_cache *cache,
                               const sb_solver_options *options, sb_eigen_method method,
                               sb_study *study) {
  const sb_discretization *solved = &cache->discretization;
  sb_discretization *own = &study->discretization;
  SB_TRY(sb_linearize_at_solution(cache, options));
  *study = (sb_study){.discretization = *solved, .method = method};
  own->momentum = sb_symmetric_terms(&solved->momentum);
  SB_ALLOC(arena, own->patches, own->patch_count);
  for (int p = 0; p < own->patch_count; p++)
    own->patches[p] = solved->patches[p];
  if (solved->settings.density > 0)
    SB_TRY(sb_cached_system(cache, SB_ASSEMBLED, &study->convected));
  return assemble(arena, study);
}

/* Factors A as it stands, and renews all that holds a copy of it. */
static sb_status refresh(sb_study *study) {
  sb_system *system = &study->system;
  const sb_blocks *blocks = &system->blocks;
  sb_arena_free(study->current);
  study->schur = (sb_interval){NAN, NAN};
  SB_TRY(sb_symbolic_factor(&study->a_factor, &blocks->a, &study->system.a_inverse));
  SB_TRY(sb_sliced_operator(study->current, &blocks->a, &system->a));
  SB_TRY(sb_saddle_operator(study->current, system->a, system->b, system->bt, &system->saddle));
  return sb_csr_saddle(study->current, &blocks->a, &blocks->b, 0, &blocks->q, &study->saddle);
}

sb_status sb_study_wrap(sb_arena *arena, const sb_blocks *blocks, sb_study *study) {
  *study = (sb_study){.method = SB_BY_SIZE};
  SB_TRY(sb_system_wrap(arena, blocks, &study->system));
  SB_TRY(prepare(arena, study));
  return refresh(study);
}

sb_status sb_study_choose(sb_study *study, double cpen) {
  const sb_csr *a = &study->system.blocks.a;
  sb_set_penalty(&study->discretization, cpen);
  sb_copy(sb_csr_entries(a), study->unpenalized, a->value);
  sb_axpby(sb_csr_entries(a), cpen, study->penalty.value, 1, a->value);
  const sb_status status = refresh(study);
  if (status == SB_NOT_DEFINITE)
    return SB_FAIL(SB_NOT_COERCIVE, "A is not positive definite at C_pen = %g", cpen);
  return status;
}

sb_status sb_study_load(sb_study *study) {
  sb_blocks load;
  SB_TRY(sb_assemble_load(study->current, &study->discretization, &load));
  return sb_system_set_load(study->current, &load, &study->system);
}
