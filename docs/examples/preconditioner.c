/* Symmetric Gauss-Seidel for A, with Q solved exactly, beside two built-in preconditioners.
 *   cc preconditioner.c $(pkg-config --cflags --libs stokesbench) */
#include <stokesbench.h>

static int setup(void *context, sb_stokes *system) {
  return sb_stokes_matrix(system, SB_MATRIX_A, context);
}

/* One sweep down and one up, from y = 0. */
static int gauss_seidel(void *context, int n, const double *x, double *y) {
  const sb_matrix *a = context;
  for (int i = 0; i < n; i++)
    y[i] = 0;
  for (int step = 0; step < 2 * n; step++) {
    const int i = step < n ? step : 2 * n - 1 - step;
    double residual = x[i];
    double diagonal = 0;
    for (int e = a->start[i]; e < a->start[i + 1]; e++) {
      residual -= a->value[e] * y[a->column[e]];
      diagonal += a->column[e] == i ? a->value[e] : 0;
    }
    y[i] += residual / diagonal;
  }
  return 0;
}

int main(void) {
  const char *names[] = {"gauss-seidel", "ideal", "diag"};
  sb_matrix a;
  const sb_callbacks mine = {.setup = setup, .velocity = gauss_seidel, .context = &a};
  sb_stokes *system = NULL;
  int failed = sb_stokes_create("annulus", 2, 16, &system) ||
               sb_stokes_add_preconditioner(system, names[0], &mine);
  for (int i = 0; i < 3 && !failed; i++)
    failed = sb_stokes_solve(system, names[i]) || sb_stokes_spectrum(system, names[i]);
  if (failed || sb_stokes_write(system, "table", stdout)) {
    fprintf(stderr, "%s\n", sb_stokes_error());
    failed = 1;
  }
  sb_stokes_destroy(system);
  return failed;
}
