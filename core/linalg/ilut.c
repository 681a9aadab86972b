#include "core/linalg/lu.h"

#include "core/base/resources.h"
#include "core/base/threads.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <slu_ddefs.h>

_Static_assert(sizeof(int_t) == sizeof(sb_index), "SuperLU must be built with 32-bit indices");

typedef struct {
  superlu_options_t options;
  SuperLUStat_t statistics;
  SuperMatrix matrix, lower, upper, rhs;
  int *column_order, *row_order, *tree;
  double *work;
  int_t info;
} factorization;

static void release(void *object) {
  factorization *f = object;
  if (f->lower.Store)
    Destroy_SuperNode_Matrix(&f->lower);
  if (f->upper.Store)
    Destroy_CompCol_Matrix(&f->upper);
  Destroy_SuperMatrix_Store(&f->matrix);
  Destroy_SuperMatrix_Store(&f->rhs);
  StatFree(&f->statistics);
}

static void factorize(void *context) {
  factorization *f = context;
  SuperMatrix no_columns = f->rhs; /* asks for the factorization alone */
  no_columns.ncol = 0;
  GlobalLU_t storage;
  mem_usage_t usage;
  char scaling[2] = "N";
  double growth = 0;
  double condition = 0;
  dgsisx(&f->options, &f->matrix, f->column_order, f->row_order, f->tree, scaling, f->work, f->work,
         &f->lower, &f->upper, NULL, 0, &no_columns, &no_columns, &growth, &condition, &storage,
         &usage, &f->statistics, &f->info);
}

static sb_status apply(void *context, const double *x, double *y) {
  factorization *f = context;
  const sb_index n = f->matrix.nrow;
  int info = 0;
  sb_copy(n, x, f->work);
  dgstrs(NOTRANS, &f->lower, &f->upper, f->column_order, f->row_order, &f->rhs, &f->statistics,
         &info);
  sb_copy(n, f->work, y);
  return info == 0 ? SB_OK
                   : SB_FAIL(SB_LIBRARY_ERROR, "SuperLU's solve failed with status %d", info);
}

sb_status sb_ilut_create(sb_arena *arena, const sb_csr *matrix, double drop_tolerance, sb_lu *lu) {
  const sb_index n = matrix->rows;
  factorization *f = NULL;
  SB_ALLOC(arena, f, 1);
  SB_ALLOC(arena, f->column_order, n);
  SB_ALLOC(arena, f->row_order, n);
  SB_ALLOC(arena, f->tree, n);

  SB_ALLOC(arena, f->work, n);

  ilu_set_default_options(&f->options);
  f->options.ColPerm = COLAMD;
  f->options.RowPerm = NOROWPERM; /* Debian's SuperLU has no MC64 */
  f->options.ILU_DropTol = drop_tolerance;
  f->options.ILU_DropRule = DROP_BASIC;
  f->options.ILU_MILU = SILU;
  f->options.Equil = NO; /* as in the paper; it also leaves the matrix untouched */
  if (f->options.ILU_FillFactor * sb_csr_entries(matrix) > SB_INDEX_MAX)
    return SB_FAIL(SB_TOO_LARGE, "the factors are too large for SuperLU's 32-bit indices");
  /* SuperLU does not survive every failed allocation. It starts with room for FillFactor times the
   * entries in each factor, and on these systems the fill is about nnz √n / 12. */
  SB_TRY(sb_memory_require(sb_csr_entries(matrix) *
                               fmax(28 * f->options.ILU_FillFactor, 18 * sqrt(n) / 12),
                           "the incomplete factors"));
  sb_arena *scratch = NULL;
  sb_csr columns;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_csr_by_columns(scratch, matrix, &columns));
  StatInit(&f->statistics);
  dCreate_CompCol_Matrix(&f->matrix, n, n, sb_csr_entries(matrix), columns.value, columns.column,
                         columns.start, SLU_NC, SLU_D, SLU_GE);
  dCreate_Dense_Matrix(&f->rhs, n, 1, f->work, n, SLU_DN, SLU_D, SLU_GE);
  SB_TRY(sb_arena_defer(arena, release, f));

  sb_with_library_threads(factorize, f);
  sb_arena_free(scratch);
  /* 1 … n counts the zero pivots that were replaced, which a preconditioner can bear. */
  if (f->info > n || !f->lower.Store || !f->upper.Store)
    return SB_FAIL(SB_NO_MEMORY, "SuperLU ran out of memory in the incomplete factorization");
  if (f->info < 0)
    return SB_FAIL(SB_LIBRARY_ERROR, "SuperLU refused argument %d", (int)-f->info);

  *lu = (sb_lu){{n, apply, f},
                ((const SCformat *)f->lower.Store)->nnz,
                ((const NCformat *)f->upper.Store)->nnz};
  return SB_OK;
}
