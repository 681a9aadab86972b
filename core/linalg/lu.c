#include "core/linalg/lu.h"

#include "core/base/resources.h"
#include "core/base/threads.h"
#include "core/linalg/cholesky.h"

#include <umfpack.h>

typedef struct {
  SuiteSparse_long *start, *index; /* the matrix, while it is being factored */
  const double *value;
  void *symbolic, *numeric;
  SuiteSparse_long status;
  double control[UMFPACK_CONTROL], info[UMFPACK_INFO];
  SuiteSparse_long *index_work;
  double *work;
} factorization;

static void release(void *object) {
  factorization *f = object;
  umfpack_dl_free_symbolic(&f->symbolic);
  umfpack_dl_free_numeric(&f->numeric);
}

static sb_status checked(SuiteSparse_long status, const char *step) {
  if (status == UMFPACK_OK)
    return SB_OK;
  if (status == UMFPACK_ERROR_out_of_memory)
    return SB_FAIL(SB_NO_MEMORY, "UMFPACK ran out of memory in the %s", step);
  if (status == UMFPACK_WARNING_singular_matrix)
    return SB_FAIL(SB_BREAKDOWN, "UMFPACK found the matrix singular");
  return SB_FAIL(SB_LIBRARY_ERROR, "UMFPACK failed in the %s with status %ld", step, (long)status);
}

static void factorize(void *context) {
  factorization *f = context;
  f->status = umfpack_dl_numeric(f->start, f->index, f->value, f->symbolic, &f->numeric, f->control,
                                 f->info);
}

static sb_status apply(void *context, const double *x, double *y) {
  factorization *f = context;
  return checked(umfpack_dl_wsolve(UMFPACK_A, NULL, NULL, NULL, y, x, f->numeric, f->control,
                                   f->info, f->index_work, f->work),
                 "solve");
}

/* UMFPACK's own estimate allows for any pivots and is far too high. With the diagonal ones, L and U
 * each have the entries of a Cholesky factor. */
static sb_status check_fit(sb_arena *arena, const sb_csr *matrix, const sb_index *order) {
  sb_arena *scratch = NULL;
  sb_cholesky *symbolic = NULL;
  sb_csr pattern = *matrix;
  pattern.symmetric = true;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_cholesky_analyze(scratch, &pattern, order, &symbolic));
  const double entries = sb_cholesky_entries(symbolic);
  sb_arena_free(scratch);
  return sb_memory_require(2 * 8 * entries, "the LU factors");
}

sb_status sb_lu_create(sb_arena *arena, const sb_csr *matrix, const sb_index *order, sb_lu *lu) {
  const sb_index n = matrix->rows;
  factorization *f = NULL;
  sb_arena *scratch = NULL;
  SB_ALLOC(arena, f, 1);
  SB_TRY(sb_arena_defer(arena, release, f));
  SB_ALLOC(arena, f->index_work, n);
  SB_ALLOC(arena, f->work, n);
  SB_TRY(sb_arena_child(arena, &scratch));
  sb_csr columns;
  SB_TRY(sb_csr_by_columns(scratch, matrix, &columns));
  SB_ALLOC(scratch, f->start, n + 1);
  SB_ALLOC(scratch, f->index, sb_csr_entries(matrix));
  for (sb_index j = 0; j <= n; j++)
    f->start[j] = columns.start[j];
  for (sb_index e = 0; e < sb_csr_entries(matrix); e++)
    f->index[e] = columns.column[e];
  f->value = columns.value;

  umfpack_dl_defaults(f->control);
  f->control[UMFPACK_IRSTEP] = 0; /* callers refine on the residual that they need */
  SuiteSparse_long *given = NULL;
  if (order) {
    SB_ALLOC(scratch, given, n);
    for (sb_index i = 0; i < n; i++)
      given[i] = order[i];
    f->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  }
  SB_TRY(checked(umfpack_dl_qsymbolic(n, n, f->start, f->index, f->value, given, &f->symbolic,
                                      f->control, f->info),
                 "analysis"));
  if (order &&
      f->info[UMFPACK_PEAK_MEMORY_ESTIMATE] * f->info[UMFPACK_SIZE_OF_UNIT] > sb_memory_available())
    SB_TRY(check_fit(scratch, matrix, order));
  sb_with_library_threads(factorize, f);
  SB_TRY(checked(f->status, "factorization"));
  sb_arena_free(scratch);
  *lu = (sb_lu){{n, apply, f}, (int64_t)f->info[UMFPACK_LNZ], (int64_t)f->info[UMFPACK_UNZ]};
  return SB_OK;
}

sb_status sb_exact_inverse(sb_arena *arena, const sb_csr *matrix, sb_operator *inverse) {
  sb_lu lu;
  if (matrix->symmetric)
    return sb_cholesky_operator(arena, matrix, NULL, inverse);
  SB_TRY(sb_lu_create(arena, matrix, NULL, &lu));
  *inverse = lu.inverse;
  return SB_OK;
}
