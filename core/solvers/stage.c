#include "core/solvers/stage.h"

#include "core/base/resources.h"
#include "core/base/threads.h"

sb_status sb_stage_create(sb_arena *arena, const sb_settings *settings, sb_stage **stage) {
  SB_ALLOC(arena, *stage, 1);
  (*stage)->arena = arena;
  return sb_discretize(arena, settings, &(*stage)->discretization);
}

sb_status sb_stage_fits(const sb_stage *stage, sb_storage storage) {
  const double vectors = 15;
  const sb_discretization *d = &stage->discretization;
  if (stage->forms[storage].built)
    return SB_OK;
  return storage == SB_ASSEMBLED
             ? sb_assembly_fits(d)
             : sb_memory_require(8 * vectors * ((double)d->n_u + d->n_p), "the vectors");
}

/* Without matrices only the load is assembled, and the operators count as set-up. */
static sb_status build(sb_arena *arena, sb_stage *stage, sb_storage storage) {
  sb_system *system = &stage->forms[storage].system;
  sb_blocks load;
  const double start = sb_seconds();
  SB_TRY(storage == SB_ASSEMBLED ? sb_system_assemble(arena, &stage->discretization, system)
                                 : sb_assemble_load(arena, &stage->discretization, &load));
  const double middle = sb_seconds();
  if (storage != SB_ASSEMBLED)
    SB_TRY(sb_system_matrix_free(arena, &stage->discretization, storage, &load, system));
  stage->forms[storage].assembly_seconds = middle - start;
  stage->forms[storage].setup_seconds = sb_seconds() - middle;
  stage->forms[storage].threads = sb_thread_count();
  stage->forms[storage].built = true;
  return SB_OK;
}

sb_status sb_stage_system(sb_stage *stage, sb_storage storage, const sb_system **system) {
  sb_arena *arena = NULL;
  *system = &stage->forms[storage].system;
  if (stage->forms[storage].built && stage->forms[storage].threads >= sb_thread_count())
    return SB_OK;
  stage->forms[storage].built = false; /* its arrays stay: they may have been lent out */
  SB_TRY(sb_stage_fits(stage, storage));
  SB_TRY(sb_arena_child(stage->arena, &arena));
  const sb_status status = build(arena, stage, storage);
  if (status != SB_OK)
    sb_arena_free(arena);
  return status;
}
