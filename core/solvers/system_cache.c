#include "core/solvers/system_cache.h"

#include "core/base/resources.h"
#include "core/base/threads.h"

sb_status sb_system_cache_create(sb_arena *arena, const sb_settings *settings,
                                 sb_system_cache **cache) {
  SB_ALLOC(arena, *cache, 1);
  (*cache)->arena = arena;
  return sb_discretize(arena, settings, &(*cache)->discretization);
}

sb_status sb_system_fits(const sb_system_cache *cache, sb_storage storage) {
  const double vectors = 15;
  const sb_discretization *d = &cache->discretization;
  if (cache->systems[storage].threads > 0)
    return SB_OK;
  return storage == SB_ASSEMBLED
             ? sb_assembly_fits(d)
             : sb_memory_require(8 * vectors * ((double)d->n_u + d->n_p), "the vectors");
}

static sb_status set_linearized_load(const double *flow, const sb_system *system) {
  const sb_index n = system->saddle.rows;
  SB_TRY(sb_apply(&system->saddle, flow, system->rhs));
  sb_axpby(n, 1, flow + n, 1, system->rhs);
  return SB_OK;
}

/* Without matrices only the load is assembled, and the operators count as set-up. */
static sb_status build(sb_arena *arena, sb_system_cache *cache, sb_storage storage) {
  sb_system *system = &cache->systems[storage].system;
  sb_blocks load;
  const double start = sb_seconds();
  SB_TRY(storage == SB_ASSEMBLED ? sb_system_assemble(arena, &cache->discretization, system)
                                 : sb_assemble_load(arena, &cache->discretization, &load));
  const double middle = sb_seconds();
  if (storage != SB_ASSEMBLED)
    SB_TRY(sb_system_matrix_free(arena, &cache->discretization, storage, &load, system));
  if (cache->is_linearized)
    SB_TRY(set_linearized_load(cache->linearized_at, system));
  cache->systems[storage].assembly_seconds = middle - start;
  cache->systems[storage].setup_seconds = sb_seconds() - middle;
  cache->systems[storage].threads = sb_thread_count();
  cache->systems[storage].revision = cache->discretization.revision;
  return SB_OK;
}

sb_status sb_cached_system(sb_system_cache *cache, sb_storage storage, const sb_system **system) {
  sb_arena *arena = NULL;
  *system = &cache->systems[storage].system;
  if (cache->systems[storage].threads >= sb_thread_count() &&
      cache->systems[storage].revision == cache->discretization.revision)
    return SB_OK;
  cache->systems[storage].threads = 0; /* its arrays stay: they may have been lent out */
  SB_TRY(sb_system_fits(cache, storage));
  SB_TRY(sb_arena_child(cache->arena, &arena));
  const sb_status status = build(arena, cache, storage);
  if (status != SB_OK)
    sb_arena_free(arena);
  return status;
}
