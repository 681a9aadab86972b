/* A problem on its mesh, with the systems that its solves have needed so far. Each is built once,
 * and again for more threads or another background. */
#ifndef SB_CORE_SOLVERS_SYSTEM_CACHE_H
#define SB_CORE_SOLVERS_SYSTEM_CACHE_H

#include "core/system/system.h"

typedef struct {
  sb_arena *arena;
  sb_discretization discretization;
  /* Of a nonlinear problem: the flow at which the discretization is linearized, followed by its
   * residual. The systems are then Newton's, and that flow solves them. */
  double *linearized_at;
  bool is_linearized;
  bool coercive; /* has been shown to be */
  struct {
    sb_system system;
    int threads;      /* that its operators have work space for; 0 until it is built */
    int64_t revision; /* of the discretization */
    double assembly_seconds, setup_seconds;
  } systems[SB_STORAGES];
} sb_system_cache;

sb_status sb_system_cache_create(sb_arena *arena, const sb_settings *settings,
                                 sb_system_cache **cache);

/* Refuses at once a system that cannot fit. */
sb_status sb_system_fits(const sb_system_cache *cache, sb_storage storage);

sb_status sb_cached_system(sb_system_cache *cache, sb_storage storage, const sb_system **system);

#endif
