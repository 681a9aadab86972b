/* The solvers by name. Each is an outer method and a preconditioner. */
#ifndef SB_CORE_SOLVERS_SOLVER_H
#define SB_CORE_SOLVERS_SOLVER_H

#include "core/krylov/iteration.h"
#include "core/krylov/pcg.h"
#include "core/system/system.h"

typedef struct {
  double tolerance, inner_tolerance;
  int max_iterations;
  /* Stops each inner PCG after ⌈√order⌉ steps, as the paper's runs evidently did. */
  bool cap_inner;
  sb_progress *progress; /* or NULL */
} sb_solver_options;

#define SB_DEFAULT_SOLVER_OPTIONS                                                                  \
  ((sb_solver_options){.tolerance = 1e-12, .inner_tolerance = 1e-6, .max_iterations = 50000})
#define SB_MIN_INNER_TOLERANCE 1e-15

/* Entries of incomplete or complete factors; 0 where there is no such factor. */
typedef struct {
  int64_t ic_a, ic_q, l, u;
} sb_fill;

typedef struct {
  sb_operator inverse;
  const sb_pcg *inner_a, *inner_q; /* NULL without an inner iteration */
  sb_fill fill;
} sb_preconditioner;

/* How a block-diagonal preconditioner treats a block. */
typedef enum { SB_EXACT, SB_DIAGONAL, SB_JACOBI_PCG, SB_IC0_PCG } sb_block_method;

typedef struct sb_solver sb_solver;

typedef sb_status sb_setup(sb_arena *arena, const sb_solver *solver, const sb_system *system,
                           const sb_solver_options *options, sb_preconditioner *preconditioner);

struct sb_solver {
  const char *name, *summary;
  const sb_method *method;
  sb_setup *setup;
  sb_block_method velocity, pressure; /* for sb_block_diagonal_setup */
  bool matrix_free, plane_only;
};

/* The solvers in turn, then NULL. */
const sb_solver *sb_solver_at(int position);

/* NULL if there is none of that name. */
const sb_solver *sb_solver_named(const char *name);

bool sb_solver_uses_inner_tolerance(const sb_solver *solver);

sb_setup sb_block_diagonal_setup, sb_ilut_setup, sb_direct_setup, sb_fd_setup, sb_stream_setup;
extern const sb_method sb_stream_sweeps;

#endif
