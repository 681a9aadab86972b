/* The inside of the public sb_stokes. */
#ifndef SB_LIBRARY_STOKES_H
#define SB_LIBRARY_STOKES_H

#include "library/host.h"
#include "library/records.h"
#include "library/stokesbench.h"

typedef struct sb_user_solver {
  sb_solver solver; /* first, so that its set-up can find the rest */
  sb_callbacks callbacks;
  sb_stokes *owner;
  const struct sb_user_solver *older;
} sb_user_solver;

struct sb_stokes {
  sb_arena arena;
  sb_arena *matrix_arena;
  sb_settings settings;
  bool from_file, has_own_penalty;
  sb_solver_options options;
  sb_blocks matrices;       /* assembled on request */
  const sb_blocks *running; /* during a run with callbacks */
  const sb_user_solver *solvers;
  json_t *records[2]; /* by sb_record_kind */
  const json_t *latest;
  sb_host host; /* during a run */
};

/* NULL if the user added none of that name. */
const sb_user_solver *sb_user_solver_named(const sb_stokes *system, const char *name);

#endif
