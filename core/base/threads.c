#include "core/base/threads.h"

#include "core/base/resources.h"

#include <cblas.h>
#include <omp.h>

enum { OPENBLAS_WITH_PTHREADS = 1, WARM_UP_ORDER = 128 };
static const double openblas_buffer_bytes = 135e6;

static void set_private_blas_threads(int count) {
  if (openblas_get_parallel() == OPENBLAS_WITH_PTHREADS)
    openblas_set_num_threads(count);
}

/* OpenBLAS maps its buffers on first use and retries for ever if it cannot, so it goes first. */
static void claim_blas_buffers(void *unused) {
  (void)unused;
  static double factor[WARM_UP_ORDER * WARM_UP_ORDER];
  static double product[WARM_UP_ORDER * WARM_UP_ORDER];
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, WARM_UP_ORDER, WARM_UP_ORDER,
              WARM_UP_ORDER, 1, factor, WARM_UP_ORDER, factor, WARM_UP_ORDER, 0, product,
              WARM_UP_ORDER);
}

sb_status sb_threads_start(int count) {
  if (count <= 0)
    count = omp_get_max_threads();
  SB_TRY(sb_memory_require(2 * openblas_buffer_bytes, "OpenBLAS's work space"));
  omp_set_dynamic(0);
  openblas_set_num_threads(count);
  omp_set_num_threads(count);
  sb_with_library_threads(claim_blas_buffers, NULL);
#pragma omp parallel
  {
#pragma omp barrier
  }
  return SB_OK;
}

int sb_thread_count(void) {
  return omp_get_max_threads();
}

void sb_with_library_threads(void (*work)(void *), void *context) {
  const int count = sb_thread_count();
  set_private_blas_threads(count);
  /* CHOLMOD 3 asks for four OpenMP threads whatever the budget; only a thread limit binds it. */
#pragma omp teams num_teams(1)                                                                     \
    thread_limit(openblas_get_parallel() == OPENBLAS_WITH_PTHREADS ? 1 : count)
  work(context);
  set_private_blas_threads(1);
}
