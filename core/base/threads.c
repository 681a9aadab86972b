#include "core/base/threads.h"

#include "core/base/blas.h"
#include "core/base/resources.h"
#include "core/base/types.h"

#include <cblas.h>
#include <omp.h>

enum { WARM_UP_ORDER = 128 };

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
  count = SB_MIN(count, omp_get_thread_limit());
  /* It has loaded with a buffer for each thread, but for no more threads than cores. */
  SB_TRY(sb_memory_require((2 + SB_MAX(count - omp_get_num_procs(), 0)) * sb_blas_buffer_bytes(),
                           "OpenBLAS's work space"));
  omp_set_dynamic(0);
  omp_set_num_threads(count);
  (void)sb_blas_set_pool(1);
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

static void with_threads(int count, void (*work)(void *), void *context) {
  const int budget = sb_thread_count();
  const int pool = sb_blas_set_pool(count);
  omp_set_num_threads(count);
  /* CHOLMOD 3 asks for four OpenMP threads whatever the budget; only a thread limit binds it. */
#pragma omp teams num_teams(1) thread_limit(sb_blas_has_own_pool() ? 1 : count)
  work(context);
  omp_set_num_threads(budget);
  (void)sb_blas_set_pool(pool);
}

void sb_with_library_threads(void (*work)(void *), void *context) {
  /* LLVM's OpenMP gives a team no more threads than cores, and OpenBLAS would wait for the rest. */
  with_threads(SB_MIN(sb_thread_count(), omp_get_num_procs()), work, context);
}

void sb_with_one_thread(void (*work)(void *), void *context) {
  with_threads(1, work, context);
}
