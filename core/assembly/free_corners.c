#include "core/assembly/free_corners.h"

#include "core/assembly/patch_matrix.h"
#include "core/assembly/sizes.h"

sb_status sb_assemble_free_corners(sb_arena *arena, const sb_settings *settings,
                                   sb_blocks *blocks) {
  sb_arena *scratch = NULL;
  sb_discretization discretization;
  sb_blocks unconstrained;
  sb_index *kept = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_discretize_spaces(scratch, settings, &discretization));
  SB_TRY(sb_assembly_fits(&discretization));
  const sb_patch *patch = discretization.patches;
  const sb_space space = sb_space_with_trace(&patch->space, SB_NORMAL_FREE);
  const sb_weak_form mass = sb_pressure_mass_form(SB_OVER_PLAIN_NU);
  SB_TRY(
      sb_patch_matrix(scratch, patch, &space, &space, &discretization.momentum, &unconstrained.a));
  SB_TRY(sb_patch_matrix(scratch, patch, &space, &space, &mass, &unconstrained.q));
  SB_TRY(sb_patch_coupling(scratch, &space, &space, sb_stress_factor(settings), &unconstrained.q,
                           &unconstrained.b));
  SB_ALLOC(scratch, kept, space.n_u);
  sb_index next = 0;
  for (int c = 0; c < space.dim; c++) {
    SB_ASSUME(c < SB_MAX_DIM);
    const sb_field *field = &space.velocity[c];
    for (sb_index i = 0; i < field->count; i++) {
      sb_index index[SB_MAX_DIM];
      sb_field_index(field, i, index);
      const bool normal = index[c] == 0 || index[c] == field->size[c] - 1;
      const bool spare = c == 0 && (i == 0 || i == field->count - 1);
      kept[field->offset + i] = !normal || spare ? next++ : -1;
    }
  }
  *blocks = (sb_blocks){0};
  SB_TRY(sb_csr_renumber(arena, &unconstrained.a, kept, kept, &blocks->a));
  SB_TRY(sb_csr_renumber(arena, &unconstrained.b, NULL, kept, &blocks->b));
  SB_TRY(sb_csr_renumber(arena, &unconstrained.q, NULL, NULL, &blocks->q));
  sb_arena_free(scratch);
  return SB_OK;
}
