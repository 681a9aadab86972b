/* The inside of the public sb_stokes. */
#ifndef SB_LIBRARY_STOKES_H
#define SB_LIBRARY_STOKES_H

#include "library/host.h"
#include "library/results.h"
#include "library/stokesbench.h"

enum { SB_SOLVE_LIST, SB_SPECTRUM_LIST, SB_LIST_COUNT };

struct sb_stokes {
  sb_arena arena;
  sb_arena *matrix_arena;
  sb_settings settings;
  bool from_file, has_own_penalty;
  sb_solver_options options;
  sb_recipe_context recipes;
  sb_blocks matrices;       /* assembled on request */
  const sb_blocks *running; /* during a run with callbacks */
  json_t *records[SB_LIST_COUNT];
  sb_record latest;
  sb_host host; /* during a run */
};

#endif
