/* The saddle-point system [A Bᵀ; B 0] [u; p] = rhs, as its solvers see it. */
#ifndef SB_CORE_SYSTEM_SYSTEM_H
#define SB_CORE_SYSTEM_SYSTEM_H

#include "core/assembly/assemble.h"
#include "core/assembly/sizes.h"
#include "core/discretization/ordering.h"
#include "core/fits/mass.h"
#include "core/linalg/operator.h"
#include "core/stencils/grid_matrix.h"

/* How a system holds A and Q_ν. */
typedef enum {
  SB_LEAN, /* Q_ν by stencils, and A with nothing stored: for a solver that seldom applies it */
  SB_MATRIX_FREE,
  SB_ASSEMBLED,
  SB_BY_STENCILS,
  SB_STORAGES
} sb_storage;

typedef struct {
  const sb_discretization *discretization;
  sb_index n_u, n_p;
  bool symmetric;
  sb_blocks blocks; /* no matrices in a matrix-free system */
  sb_operator a, b, bt, saddle;
  sb_operator q;                    /* Q_ν */
  sb_operator a_inverse, q_inverse; /* exact ones, where the owner has them already */
  sb_fitted_mass fitted_mass;
  /* Q_ν and its fit without the factor of a viscosity that varies: B = −stress factor × that × D.
   */
  sb_operator plain_q, plain_q_fit;
  sb_csr interfaces;                             /* their terms of A, unless it is assembled */
  const sb_grid_matrix *a_stencils, *q_stencils; /* or NULL */
  double *rhs;                                   /* n_u + n_p */
  double *pressure_weights;                      /* w_i = ∫φ_i */
  double *kernel; /* Q⁻¹w up to a factor. On each of the closed ranges, Bᵀ takes it to 0 */
  sb_ranges closed;
} sb_system;

/* The discretization must outlive the system. */
sb_status sb_system_assemble(sb_arena *arena, const sb_discretization *discretization,
                             sb_system *system);

/* NULL if they are not kept apart. */
static inline const sb_csr *sb_known_interfaces(const sb_system *system) {
  return system->interfaces.start ? &system->interfaces : NULL;
}

/* The same system with no sparse matrix. It must not move afterwards. It is built around a load
 * that is already assembled. */
sb_status sb_system_matrix_free(sb_arena *arena, const sb_discretization *discretization,
                                sb_storage storage, const sb_blocks *load, sb_system *system);

/* A system that shares all but A with an old one, after the discretization's form or wind has
 * changed. Only an assembled system gives an assembled one. */
sb_status sb_system_renew(sb_arena *arena, const sb_system *old, sb_storage storage,
                          sb_system *system);

/* The operators alone, around blocks of any origin; the other members stay NULL. */
sb_status sb_system_wrap(sb_arena *arena, const sb_blocks *blocks, sb_system *system);

/* The elimination order of some blocks, or NULL for a system without a discretization. */
sb_status sb_system_order(sb_arena *arena, const sb_system *system, sb_block_choice blocks,
                          sb_index **order);

/* Gives the system a new right-hand side, from sb_assemble_load(). */
sb_status sb_system_set_load(sb_arena *arena, const sb_blocks *load, sb_system *system);

#endif
