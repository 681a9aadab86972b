#include "spectra/eigen.h"

#include "spectra/recurrence.h"

#include <math.h>

enum {
  DENSE_ORDER = 300,          /* up to here LAPACK is the faster, */
  DENSE_WITHOUT_SHIFTS = 800, /* and up to here if nothing can be factored */
  DENSE_LAST_RESORT = 5000    /* up to here it stands in for an iteration that failed */
};

static sb_status decompose(sb_arena *arena, sb_pencil *pencil) {
  return pencil->dense.vectors
             ? SB_OK
             : sb_dense_solve(arena, &pencil->k, &pencil->m_inverse, true, &pencil->dense);
}

static sb_status take(const sb_pencil *pencil, sb_index i, sb_eigenpair *pair) {
  return sb_eigenpair_from_image(pencil, pencil->dense.vectors + (size_t)i * pencil->dense.count,
                                 pair);
}

static sb_status find_dense(sb_arena *arena, sb_pencil *pencil, const sb_eigen_query *query,
                            sb_eigenpair *pair) {
  SB_TRY(decompose(arena, pencil));
  const sb_index count = pencil->dense.count;
  for (sb_index step = 0; step < count; step++) {
    const sb_index i = query->end == SB_LOWEST ? step : count - 1 - step;
    if (!query->inside || query->end * (query->from - pencil->dense.values[i]) > 0)
      return take(pencil, i, pair);
  }
  return SB_FAIL(SB_NOT_CONVERGED, "there is no eigenvalue on that side of %g", query->from);
}

static sb_status find_by(sb_arena *arena, sb_pencil *pencil, bool dense,
                         const sb_eigen_query *query, sb_eigenpair *pair) {
  pair->residual = INFINITY;
  if (dense)
    SB_TRY(find_dense(arena, pencil, query, pair));
  else if (pencil->shifts.k)
    SB_TRY(sb_eigen_iterate(arena, pencil, query, pair));
  else
    SB_TRY(sb_eigen_by_recurrence(arena, pencil, query, pair));
  return sb_eigenpair_check(pair);
}

static sb_status find(sb_arena *arena, sb_pencil *pencil, sb_eigen_query query,
                      sb_eigenpair *pair) {
  const sb_index n = pencil->k.rows;
  const bool chosen = pencil->method != SB_BY_SIZE;
  const bool dense = chosen ? pencil->method == SB_DENSE
                            : n <= (pencil->shifts.k ? DENSE_ORDER : DENSE_WITHOUT_SHIFTS) ||
                                  pencil->dense.vectors;
  SB_TRY(sb_eigenpair_create(arena, n, pair));
  const sb_status status = find_by(arena, pencil, dense, &query, pair);
  if (status == SB_NOT_CONVERGED && !chosen && n <= DENSE_LAST_RESORT)
    return find_by(arena, pencil, !dense, &query, pair);
  return status;
}

sb_status sb_eigen_extreme(sb_arena *arena, sb_pencil *pencil, sb_end end, double bound,
                           sb_eigenpair *pair) {
  return find(arena, pencil, (sb_eigen_query){end, false, bound}, pair);
}

sb_status sb_eigen_beside(sb_arena *arena, sb_pencil *pencil, sb_end end, double gap,
                          sb_eigenpair *pair) {
  return find(arena, pencil, (sb_eigen_query){end, true, gap}, pair);
}

sb_status sb_eigen_range(sb_arena *arena, sb_pencil pencil, sb_interval *range, double *residual) {
  sb_arena *scratch = NULL;
  sb_eigenpair lowest;
  sb_eigenpair highest;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_eigen_extreme(scratch, &pencil, SB_LOWEST, 0, &lowest));
  SB_TRY(sb_eigen_extreme(scratch, &pencil, SB_HIGHEST, NAN, &highest));
  *range = (sb_interval){lowest.value, highest.value};
  *residual = fmax(*residual, fmax(lowest.residual, highest.residual));
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_eigen_all(sb_arena *arena, sb_pencil *pencil, double *residual,
                       const double **values) {
  sb_eigenpair pair;
  SB_TRY(sb_eigenpair_create(arena, pencil->k.rows, &pair));
  SB_TRY(decompose(arena, pencil));
  for (sb_index i = 0; i < pencil->dense.count; i++) {
    SB_TRY(take(pencil, i, &pair));
    SB_TRY(sb_eigenpair_check(&pair));
    pencil->dense.values[i] = pair.value;
    *residual = fmax(*residual, pair.residual);
  }
  *values = pencil->dense.values;
  return SB_OK;
}
