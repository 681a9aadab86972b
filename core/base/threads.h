/* One thread budget for OpenMP and OpenBLAS. OpenBLAS's OpenMP build shares our pool. Its pthread
 * build has a pool of its own, which works only inside sb_with_library_threads(). */
#ifndef SB_CORE_BASE_THREADS_H
#define SB_CORE_BASE_THREADS_H

#include "core/base/status.h"

/* Sets the budget (0 keeps OpenMP's default) and starts the threads, so that no timing pays for
 * that. Call it before any computation. */
sb_status sb_threads_start(int count);

int sb_thread_count(void);

/* Runs a factorization or a dense eigensolver on the whole budget, and on no more. */
void sb_with_library_threads(void (*work)(void *), void *context);

/* For one whose dense blocks are too small to share. */
void sb_with_one_thread(void (*work)(void *), void *context);

#endif
