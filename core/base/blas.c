#include "core/base/blas.h"

/* Weak, so that they are NULL with another BLAS. */
__attribute__((weak)) int openblas_get_parallel(void);
__attribute__((weak)) int openblas_get_num_threads(void);
__attribute__((weak)) void openblas_set_num_threads(int threads);
__attribute__((weak)) char *openblas_get_config(void);
__attribute__((weak)) char *openblas_get_corename(void);

enum { OPENBLAS_WITH_PTHREADS = 1 };

double sb_blas_buffer_bytes(void) {
  return openblas_get_parallel ? 135e6 : 0;
}

bool sb_blas_has_own_pool(void) {
  return openblas_get_parallel && openblas_get_num_threads && openblas_set_num_threads &&
         openblas_get_parallel() == OPENBLAS_WITH_PTHREADS;
}

int sb_blas_set_pool(int threads) {
  if (!sb_blas_has_own_pool())
    return 1;
  const int before = openblas_get_num_threads();
  openblas_set_num_threads(threads);
  return before;
}

const char *sb_blas_description(void) {
  return openblas_get_config ? openblas_get_config() : "another BLAS";
}

const char *sb_blas_kernel(void) {
  return openblas_get_corename ? openblas_get_corename() : "unknown";
}
