/* What the calling program has set, and the library must neither depend on nor change: the locale,
 * and the threads of a BLAS with a pool of its own. A call keeps the OpenMP threads that it began
 * with. */
#ifndef SB_LIBRARY_HOST_H
#define SB_LIBRARY_HOST_H

#include "core/base/status.h"

#include <locale.h>

typedef struct {
  locale_t locale, plain;
  int blas_threads;
  int threads, own_threads; /* OpenMP's: the host's, and this call's */
} sb_host;

/* Sets the host's state aside. After a failure there is nothing to restore. */
sb_status sb_host_leave(sb_host *host);

/* Restores it, and passes the status on. */
sb_status sb_host_return(const sb_host *host, sb_status status);

/* Makes a call that returns a status, away from the host's state. */
#define SB_AWAY_FROM_HOST(host, call)                                                              \
  (sb_host_leave(host) == SB_OK ? sb_host_return((host), (call)) : SB_NO_MEMORY)

/* Around a callback, which is the host's own code. */
void sb_host_resume(const sb_host *host);
void sb_host_suspend(sb_host *host);

#endif
