/* The symmetric-definite eigenproblem K x = λ M x, and the check that every eigenvalue must pass.
 */
#ifndef SB_SPECTRA_PENCIL_H
#define SB_SPECTRA_PENCIL_H

#include "core/linalg/vector.h"
#include "spectra/dense.h"
#include "spectra/shifts.h"

typedef enum { SB_BY_SIZE, SB_DENSE, SB_ITERATIVE, SB_EIGEN_METHOD_COUNT } sb_eigen_method;

/* No eigenvalue is reported with a larger relative residual. */
#define SB_EIGEN_RESIDUAL_LIMIT 1e-6

typedef struct sb_recurrence sb_recurrence;

typedef struct {
  sb_operator k, m_inverse;
  /* Optional, and both or neither. With them, clustered eigenvalues take far fewer steps. */
  sb_operator m;
  sb_shifts shifts;
  sb_eigen_method method;
  /* Kept from one query to the next. */
  sb_dense_spectrum dense;
  sb_recurrence *recurrence;
} sb_pencil;

typedef struct {
  double value; /* the Rayleigh quotient of the vector */
  double residual; /* ‖Kx − λMx‖ in the norm of M⁻¹, over |λ| ‖x‖_M: it bounds λ's relative error */
  double *x, *m_x;
  double *work; /* two vectors */
} sb_eigenpair;

sb_status sb_eigenpair_create(sb_arena *arena, sb_index rows, sb_eigenpair *pair);

/* Scales x and M x to ‖x‖_M = 1, and sets the value and the residual from them. */
sb_status sb_eigenpair_measure(const sb_pencil *pencil, sb_eigenpair *pair);

/* The same from M x alone, which may be pair->m_x. */
sb_status sb_eigenpair_from_image(const sb_pencil *pencil, const double *m_x, sb_eigenpair *pair);

/* SB_NOT_CONVERGED if the residual is over the limit. */
sb_status sb_eigenpair_check(const sb_eigenpair *pair);

/* Moves the eigenvalue 0 of `kernel` to `value`, and no other: K gains value · v vᵀ / vᵀz with
 * z = kernel and v = M z. Both are zero but for their last `size` entries, which are given. Each
 * range of those is a kernel of its own. */
sb_status sb_pencil_deflate(sb_arena *arena, const double *kernel, const double *m_kernel,
                            sb_index size, sb_ranges ranges, double value, sb_pencil *pencil);

#endif
