#include "core/solvers/stage.h"

#include "core/base/resources.h"

sb_status sb_stage_create(sb_arena *arena, const sb_settings *settings, sb_stage **stage) {
  SB_ALLOC(arena, *stage, 1);
  (*stage)->arena = arena;
  return sb_discretize(arena, settings, &(*stage)->discretization);
}

sb_status sb_stage_fits(const sb_stage *stage, bool assembled) {
  const double vectors = 15;
  const sb_discretization *d = &stage->discretization;
  if (stage->forms[assembled].built)
    return SB_OK;
  return assembled ? sb_assembly_fits(d)
                   : sb_memory_require(8 * vectors * ((double)d->n_u + d->n_p), "the vectors");
}

/* Without matrices only the load is assembled, and the operators count as set-up. */
static sb_status build(sb_arena *arena, sb_stage *stage, bool assembled) {
  sb_system *system = &stage->forms[assembled].system;
  sb_blocks load;
  const double start = sb_seconds();
  SB_TRY(assembled ? sb_system_assemble(arena, &stage->discretization, system)
                   : sb_assemble_load(arena, &stage->discretization, &load));
  const double middle = sb_seconds();
  if (!assembled)
    SB_TRY(sb_system_matrix_free(arena, &stage->discretization, &load, system));
  stage->forms[assembled].assembly_seconds = middle - start;
  stage->forms[assembled].setup_seconds = sb_seconds() - middle;
  stage->forms[assembled].built = true;
  return SB_OK;
}

sb_status sb_stage_system(sb_stage *stage, bool assembled, const sb_system **system) {
  sb_arena *arena = NULL;
  *system = &stage->forms[assembled].system;
  if (stage->forms[assembled].built)
    return SB_OK;
  SB_TRY(sb_stage_fits(stage, assembled));
  SB_TRY(sb_arena_child(stage->arena, &arena));
  const sb_status status = build(arena, stage, assembled);
  if (status != SB_OK)
    sb_arena_free(arena);
  return status;
}
