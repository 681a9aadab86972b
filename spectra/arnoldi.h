/* The eigenvector of greatest modulus of any operator, by ARPACK's restarted Arnoldi method. Call
 * it from one thread at a time. */
#ifndef SB_SPECTRA_ARNOLDI_H
#define SB_SPECTRA_ARNOLDI_H

#include "core/base/arena.h"
#include "core/linalg/operator.h"

typedef struct {
  sb_operator op;
  bool
      least; /* in place of the greatest. It finds only one that lies at the edge of the spectrum */
  double tolerance;
  int basis, restarts;
} sb_arnoldi;

/* `vector` gets the real part, and then the imaginary part. */
sb_status sb_arnoldi_solve(sb_arena *arena, const sb_arnoldi *arnoldi, double *vector);

#endif
