/* stokesbench: Stokes systems with divergence-conforming B-splines, to try a
 * preconditioner of your own beside the built-in ones.
 *
 * A function that returns int gives 0 on success; otherwise sb_stokes_error() says what went wrong.
 * The library prints nothing and never exits. Use it from one thread at a time; it runs OpenMP's
 * threads itself. Their number may change between calls, and a child of fork() may go on. */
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
  SB_MATRIX_Q,          /* the pressure mass matrix over 2 nu, or over nu in the Laplace form */
  SB_MATRIX_MASS,       /* the same without the viscosity */
  SB_MATRIX_DIVERGENCE, /* D, with B = -MASS D */
  SB_MATRIX_CURL        /* in 2D: from stream functions to the velocities with B u = 0 */
} sb_matrix_name;

typedef enum {
  SB_VECTOR_F,
  SB_VECTOR_G,
  SB_VECTOR_U, /* of the latest solve, if it converged */
  SB_VECTOR_P
} sb_vector_name;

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
 * "max_iterations" for later runs. Until it is set, the penalty is 5 (degree + 1). Also "grading",
 * "reaction", "density", "picard" and "cpen_auto" (0 or 1), "history" and "full" (0 or 1, for the
 * lists of residuals and of eigenvalues in the JSON), and a parameter of the problem as
 * "param_NAME". The system is assembled once for all solves, until one of these changes that is no
 * tolerance or limit. */
int sb_stokes_set(sb_stokes *system, const char *name, double value);

/* The elements by direction on one patch, such as "64x8", until "elements" is set. */
int sb_stokes_set_mesh(sb_stokes *system, const char *mesh);

/* Gives "dim", "n_u", "n_p", "patches", or anything that sb_stokes_set() takes. Of a mesh by
 * direction, "elements" is the first count. */
int sb_stokes_get(sb_stokes *system, const char *name, double *value);

/* The arrays belong to the system, and last until the next sb_stokes_set(); in a survey's
 * callback, until that run ends. The next solve overwrites u and p. With a density or heat, A, Q, f
 * and g are those of the system linearized at the solution, which is found first if need be. */
int sb_stokes_matrix(sb_stokes *system, sb_matrix_name name, sb_matrix *matrix);
int sb_stokes_vector(sb_stokes *system, sb_vector_name name, const double **values, int *count);

/* From the velocities, or with `stream` the stream functions, of level + 1 to those of `level`.
 * Level 0 is the mesh. Past the coarsest level the matrix has no rows. */
int sb_stokes_prolongation(sb_stokes *system, int stream, int level, sb_matrix *matrix);

/* Keeps the arrays of the present settings alive until it is released, even past the system. */
typedef struct sb_hold sb_hold;
int sb_stokes_hold(sb_stokes *system, sb_hold **hold);
void sb_stokes_release(sb_hold *hold);

/* y = A x, B x or Q x, or with the transpose, with no assembled matrix. */
int sb_stokes_multiply(sb_stokes *system, sb_matrix_name name, int transposed, const double *x,
                       double *y);

/* The latest solution at `count` points of "dim" coordinates: as many components of the velocity
 * for each, and a pressure. They are NaN outside the domain. */
int sb_stokes_evaluate(sb_stokes *system, int count, const double *points, double *velocity,
                       double *pressure);

/* The same for the temperature of a problem with heat. */
int sb_stokes_temperature(sb_stokes *system, int count, const double *points, double *temperature);

/* A part of your own, for recipes. Each place where it stands in a run is set up by itself. */
typedef struct {
  /* Optional. *state arrives as `context`. The matrix is the one to precondition, and lasts until
   * the run ends. */
  int (*setup)(void *context, sb_stokes *system, const sb_matrix *matrix, void **state);
  int (*apply)(void *state, int n, const double *x, double *y); /* y = M^-1 x */
  void (*release)(void *state); /* optional; at the end of the run, if the set-up succeeded */
  void *context;
  int nonlinear;   /* it is an inner iteration */
  int unsymmetric; /* or not positive definite: minres and cg then refuse it */
  int matrix_free; /* its set-up needs no matrix, and gets NULL */
} sb_part_callbacks;

/* `name` is letters, digits, - and _. It then stands wherever a block can, as in
 * "gmres(triangular(NAME, fd))". */
int sb_stokes_add_block(sb_stokes *system, const char *name, const sb_part_callbacks *callbacks);

/* A preconditioner of the whole system, whose vectors are [u; p], as in "gmres(NAME)". */
int sb_stokes_add_form(sb_stokes *system, const char *name, const sb_part_callbacks *callbacks);

/* Called about twenty times a second between the steps of a solve or a spectrum. Anything but 0
 * stops it. */
int sb_stokes_on_progress(sb_stokes *system, int (*callback)(void *context), void *context);

/* Makes `name` a solver (MINRES with this preconditioner) and a subject of spectra. Copies both. */
int sb_stokes_add_preconditioner(sb_stokes *system, const char *name,
                                 const sb_callbacks *callbacks);

/* Each takes a name or a recipe, such as "gmres(triangular(cholesky, jacobi))".
 * Each adds one record, as the commands of the same names do, and does so after a failure too.
 * A solve that does not converge is a failure; a spectrum at a penalty that is not coercive is
 * none. */
int sb_stokes_solve(sb_stokes *system, const char *solver);
int sb_stokes_spectrum(sb_stokes *system, const char *preconditioner);

/* What the commands take when no solver is named, at the present settings. */
const char *sb_stokes_default(const sb_stokes *system, int for_spectrum);

/* A field of the latest record, such as "iterations" or "beta0". NaN if it has none. */
double sb_stokes_number(const sb_stokes *system, const char *field);

/* The latest record in JSON, or after a survey its ranking, verdicts and runs. It lasts until the
 * next run. */
const char *sb_stokes_json(const sb_stokes *system);

/* As the command. Zeros take its defaults. */
typedef struct {
  const char *const *solvers;  /* they may name this system's own parts; NULL ends the list */
  const char *const *problems; /* cases or paths; NULL ends the list */
  const char *directory;
  int quick;
  double tol, time_limit;
  FILE *progress;
} sb_survey_options;

/* The runs are in this process and are not stored. The system stands for each problem in turn, and
 * has its own settings again afterwards. A time limit is noticed between steps. */
int sb_stokes_survey(sb_stokes *system, const sb_survey_options *options);

/* Writes all records so far. `format` is "table", "json", "csv" or "latex". */
int sb_stokes_write(const sb_stokes *system, const char *format, FILE *out);

/* Such as "1.0.0". */
const char *sb_stokes_version(void);

/* The cause of this thread's last failure. */
const char *sb_stokes_error(void);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
