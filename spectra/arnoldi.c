#include "spectra/arnoldi.h"

#include "core/base/guard.h"
#include "core/linalg/vector.h"

#include <arpack.h>
#include <math.h>

/* ARPACK's requests, and the places in its parameter array. */
enum { FIRST_PRODUCT = -1, PRODUCT = 1, DONE = 99 };
enum {
  EXACT_SHIFTS = 0,
  MAX_RESTARTS = 2,
  CONVERGED_COUNT = 4,
  MODE = 6,
  PARAMETERS = 11,
  POINTERS = 14
};
enum { WANTED = 1, ROOM = WANTED + 2 /* a complex value brings its conjugate */ };

typedef struct {
  a_int n, basis, work_length;
  a_int parameters[PARAMETERS], pointers[POINTERS];
  const char *which;
  double tolerance;
  double *residual, *vectors, *exchange, *work;
} state;

static sb_status iterate(const sb_operator *op, state *s) {
  a_int request = 0;
  a_int info = 1; /* start from the given vector */
  for (;;) {
    dnaupd_c(&request, "I", s->n, s->which, WANTED, s->tolerance, s->residual, s->basis, s->vectors,
             s->n, s->parameters, s->pointers, s->exchange, s->work, s->work_length, &info);
    if (request != FIRST_PRODUCT && request != PRODUCT)
      break;
    SB_TRY(sb_ask_guard());
    SB_TRY(sb_apply(op, s->exchange + s->pointers[0] - 1, s->exchange + s->pointers[1] - 1));
  }
  if (request != DONE || info < 0 || s->parameters[CONVERGED_COUNT] < 1)
    return SB_FAIL(SB_NOT_CONVERGED, "ARPACK did not converge (dnaupd: %d, %d restarts)", (int)info,
                   (int)s->parameters[MAX_RESTARTS]);
  return SB_OK;
}

static sb_status extract(sb_arena *arena, state *s, double *vector) {
  double real[ROOM] = {0};
  double imaginary[ROOM] = {0};
  double *found = NULL;
  double *work = NULL;
  a_int *selected = NULL;
  a_int info = 0;
  SB_ALLOC(arena, found, (size_t)ROOM * s->n);
  SB_ALLOC(arena, work, 3 * s->basis);
  SB_ALLOC(arena, selected, s->basis);
  dneupd_c(true, "A", selected, real, imaginary, found, s->n, 0, 0, work, "I", s->n, s->which,
           WANTED, s->tolerance, s->residual, s->basis, s->vectors, s->n, s->parameters,
           s->pointers, s->exchange, s->work, s->work_length, &info);
  if (info != 0)
    return SB_FAIL(SB_NOT_CONVERGED, "ARPACK could not form the eigenvector (dneupd: %d)",
                   (int)info);
  sb_zero(2 * s->n, vector);
  sb_copy(imaginary[0] != 0 ? 2 * s->n : s->n, found, vector);
  return SB_OK;
}

static sb_status run(sb_arena *arena, const sb_operator *op, state *s, double *vector) {
  s->work_length = 3 * s->basis * (s->basis + 2);
  SB_ALLOC(arena, s->residual, s->n);
  SB_ALLOC(arena, s->vectors, (size_t)s->n * s->basis);
  SB_ALLOC(arena, s->exchange, (size_t)3 * s->n);
  SB_ALLOC(arena, s->work, s->work_length);
  sb_fill_random(s->n, 0, s->residual);
  SB_TRY(iterate(op, s));
  return extract(arena, s, vector);
}

sb_status sb_arnoldi_solve(sb_arena *arena, const sb_arnoldi *arnoldi, double *vector) {
  const sb_operator *op = &arnoldi->op;
  state s = {.n = op->rows,
             .basis = SB_MIN(arnoldi->basis, op->rows),
             .tolerance = arnoldi->tolerance,
             .which = arnoldi->least ? "SM" : "LM",
             .parameters = {[EXACT_SHIFTS] = 1, [MAX_RESTARTS] = arnoldi->restarts, [MODE] = 1}};
  sb_arena *scratch = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  const sb_status status = run(scratch, op, &s, vector);
  sb_arena_free(scratch);
  return status;
}
