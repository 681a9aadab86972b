#include "core/kronecker/diagonalization.h"

#include "core/base/resources.h"
#include "core/base/threads.h"

#include <lapacke.h>
#include <math.h>

/* A smaller basis gains nothing from its symmetry. */
enum { MAX_SIZE = 32000, LEAST_MIRRORED = 48, LEAST_SHARED = 128 };
static const double mirror_tolerance = 1e-10;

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

static bool is_mirrored(const sb_band *band) {
  const sb_index last = band->rows - 1;
  for (sb_index i = 0; i <= last; i++)
    for (sb_index j = sb_band_first(band, i); j < sb_band_end(band, i); j++)
      if (!(fabs(sb_band_entry(band, i, j) - sb_band_entry(band, last - i, last - j)) <=
            mirror_tolerance * fabs(sb_band_entry(band, i, i))))
        return false;
  return true;
}

/* In the functions e_i + parity × e_(last − i), but for a factor. */
static double folded_entry(const sb_band *band, int parity, sb_index i, sb_index j) {
  return sb_band_entry(band, i, j) + parity * sb_band_entry(band, i, band->rows - 1 - j);
}

static sb_status status_of(const dense_pencil *p) {
  if (p->info == LAPACK_WORK_MEMORY_ERROR)
    return SB_FAIL(SB_NO_MEMORY, "LAPACK ran out of memory in a one-dimensional eigenproblem");
  if (p->info != 0)
    return SB_FAIL(p->info > p->n ? SB_NOT_DEFINITE : SB_LIBRARY_ERROR,
                   "a one-dimensional eigenproblem failed (dsygvd: %d)", (int)p->info);
  return SB_OK;
}

/* The `count` vectors of one parity, or with 0 all of them. */
static sb_status solve_parity(sb_arena *scratch, const sb_eigenbasis *basis, int parity,
                              sb_index count, double *vectors) {
  const sb_band *stiffness = &basis->stiffness;
  const size_t n = (size_t)count;
  const size_t size = (size_t)basis->size;
  const double shift = middle_shift(stiffness, &basis->mass);
  dense_pencil p = {.n = count};
  SB_ALLOC(scratch, p.a, n * n);
  SB_ALLOC(scratch, p.b, n * n);
  SB_ALLOC(scratch, p.values, n);
  for (sb_index j = 0; j < count; j++)
    for (sb_index i = j; i < SB_MIN(sb_band_end(stiffness, j), count); i++) {
      p.a[j * n + i] = folded_entry(&basis->mass, parity, i, j);
      p.b[j * n + i] = folded_entry(stiffness, parity, i, j) + shift * p.a[j * n + i];
    }
  if (count < LEAST_SHARED)
    sb_with_one_thread(decompose, &p);
  else
    sb_with_library_threads(decompose, &p);
  SB_TRY(status_of(&p));
  for (size_t j = 0; j < n; j++)
    for (size_t i = 0; i < n; i++) {
      vectors[j * size + i] += p.a[j * n + i];
      vectors[j * size + size - 1 - i] += parity * p.a[j * n + i];
    }
  sb_arena_free(scratch);
  return SB_OK;
}

static sb_status solve(sb_arena *arena, sb_eigenbasis *basis) {
  const sb_index n = basis->size;
  const sb_index even = (n + 1) / 2;
  sb_arena *scratch = NULL;
  if (n > MAX_SIZE)
    return SB_FAIL(SB_TOO_LARGE, "%d functions in one direction are too many to diagonalize", n);
  SB_TRY(sb_memory_require(5 * 8.0 * n * n, "the eigenvectors of one direction"));
  SB_ALLOC(arena, basis->vectors, (size_t)n * n);
  SB_TRY(sb_arena_child(arena, &scratch));
  basis->mirrored =
      n >= LEAST_MIRRORED && is_mirrored(&basis->stiffness) && is_mirrored(&basis->mass);
  if (!basis->mirrored)
    return solve_parity(scratch, basis, 0, n, basis->vectors);
  SB_TRY(solve_parity(scratch, basis, 1, even, basis->vectors));
  return solve_parity(scratch, basis, -1, n - even, basis->vectors + (size_t)even * n);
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
  *basis = (sb_eigenbasis){.size = size, .mirrored = size >= LEAST_MIRRORED};
  SB_ALLOC(arena, basis->vectors, (size_t)size * size);
  SB_ALLOC(arena, cosines, period);
  for (int64_t m = 0; m < period; m++)
    cosines[m] = cos(2 * SB_PI * (double)m / (double)period);
  for (int64_t j = 0; j < size; j++) {
    double *vector = basis->vectors + (j / 2 + j % 2 * ((size + 1) / 2)) * size;
    for (int64_t i = 0, m = j; i < size; i++, m += 2 * j - (m + 2 * j >= period ? period : 0))
      vector[i] = cosines[m]; /* cos(π j (i + ½) / size) */
  }
  return SB_OK;
}
