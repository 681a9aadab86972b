/* Fast diagonalization (Lynch, Rice and Thomas): in a basis U_d for each direction, a sum of
 * Kronecker products is diagonal, so its inverse is (⊗U) Λ⁻¹ (⊗U)ᵀ, a few dense products. */
#ifndef SB_CORE_KRONECKER_DIAGONALIZATION_H
#define SB_CORE_KRONECKER_DIAGONALIZATION_H

#include "core/kronecker/kronecker.h"

typedef struct {
  sb_band stiffness, mass;
  sb_index size;
  double *vectors; /* by columns */
  bool mirrored;   /* the first (size + 1) / 2 are even about the middle, and the rest odd */
} sb_eigenbasis;

/* The bases found so far, since directions and components often have the same. Start from {0}. */
typedef struct {
  int count;
  sb_eigenbasis basis[SB_MAX_DIM * SB_MAX_DIM];
} sb_eigenbases;

/* The eigenvectors of stiffness x = λ mass x. */
sb_status sb_eigenbasis_find(sb_arena *arena, sb_eigenbases *known, const sb_band *stiffness,
                             const sb_band *mass, sb_eigenbasis *basis);

/* The eigenvectors of the second difference with free ends: cosines, the constant first. */
sb_status sb_cosine_basis(sb_arena *arena, sb_index size, sb_eigenbasis *basis);

/* Inverts the part of a one-block sum that is diagonal in these bases; that is all of it if they
 * diagonalize every factor. With `singular`, the product of the first vectors is its kernel, and is
 * left out. SB_NOT_DEFINITE if a diagonal entry is not positive. */
sb_status sb_diagonalized_inverse(sb_arena *arena, const sb_kronecker_sum *sum,
                                  const sb_eigenbasis bases[SB_MAX_DIM], bool singular,
                                  sb_operator *inverse);

#endif
