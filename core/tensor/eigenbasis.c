#include "core/tensor/diagonalization.h"

#include "core/base/resources.h"
#include "core/base/threads.h"

#include <lapacke.h>
#include <math.h>

enum { MAX_SIZE = 32000 };

typedef struct {
  lapack_int n, info;
  double *a, *b, *values;
} dense_pencil;

static void decompose(void *context) {
  dense_pencil *p = context;
  p->info = LAPACKE_dsygvd(LAPACK_COL_MAJOR, 1, 'V', 'L', p->n, p->a, p->n, p->b, p->n, p->values);
}

/* The pencil (M, K + σM) has the same vectors. With σ in the middle of the spectrum on a
 * logarithmic scale, LAPACK resolves both ends even for a fourth-order K. */
static double middle_shift(const sb_band *stiffness, const sb_band *mass) {
  double highest = 0;
  for (sb_index i = 0; i < mass->rows; i++)
    highest = fmax(highest, sb_band_entry(stiffness, i, i) / sb_band_entry(mass, i, i));
  return highest / mass->rows;
}

static sb_status solve(sb_arena *arena, sb_eigenbasis *basis) {
  const sb_band *stiffness = &basis->stiffness;
  const size_t n = (size_t)basis->size;
  const double shift = middle_shift(stiffness, &basis->mass);
  sb_arena *scratch = NULL;
  dense_pencil p = {.n = basis->size};
  if (n > MAX_SIZE)
    return SB_FAIL(SB_TOO_LARGE, "%zu functions in one direction are too many to diagonalize", n);
  SB_TRY(sb_memory_require(4 * 8.0 * p.n * p.n, "the eigenvectors of one direction"));
  SB_ALLOC(arena, p.a, n * n);
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, p.b, n * n);
  SB_ALLOC(scratch, p.values, n);
  for (sb_index j = 0; j < p.n; j++)
    for (sb_index i = j; i < sb_band_end(stiffness, j); i++) {
      p.a[j * n + i] = sb_band_entry(&basis->mass, i, j);
      p.b[j * n + i] = sb_band_entry(stiffness, i, j) + shift * p.a[j * n + i];
    }
  sb_with_library_threads(decompose, &p);
  sb_arena_free(scratch);
  basis->vectors = p.a;
  if (p.info == LAPACK_WORK_MEMORY_ERROR)
    return SB_FAIL(SB_NO_MEMORY, "LAPACK ran out of memory in a one-dimensional eigenproblem");
  if (p.info != 0)
    return SB_FAIL(p.info > p.n ? SB_NOT_DEFINITE : SB_LIBRARY_ERROR,
                   "a one-dimensional eigenproblem failed (dsygvd: %d)", (int)p.info);
  return SB_OK;
}

sb_status sb_eigenbasis_find(sb_arena *arena, sb_eigenbases *known, const sb_band *stiffness,
                             const sb_band *mass, sb_eigenbasis *basis) {
  for (const sb_eigenbasis *b = known->basis; b < known->basis + known->count; b++)
    if (sb_band_equal(&b->stiffness, stiffness) && sb_band_equal(&b->mass, mass)) {
      *basis = *b;
      return SB_OK;
    }
  *basis = (sb_eigenbasis){*stiffness, *mass, mass->rows};
  SB_TRY(solve(arena, basis));
  if (known->count < SB_COUNT(known->basis))
    known->basis[known->count++] = *basis;
  return SB_OK;
}

sb_status sb_cosine_basis(sb_arena *arena, sb_index size, sb_eigenbasis *basis) {
  const int64_t period = 4 * (int64_t)size;
  double *cosines = NULL;
  *basis = (sb_eigenbasis){.size = size};
  SB_ALLOC(arena, basis->vectors, (size_t)size * size);
  SB_ALLOC(arena, cosines, period);
  for (int64_t m = 0; m < period; m++)
    cosines[m] = cos(2 * SB_PI * (double)m / (double)period);
  for (int64_t j = 0; j < size; j++)
    for (int64_t i = 0, m = j; i < size; i++, m += 2 * j - (m + 2 * j >= period ? period : 0))
      basis->vectors[j * size + i] = cosines[m]; /* cos(π j (i + ½) / size) */
  return SB_OK;
}
