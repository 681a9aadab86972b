#include "spectra/lanczos.h"

#include "core/base/guard.h"
#include "core/linalg/vector.h"

#include <arpack.h>

/* ARPACK's requests, and the places in its parameter array. */
enum { FIRST_PRODUCT = -1, PRODUCT = 1, INNER_PRODUCT = 2, DONE = 99 };
enum { EXACT_SHIFTS = 0, MAX_RESTARTS = 2, CONVERGED_COUNT = 4, MODE = 6, PARAMETERS = 11 };
/* Mode 2 takes any operator that is self-adjoint in the inner product. Mode 3 would apply it once
 * more to the result, which magnifies the error of a small eigenvalue's vector. */
enum { GENERAL_MODE = 2 };

typedef struct {
  a_int n, basis, work_length;
  a_int parameters[PARAMETERS], pointers[PARAMETERS];
  const char *which;
  double *residual, *vectors, *exchange, *work, *product;
} state;

static sb_status serve(const sb_lanczos *lanczos, const state *s, a_int request) {
  double *x = s->exchange + s->pointers[0] - 1;
  double *y = s->exchange + s->pointers[1] - 1;
  if (request == PRODUCT) {
    SB_TRY(sb_apply(&lanczos->outer, s->exchange + s->pointers[2] - 1, y));
    return sb_apply(&lanczos->inner, y, x);
  }
  if (request == INNER_PRODUCT)
    return sb_apply(&lanczos->inner, x, y);
  SB_TRY(sb_apply(&lanczos->inner, x, s->product));
  return sb_apply(&lanczos->outer, s->product, y);
}

static sb_status iterate(const sb_lanczos *lanczos, state *s) {
  a_int request = 0;
  a_int info = 1; /* start from the given vector */
  for (;;) {
    dsaupd_c(&request, "G", s->n, s->which, 1, lanczos->tolerance, s->residual, s->basis,
             s->vectors, s->n, s->parameters, s->pointers, s->exchange, s->work, s->work_length,
             &info);
    if (request != FIRST_PRODUCT && request != PRODUCT && request != INNER_PRODUCT)
      break;
    SB_TRY(sb_ask_guard());
    SB_TRY(serve(lanczos, s, request));
  }
  if (request != DONE || info < 0 || s->parameters[CONVERGED_COUNT] < 1)
    return SB_FAIL(SB_NOT_CONVERGED, "ARPACK did not converge (dsaupd: %d, %d restarts)", (int)info,
                   (int)s->parameters[MAX_RESTARTS]);
  return SB_OK;
}

static sb_status run(sb_arena *arena, const sb_lanczos *lanczos, double *vector) {
  state s = {
      .n = lanczos->inner.rows,
      .basis = SB_MIN(lanczos->basis, lanczos->inner.rows),
      .parameters = {[EXACT_SHIFTS] = 1, [MAX_RESTARTS] = lanczos->restarts, [MODE] = GENERAL_MODE},
      .which = lanczos->end == SB_LOWEST ? "SA" : "LA"};
  a_int *selected = NULL;
  s.work_length = s.basis * (s.basis + 8);
  SB_ALLOC(arena, s.residual, s.n);
  SB_ALLOC(arena, s.vectors, (size_t)s.n * s.basis);
  SB_ALLOC(arena, s.exchange, (size_t)3 * s.n);
  SB_ALLOC(arena, s.work, s.work_length);
  SB_ALLOC(arena, s.product, s.n);
  SB_ALLOC(arena, selected, s.basis);
  sb_copy(s.n, vector, s.residual);
  SB_TRY(iterate(lanczos, &s));

  double value[2] = {0};
  a_int info = 0;
  dseupd_c(true, "A", selected, value, s.product, s.n, 0, "G", s.n, s.which, 1, lanczos->tolerance,
           s.residual, s.basis, s.vectors, s.n, s.parameters, s.pointers, s.exchange, s.work,
           s.work_length, &info);
  if (info != 0)
    return SB_FAIL(SB_NOT_CONVERGED, "ARPACK could not form the eigenvector (dseupd: %d)",
                   (int)info);
  sb_copy(s.n, s.product, vector);
  return SB_OK;
}

sb_status sb_lanczos_solve(sb_arena *arena, const sb_lanczos *lanczos, double *vector) {
  sb_arena *scratch = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  const sb_status status = run(scratch, lanczos, vector);
  sb_arena_free(scratch);
  return status;
}
