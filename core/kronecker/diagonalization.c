#include "core/kronecker/diagonalization.h"

#include "core/base/loops.h"
#include "core/base/simd.h"
#include "core/base/threads.h"
#include "core/linalg/vector.h"

#include <cblas.h>

enum { FOLDED_LINES = 256 };

typedef struct {
  int dim, threads;
  sb_index count;
  sb_eigenbasis basis[SB_MAX_DIM];
  double *reciprocals, *work;
  double *folded; /* for each thread, so many lines */
  size_t folded_size;
} diagonalization;

/* Lines of x, each contiguous, and their images in y, where entry j of a line lies j steps on. */
typedef struct {
  sb_index count, step;
  const double *x;
  double *y;
} lines;

/* With the diagonal block of the basis for the entries [first, first + size). */
static void multiply_block(const sb_eigenbasis *basis, bool forward, sb_index first, sb_index size,
                           lines l) {
  const sb_index n = basis->size;
  cblas_dgemm(CblasColMajor, CblasTrans, forward ? CblasNoTrans : CblasTrans, l.count, size, size,
              1, l.x + first, n, basis->vectors + (size_t)first * n + first, n, 0,
              l.y + (size_t)first * l.step, l.step);
}

/* Even vectors see only the sums of mirror entries, and odd ones the differences. So the two
 * diagonal blocks of the basis suffice, which is half the work. */
static void multiply_mirrored(const sb_eigenbasis *basis, bool forward, lines l, double *folded) {
  const size_t n = (size_t)basis->size;
  const sb_index even = (basis->size + 1) / 2;
  if (forward)
    for (size_t line = 0; line < (size_t)l.count; line++) {
      const double *restrict x = l.x + line * n;
      double *restrict f = folded + line * n;
      f[n / 2] = x[n / 2];
      for (size_t i = 0; i < n / 2; i++)
        f[i] = x[i] + x[n - 1 - i];
      for (size_t i = (size_t)even; i < n; i++)
        f[i] = x[i] - x[n - 1 - i];
    }
  l.x = forward ? folded : l.x;
  multiply_block(basis, forward, 0, even, l);
  multiply_block(basis, forward, even, basis->size - even, l);
  if (!forward)
    for (size_t i = 0; i < n / 2; i++) {
      double *restrict low = l.y + i * l.step;
      double *restrict high = l.y + (n - 1 - i) * l.step;
      for (sb_index line = 0; line < l.count; line++) {
        const double odd = high[line];
        high[line] = low[line] + odd;
        low[line] -= odd;
      }
    }
}

static void transform_share(const sb_eigenbasis *basis, bool forward, lines l, double *folded) {
  if (!basis->mirrored)
    multiply_block(basis, forward, 0, basis->size, l);
  else
    for (sb_index first = 0; first < l.count; first += FOLDED_LINES)
      multiply_mirrored(basis, forward,
                        (lines){SB_MIN(FOLDED_LINES, l.count - first), l.step,
                                l.x + (size_t)first * basis->size, l.y + first},
                        folded);
}

/* Transforms the fastest direction and makes it the slowest, so `dim` steps restore the order.
 * Each thread gives BLAS some of the lines. */
static void transform(const diagonalization *d, const sb_eigenbasis *basis, bool forward,
                      const double *x, double *y) {
  const sb_index count = d->count / basis->size;
  const int threads = d->threads;
  const sb_index share = SB_ROUND_TO_CACHE_LINES((count + threads - 1) / threads);
  SB_SHARE_IF(
      threads > 1, for (sb_index first = 0; first < count; first += share) {
        transform_share(basis, forward,
                        (lines){SB_MIN(share, count - first), count,
                                x + (size_t)first * basis->size, y + first},
                        d->folded + first / share * d->folded_size);
      });
}

static sb_status apply(void *context, const double *x, double *y) {
  const diagonalization *d = context;
  for (int step = 0; step < 2 * d->dim; step++) {
    double *next = step % 2 ? y : d->work;
    transform(d, &d->basis[step % d->dim], step < d->dim, x, next);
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
    d->folded_size =
        SB_MAX(d->folded_size, bases[j].mirrored ? (size_t)FOLDED_LINES * bases[j].size : 0);
  }
  d->folded_size = SB_MIN(d->folded_size, (size_t)d->count);
  d->threads = d->count > SB_THREADED_LENGTH / 4 ? sb_thread_count() : 1;
  SB_ALLOC(arena, d->folded, d->folded_size * d->threads);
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
