/* stokesbench: Stokes systems with divergence-conforming B-splines, to try a block-diagonal
 * preconditioner of your own beside the built-in ones.
 *
 * A function that returns int gives 0 on success; otherwise sb_stokes_error() says what went wrong.
 * The library prints nothing and never exits. Use it from one thread at a time; it runs OpenMP's
 * threads itself. */
#ifndef STOKESBENCH_H
#define STOKESBENCH_H

#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* A system [A B'; B 0] [u; p] = [f; g], its preconditioners, and the records of its runs. */
typedef struct sb_stokes sb_stokes;

/* Compressed sparse rows, counted from 0, with ascending columns and both triangles. */
typedef struct {
  int rows, columns;
  const int *start, *column;
  const double *value;
} sb_matrix;

typedef enum {
  SB_MATRIX_A,
  SB_MATRIX_B,
  SB_MATRIX_Q /* the pressure mass matrix over 2 nu, or over nu in the Laplace form */
} sb_matrix_name;

/* Each callback returns 0 on success; anything else ends the run. */
typedef struct {
  /* Optional. Called before each solve or spectrum; its time is the solve's set-up time. */
  int (*setup)(void *context, sb_stokes *system);
  /* y = M^-1 x for the velocity and for the pressure block, with n entries each. M must be
   * symmetric and positive definite. NULL solves that block exactly. */
  int (*velocity)(void *context, int n, const double *x, double *y);
  int (*pressure)(void *context, int n, const double *x, double *y);
  void *context;
} sb_callbacks;

/* `problem` is the name of a built-in case, or else the path of a problem file. */
int sb_stokes_create(const char *problem, int degree, int elements, sb_stokes **system);

/* Frees the system and all that it handed out. NULL is allowed. */
void sb_stokes_destroy(sb_stokes *system);

/* Sets "degree", "elements", "cpen", "nu", "laplace" (0 or 1), "tol", "inner_tol" or
 * "max_iterations" for later runs. Until it is set, the penalty is 5 (degree + 1). */
int sb_stokes_set(sb_stokes *system, const char *name, double value);

/* The arrays belong to the system. Asked for in a callback, they last until that run ends;
 * otherwise until the next sb_stokes_set(). */
int sb_stokes_matrix(sb_stokes *system, sb_matrix_name name, sb_matrix *matrix);

/* Makes `name` a solver (MINRES with this preconditioner) and a subject of spectra. Copies both. */
int sb_stokes_add_preconditioner(sb_stokes *system, const char *name,
                                 const sb_callbacks *callbacks);

/* Each takes a name or a recipe, such as "gmres(triangular(cholesky, jacobi))".
 * Each adds one record, as the commands of the same names do, and does so after a failure too.
 * A solve that does not converge is a failure; a spectrum at a penalty that is not coercive is
 * none. */
int sb_stokes_solve(sb_stokes *system, const char *solver);
int sb_stokes_spectrum(sb_stokes *system, const char *preconditioner);

/* A field of the latest record, such as "iterations" or "beta0". NaN if it has none. */
double sb_stokes_number(const sb_stokes *system, const char *field);

/* Writes all records so far. `format` is "table", "json", "csv" or "latex". */
int sb_stokes_write(const sb_stokes *system, const char *format, FILE *out);

/* The cause of this thread's last failure. */
const char *sb_stokes_error(void);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
