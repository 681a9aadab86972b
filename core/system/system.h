/* The saddle-point system [A Bᵀ; B 0] [u; p] = rhs, as its solvers see it. */
#ifndef SB_CORE_SYSTEM_SYSTEM_H
#define SB_CORE_SYSTEM_SYSTEM_H

#include "core/assembly/assemble.h"
#include "core/linalg/operator.h"
#include "core/splines/dissection.h"
#include "core/tensor/mass.h"

typedef struct {
  const sb_discretization *discretization;
  sb_index n_u, n_p;
  sb_blocks blocks; /* no matrices in a matrix-free system */
  sb_operator a, b, bt, saddle;
  sb_operator q;                    /* Q_ν */
  sb_operator a_inverse, q_inverse; /* exact ones, where the owner has them already */
  sb_fitted_mass fitted_mass;
  double *rhs;              /* n_u + n_p */
  double *pressure_weights; /* w_i = ∫φ_i */
  double *kernel;           /* Q⁻¹w up to a factor: it spans the kernel of Bᵀ */
} sb_system;

/* The discretization must outlive the system. */
sb_status sb_system_assemble(sb_arena *arena, const sb_discretization *discretization,
                             sb_system *system);

/* The same system with no global matrix, around a load that is already assembled. */
sb_status sb_system_matrix_free(sb_arena *arena, const sb_discretization *discretization,
                                const sb_blocks *load, sb_system *system);

/* The operators alone, around blocks of any origin; the other members stay NULL. */
sb_status sb_system_wrap(sb_arena *arena, const sb_blocks *blocks, sb_system *system);

/* The elimination order of some blocks, or NULL for a system without a discretization. */
sb_status sb_system_order(sb_arena *arena, const sb_system *system, sb_block_choice blocks,
                          sb_index **order);

/* Gives the system a new right-hand side, from blocks assembled with SB_LOAD. */
sb_status sb_system_set_load(sb_arena *arena, const sb_blocks *load, sb_system *system);

#endif
