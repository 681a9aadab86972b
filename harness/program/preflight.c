/* OpenBLAS maps a buffer for each thread as it loads, and retries for ever if a limit forbids that.
 * So the limit is checked before any library starts. */
#include "core/base/blas.h"
#include "core/base/resources.h"
#include "core/base/types.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static bool is_limited(int resource) {
  struct rlimit limit;
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

static long loading_threads(char **environment) {
  static const char variable[] = "OMP_NUM_THREADS=";
  cpu_set_t allowed;
  long threads = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
  for (; *environment; environment++)
    if (strncmp(*environment, variable, strlen(variable)) == 0) {
      const long asked = strtol(*environment + strlen(variable), NULL, 10);
      threads = asked > 0 ? SB_MIN(threads, asked) : threads;
    }
  return threads;
}

static void check_limits(int count, char **words, char **environment) {
  (void)count;
  (void)words;
  if (!is_limited(RLIMIT_AS) && !is_limited(RLIMIT_DATA))
    return;
  const long threads = loading_threads(environment);
  const double needed = (double)threads * sb_blas_buffer_bytes();
  const double available = sb_address_space_available();
  if (needed <= available)
    return;
  (void)dprintf(STDERR_FILENO,
                "stokesbench: not enough memory to load OpenBLAS: it maps %.0f MB for %ld threads, "
                "and ulimit -v or -d leaves %.0f MB; raise the limit, or lower OMP_NUM_THREADS\n",
                needed / 1e6, threads, available / 1e6);
  _exit(EXIT_FAILURE);
}

__attribute__((section(".preinit_array"), used)) static void (*const first)(int, char **,
                                                                            char **) = check_limits;
