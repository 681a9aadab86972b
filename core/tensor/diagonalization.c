#include "core/tensor/diagonalization.h"

#include "core/base/loops.h"
#include "core/base/simd.h"
#include "core/base/threads.h"
#include "core/linalg/vector.h"

#include <cblas.h>

typedef struct {
  int dim;
  sb_index count;
  sb_eigenbasis basis[SB_MAX_DIM];
  double *reciprocals, *work;
} diagonalization;

/* Transforms the fastest direction and makes it the slowest, so `dim` steps restore the order.
 * Each thread gives BLAS some of the lines. */
static void transform(const sb_eigenbasis *basis, bool forward, sb_index count, const double *x,
                      double *y) {
  const sb_index n = basis->size;
  const sb_index lines = count / n;
  const int threads = count > SB_THREADED_LENGTH / 4 ? sb_thread_count() : 1;
  const sb_index share = SB_ROUND_TO_LANES((lines + threads - 1) / threads);
  SB_SHARE_IF(
      threads > 1, for (sb_index first = 0; first < lines; first += share) {
        cblas_dgemm(CblasColMajor, CblasTrans, forward ? CblasNoTrans : CblasTrans,
                    SB_MIN(share, lines - first), n, n, 1, x + (size_t)first * n, n, basis->vectors,
                    n, 0, y + first, lines);
      });
}

static sb_status apply(void *context, const double *x, double *y) {
  const diagonalization *d = context;
  for (int step = 0; step < 2 * d->dim; step++) {
    double *next = step % 2 ? y : d->work;
    transform(&d->basis[step % d->dim], step < d->dim, d->count, x, next);
    if (step == d->dim - 1)
      sb_multiply(d->count, d->reciprocals, next, next);
    x = next;
  }
  return SB_OK;
}

static sb_status add_diagonal(sb_arena *arena, const diagonalization *d,
                              const sb_kronecker_term *term) {
  static double one = 1;
  double *energy[SB_MAX_DIM] = {&one, &one, &one};
  for (int j = 0; j < d->dim; j++) {
    const sb_eigenbasis *basis = &d->basis[j];
    SB_ALLOC(arena, energy[j], basis->size);
    SB_SHARE_IF(
        d->count > SB_THREADED_LENGTH, for (sb_index i = 0; i < basis->size; i++) {
          energy[j][i] = sb_band_energy(&term->band[j], basis->vectors + (size_t)i * basis->size);
        });
  }
  const sb_index length = d->basis[0].size;
  SB_ASSUME(length > 0 && d->basis[1].size > 0);
  for (sb_index line = 0; line < d->count / length; line++) {
    const double outer = energy[1][line % d->basis[1].size] * energy[2][line / d->basis[1].size];
    for (sb_index i = 0; i < length; i++)
      d->reciprocals[(size_t)line * length + i] += outer * energy[0][i];
  }
  return SB_OK;
}

sb_status sb_diagonalized_inverse(sb_arena *arena, const sb_kronecker_sum *sum,
                                  const sb_eigenbasis bases[SB_MAX_DIM], bool singular,
                                  sb_operator *inverse) {
  diagonalization *d = NULL;
  SB_ALLOC(arena, d, 1);
  *d = (diagonalization){.dim = sum->dim, .count = 1};
  for (int j = 0; j < sum->dim; j++) {
    d->basis[j] = bases[j];
    d->count *= bases[j].size;
  }
  SB_ALLOC(arena, d->reciprocals, d->count);
  SB_ALLOC(arena, d->work, d->count);
  for (int t = 0; t < sum->count; t++)
    SB_TRY(add_diagonal(arena, d, &sum->terms[t]));
  if (singular)
    d->reciprocals[0] = 0;
  for (sb_index i = singular; i < d->count; i++) {
    if (!(d->reciprocals[i] > 0))
      return SB_FAIL(SB_NOT_DEFINITE, "a sum of Kronecker products is not positive definite");
    d->reciprocals[i] = 1 / d->reciprocals[i];
  }
  *inverse = (sb_operator){d->count, apply, d};
  return SB_OK;
}
