#include "core/linalg/cholesky.h"

#include "core/base/resources.h"
#include "core/base/threads.h"
#include "core/linalg/supernodes.h"

#include <cholmod.h>

/* Of the average supernode. Below this, waking the threads costs more than they give. */
static const double shared_flops = 1e6;

struct sb_cholesky {
  cholmod_common common;
  cholmod_sparse *triangle;
  cholmod_factor *factor;
  double *work;
};

static void release(void *object) {
  sb_cholesky *c = object;
  cholmod_l_free_sparse(&c->triangle, &c->common);
  cholmod_l_free_factor(&c->factor, &c->common);
  cholmod_l_finish(&c->common);
}

static sb_status failure(const sb_cholesky *c, const char *step) {
  if (c->common.status == CHOLMOD_OUT_OF_MEMORY)
    return SB_FAIL(SB_NO_MEMORY, "CHOLMOD ran out of memory in the %s", step);
  return SB_FAIL(SB_LIBRARY_ERROR, "CHOLMOD failed in the %s with status %d", step,
                 c->common.status);
}

/* Not half of all: rounding can leave an entry of a computed matrix out on one side only. */
static size_t lower_entries(const sb_csr *matrix) {
  size_t count = 0;
  for (sb_index row = 0; row < matrix->rows; row++)
    for (sb_index e = matrix->start[row]; e < matrix->start[row + 1] && matrix->column[e] <= row;
         e++)
      count++;
  return count;
}

/* The lower triangle by rows is the upper triangle by columns. */
static sb_status copy_triangle(sb_cholesky *c, const sb_csr *matrix) {
  const size_t n = (size_t)matrix->rows;
  if (!c->triangle)
    c->triangle = cholmod_l_allocate_sparse(n, n, lower_entries(matrix), true, true, 1,
                                            CHOLMOD_REAL, &c->common);
  if (!c->triangle)
    return failure(c, "copy of the matrix");
  SuiteSparse_long *start = c->triangle->p;
  SuiteSparse_long *index = c->triangle->i;
  double *value = c->triangle->x;
  SuiteSparse_long next = 0;
  for (sb_index row = 0; row < matrix->rows; row++) {
    for (sb_index e = matrix->start[row]; e < matrix->start[row + 1] && matrix->column[e] <= row;
         e++, next++) {
      index[next] = matrix->column[e];
      value[next] = matrix->value[e];
    }
    start[row + 1] = next;
  }
  return SB_OK;
}

sb_status sb_cholesky_analyze(sb_arena *arena, const sb_csr *pattern, const sb_index *order,
                              sb_cholesky **cholesky) {
  sb_cholesky *c = NULL;
  SB_ALLOC(arena, c, 1);
  if (!cholmod_l_start(&c->common))
    return failure(c, "start");
  SB_TRY(sb_arena_defer(arena, release, c));
  c->common.print = 0;
  /* The simplicial LDLᵀ would accept an indefinite matrix. */
  c->common.supernodal = CHOLMOD_SUPERNODAL;
  c->common.quick_return_if_not_posdef = true;
  SB_TRY(copy_triangle(c, pattern));
  SuiteSparse_long *given = NULL;
  if (order) {
    SB_ALLOC(arena, given, pattern->rows);
    for (sb_index i = 0; i < pattern->rows; i++)
      given[i] = order[i];
    c->common.nmethods = 1;
    c->common.method[0].ordering = CHOLMOD_GIVEN;
  }
  c->factor = cholmod_l_analyze_p(c->triangle, given, NULL, 0, &c->common);
  if (!c->factor)
    return failure(c, "analysis");
  SB_TRY(sb_memory_require(8.0 * (double)(c->factor->xsize + c->factor->maxcsize) +
                               16.0 * (double)c->triangle->nzmax,
                           "the factorization"));
  SB_ALLOC(arena, c->work, sb_supernodes_work(c->factor));
  *cholesky = c;
  return SB_OK;
}

static void factorize(void *context) {
  sb_cholesky *c = context;
  (void)cholmod_l_factorize(c->triangle, c->factor, &c->common);
}

sb_status sb_cholesky_factor(sb_cholesky *cholesky, const sb_csr *matrix) {
  SB_TRY(sb_require_symmetry(matrix->symmetric, "Cholesky's factorization"));
  SB_TRY(copy_triangle(cholesky, matrix));
  const bool small = cholesky->common.fl < shared_flops * (double)cholesky->factor->nsuper;
  (small ? sb_with_one_thread : sb_with_library_threads)(factorize, cholesky);
  cholmod_l_free_sparse(&cholesky->triangle, &cholesky->common);
  if (cholesky->common.status < CHOLMOD_OK)
    return failure(cholesky, "factorization");
  if (cholesky->factor->minor < cholesky->factor->n)
    return SB_FAIL(SB_NOT_DEFINITE,
                   "the matrix is not positive definite (CHOLMOD, pivot %zu of %zu)",
                   cholesky->factor->minor + 1, cholesky->factor->n);
  return SB_OK;
}

static sb_status apply(void *context, const double *x, double *y) {
  const sb_cholesky *c = context;
  sb_supernodes_solve(c->factor, x, y, c->work);
  return SB_OK;
}

sb_operator sb_cholesky_inverse(sb_cholesky *cholesky) {
  return (sb_operator){(sb_index)cholesky->factor->n, apply, cholesky};
}

sb_status sb_cholesky_operator(sb_arena *arena, const sb_csr *matrix, const sb_index *order,
                               sb_operator *inverse) {
  sb_cholesky *cholesky = NULL;
  SB_TRY(sb_cholesky_analyze(arena, matrix, order, &cholesky));
  SB_TRY(sb_cholesky_factor(cholesky, matrix));
  *inverse = sb_cholesky_inverse(cholesky);
  return SB_OK;
}

double sb_cholesky_entries(const sb_cholesky *cholesky) {
  return cholesky->common.lnz;
}
