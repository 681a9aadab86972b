/* What theory says of a block-diagonally preconditioned Stokes matrix. */
#ifndef SB_SPECTRA_BOUNDS_H
#define SB_SPECTRA_BOUNDS_H

#include <stdbool.h>

typedef struct {
  double min, max;
} sb_interval;

/* The two intervals that hold the non-zero eigenvalues. */
typedef struct {
  sb_interval negative, positive;
} sb_inclusion;

/* Wathen and Silvester's theorem, from [β₀², C_b²] and the spectra [γ, Γ] of the two preconditioned
 * blocks. */
sb_inclusion sb_theorem_inclusion(sb_interval schur, sb_interval velocity, sb_interval pressure);

/* With M_A = A, an eigenvalue μ of M_Q⁻¹B A⁻¹Bᵀ gives (1 ± √(1 + 4μ))/2. This is the negative one.
 */
double sb_negative_root(double mu);

/* The limiting eigenvalues, other than 0 and 1, from the range of μ. */
sb_inclusion sb_exact_velocity_limits(sb_interval mu);

/* The MINRES steps that suffice to reduce the residual, in the norm of M⁻¹, by `tolerance`.
 * It is not rounded, so it varies smoothly; sb_whole_steps() rounds it. */
double sb_minres_bound(sb_inclusion spectrum, double tolerance);
double sb_whole_steps(double bound);

/* The same for conjugate gradients and the energy norm of the error, rounded up. */
double sb_cg_bound(sb_interval spectrum, double tolerance);

#endif
