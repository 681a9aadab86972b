/* With Y = M X, the recurrence is K X_m = Y_(m+1) T, where T is tridiagonal with m + 1 rows.
 * Nothing is orthogonalized again, so a value that has converged later gets copies; a query
 * therefore takes the shortest run that answers it. For a Ritz value θ the vector is Jia's refined
 * one, X s with the least ‖(T − θ) s‖. */
#include "spectra/recurrence.h"

#include "core/base/guard.h"
#include "core/base/resources.h"

#include <lapacke.h>
#include <math.h>

enum { MOST_STEPS = 12000, FIRST_LENGTH = 10, PATIENT_STEPS = 300, INVERSE_STEPS = 4, CHUNK = 64 };

/* The relative residuals that end a short and a long run. */
static const double aim = 2e-9;
static const double enough = SB_EIGEN_RESIDUAL_LIMIT / 2;

struct sb_recurrence {
  int steps;
  bool exhausted;                             /* the Krylov space is invariant */
  double alpha[MOST_STEPS], beta[MOST_STEPS]; /* T's diagonal, and the entries below it */
  double *y[MOST_STEPS + 1];
  double *x; /* M⁻¹ times the last y */
};

static sb_status add_vector(sb_arena *arena, sb_index n, int number, sb_recurrence *r) {
  if (number % CHUNK != 0) {
    r->y[number] = r->y[number - 1] + n;
    return SB_OK;
  }
  if (number > 0)
    SB_TRY(sb_memory_require(8.0 * CHUNK * n, "the vectors of Lanczos's method"));
  SB_ALLOC(arena, r->y[number], (size_t)CHUNK * n);
  return SB_OK;
}

/* Sets x, and scales both to x·y = 1 unless they vanish. */
static sb_status normalize(const sb_pencil *pencil, double *y, double *x, double *length) {
  const sb_index n = pencil->k.rows;
  SB_TRY(sb_apply(&pencil->m_inverse, y, x));
  const double square = sb_dot(n, x, y);
  if (!(square >= 0))
    return SB_FAIL(SB_NOT_DEFINITE, "the preconditioner is not positive definite");
  *length = sqrt(square);
  sb_scale(n, square > 0 ? 1 / *length : 0, y, y);
  sb_scale(n, square > 0 ? 1 / *length : 0, x, x);
  return SB_OK;
}

static sb_status start(sb_arena *arena, sb_pencil *pencil) {
  sb_recurrence *r = NULL;
  double length = 0;
  SB_ALLOC(arena, r, 1);
  SB_ALLOC(arena, r->x, pencil->k.rows);
  SB_TRY(add_vector(arena, pencil->k.rows, 0, r));
  sb_fill_random(pencil->k.rows, 0, r->y[0]);
  SB_TRY(normalize(pencil, r->y[0], r->x, &length));
  pencil->recurrence = r;
  return SB_OK;
}

static sb_status take_step(sb_arena *arena, const sb_pencil *pencil) {
  const double rounding = 1e-13;
  const sb_index n = pencil->k.rows;
  sb_recurrence *r = pencil->recurrence;
  const int j = r->steps;
  SB_TRY(sb_ask_guard());
  SB_TRY(add_vector(arena, n, j + 1, r));
  double *next = r->y[j + 1];
  SB_TRY(sb_apply(&pencil->k, r->x, next));
  if (j > 0)
    sb_axpby(n, -r->beta[j - 1], r->y[j - 1], 1, next);
  r->alpha[j] = sb_dot(n, r->x, next);
  sb_axpby(n, -r->alpha[j], r->y[j], 1, next);
  SB_TRY(normalize(pencil, next, r->x, &r->beta[j]));
  r->steps++;
  r->exhausted = r->beta[j] <= rounding * fabs(r->alpha[j]);
  return SB_OK;
}

/* The Ritz values below a number, by Sturm's sequence. */
static int count_below(const sb_recurrence *r, int m, double number) {
  double pivot = 1;
  int count = 0;
  for (int j = 0; j < m; j++) {
    pivot = r->alpha[j] - number - (j > 0 ? r->beta[j - 1] * r->beta[j - 1] / pivot : 0);
    count += pivot < 0;
  }
  return count;
}

/* NaN if there is none on that side yet. */
static sb_status find_ritz_value(sb_arena *scratch, const sb_recurrence *r, int m,
                                 const sb_eigen_query *query, double *theta) {
  const int lowest = query->inside ? count_below(r, m, query->from) + 1 : 1;
  const int highest = query->inside ? lowest - 1 : m;
  const int place = query->end == SB_LOWEST ? lowest : highest;
  lapack_int found = 0;
  lapack_int splits = 0;
  lapack_int *blocks = NULL;
  double *values = NULL;
  *theta = NAN;
  if (place < 1 || place > m)
    return SB_OK;
  SB_ALLOC(scratch, blocks, 2 * m);
  SB_ALLOC(scratch, values, m);
  if (LAPACKE_dstebz('I', 'E', m, 0, 0, place, place, 0, r->alpha, r->beta, &found, &splits, values,
                     blocks, blocks + m) != 0 ||
      found < 1)
    return SB_FAIL(SB_LIBRARY_ERROR, "LAPACK's bisection failed");
  *theta = values[0];
  return SB_OK;
}

/* R of T − θ = Q R, in LAPACK's storage of an upper band: column j holds its rows j − 2 to j. */
static void factor_shifted(const sb_recurrence *r, int m, double theta, double (*band)[3]) {
  double cosine[2] = {1, 1}; /* of the last two rotations */
  double sine[2] = {0, 0};
  for (int j = 0; j < m; j++) {
    const double above = j > 0 ? r->beta[j - 1] : 0;
    const double diagonal = r->alpha[j] - theta;
    const double turned = cosine[0] * above;
    const double pivot = cosine[1] * diagonal - sine[1] * turned;
    band[j][0] = sine[0] * above;
    band[j][1] = cosine[1] * turned + sine[1] * diagonal;
    band[j][2] = fmax(hypot(pivot, r->beta[j]), 1e-16 * fabs(theta));
    cosine[0] = cosine[1];
    sine[0] = sine[1];
    cosine[1] = pivot / band[j][2];
    sine[1] = r->beta[j] / band[j][2];
  }
}

/* Inverse iteration with RᵀR gives s, and the least singular value. */
static sb_status refine(sb_arena *scratch, const sb_recurrence *r, int m, double theta, double *s,
                        double *residual) {
  double(*band)[3] = NULL;
  SB_ALLOC(scratch, band, m);
  factor_shifted(r, m, theta, band);
  sb_fill_random(m, 1, s);
  for (int step = 0; step < INVERSE_STEPS; step++) {
    if (LAPACKE_dpbtrs_work(LAPACK_COL_MAJOR, 'U', m, 2, 1, *band, 3, s, m) != 0)
      return SB_FAIL(SB_LIBRARY_ERROR, "LAPACK's band solver failed");
    const double growth = sb_norm(m, s);
    sb_scale(m, 1 / growth, s, s);
    *residual = 1 / (sqrt(growth) * fabs(theta));
  }
  return SB_OK;
}

/* Forms and measures the pair of the first m steps, if it promises this residual. */
static sb_status try_length(sb_arena *scratch, const sb_pencil *pencil, int m,
                            const sb_eigen_query *query, double tolerance, sb_eigenpair *pair) {
  const sb_recurrence *r = pencil->recurrence;
  double theta = NAN;
  double promised = INFINITY;
  double *s = NULL;
  SB_TRY(find_ritz_value(scratch, r, m, query, &theta));
  if (isnan(theta))
    return SB_OK;
  SB_ALLOC(scratch, s, m);
  SB_TRY(refine(scratch, r, m, theta, s, &promised));
  if (!(promised <= tolerance))
    return SB_OK;
  sb_zero(pencil->k.rows, pair->m_x);
  for (int j = 0; j < m; j++)
    sb_axpby(pencil->k.rows, s[j], r->y[j], 1, pair->m_x);
  return sb_eigenpair_from_image(pencil, pair->m_x, pair);
}

sb_status sb_eigen_by_recurrence(sb_arena *arena, sb_pencil *pencil, const sb_eigen_query *query,
                                 sb_eigenpair *pair) {
  sb_arena *scratch = NULL;
  if (!pencil->recurrence)
    SB_TRY(start(arena, pencil));
  SB_TRY(sb_arena_child(arena, &scratch));
  const sb_recurrence *r = pencil->recurrence;
  for (int m = FIRST_LENGTH;; m = SB_MIN(m + 1 + m / 16, MOST_STEPS)) {
    while (r->steps < m && !r->exhausted)
      SB_TRY(take_step(arena, pencil));
    const bool is_last = m == MOST_STEPS || (r->exhausted && m >= r->steps);
    const double tolerance = is_last ? INFINITY : m < PATIENT_STEPS ? aim : enough;
    SB_TRY(try_length(scratch, pencil, SB_MIN(m, r->steps), query, tolerance, pair));
    sb_arena_free(scratch);
    if (is_last || pair->residual <= SB_EIGEN_RESIDUAL_LIMIT)
      return SB_OK;
  }
}
