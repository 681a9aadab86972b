#include "library/host.h"

#include "core/base/blas.h"

#include <omp.h>
#include <pthread.h>

/* A child has none of its parent's threads, and GCC's OpenMP would wait for them for ever. */
static void end_threads(void) {
  (void)omp_pause_resource_all(omp_pause_soft);
}

static bool ready_for_fork;

static void prepare_for_fork(void) {
  ready_for_fork = pthread_atfork(end_threads, NULL, NULL) == 0;
}

sb_status sb_host_leave(sb_host *host) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  if (pthread_once(&once, prepare_for_fork) != 0 || !ready_for_fork)
    return SB_FAIL(SB_NO_MEMORY, "out of memory for a handler of fork()");
  host->plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (!host->plain)
    return SB_FAIL(SB_NO_MEMORY, "out of memory for a locale");
  host->locale = uselocale(host->plain);
  host->blas_threads = sb_blas_set_pool(1);
  host->threads = host->own_threads = omp_get_max_threads();
  return SB_OK;
}

sb_status sb_host_return(const sb_host *host, sb_status status) {
  sb_host_resume(host);
  freelocale(host->plain);
  return status;
}

void sb_host_resume(const sb_host *host) {
  (void)uselocale(host->locale);
  (void)sb_blas_set_pool(host->blas_threads);
  omp_set_num_threads(host->threads);
}

void sb_host_suspend(sb_host *host) {
  host->threads = omp_get_max_threads();
  omp_set_num_threads(host->own_threads);
  (void)uselocale(host->plain);
  (void)sb_blas_set_pool(1);
}
