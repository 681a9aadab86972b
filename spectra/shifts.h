/* Factorizations of K − σM for an assembled pencil. */
#ifndef SB_SPECTRA_SHIFTS_H
#define SB_SPECTRA_SHIFTS_H

#include "core/linalg/cholesky.h"
#include "spectra/lanczos.h"

/* One symbolic factorization for all matrices of a pattern. It is made on first use. */
typedef struct {
  sb_arena *arena;
  const sb_index *order;
  sb_cholesky *cholesky;
} sb_symbolic;

/* Replaces the factor that `symbolic` held. */
sb_status sb_symbolic_factor(sb_symbolic *symbolic, const sb_csr *matrix, sb_operator *inverse);

typedef struct {
  const sb_csr *k;
  /* M = diag(m_first, m_last), inside the pattern of K. Either may be NULL. */
  const sb_csr *m_first, *m_last;
  /* K is [A Bᵀ; B 0] and stands for B A⁻¹Bᵀ, with M = m_last. */
  bool schur;
  sb_symbolic *symbolic;
} sb_shifts;

/* The inverse of σM − K (SB_HIGHEST) or K − σM (SB_LOWEST). SB_NOT_DEFINITE says that σ is not
 * beyond that end of the spectrum. A Schur complement has the high end only. */
sb_status sb_shift_beyond(sb_arena *arena, const sb_shifts *shifts, sb_end end, double sigma,
                          sb_operator *inverse);

/* The inverse of K − σM, by LU. */
sb_status sb_shift_inside(sb_arena *arena, const sb_shifts *shifts, double sigma,
                          sb_operator *inverse);

#endif
