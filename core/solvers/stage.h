/* A problem on its mesh, with the systems that its solves have needed so far. Each is built once,
 * and again for more threads. */
#ifndef SB_CORE_SOLVERS_STAGE_H
#define SB_CORE_SOLVERS_STAGE_H

#include "core/system/system.h"

typedef struct {
  sb_arena *arena;
  sb_discretization discretization;
  bool coercive; /* has been shown to be */
  struct {
    sb_system system;
    bool built;
    int threads; /* that its operators have work space for */
    double assembly_seconds, setup_seconds;
  } forms[SB_STORAGES];
} sb_stage;

sb_status sb_stage_create(sb_arena *arena, const sb_settings *settings, sb_stage **stage);

/* Refuses at once a system that cannot fit. */
sb_status sb_stage_fits(const sb_stage *stage, sb_storage storage);

sb_status sb_stage_system(sb_stage *stage, sb_storage storage, const sb_system **system);

#endif
