/* What only OpenBLAS offers. With any other BLAS these calls do nothing, or say so. */
#ifndef SB_CORE_BASE_BLAS_H
#define SB_CORE_BASE_BLAS_H

#include <stdbool.h>

/* The address space that it maps for each thread. It retries for ever if it cannot. */
double sb_blas_buffer_bytes(void);

/* Whether it has a pool of its own, as OpenBLAS's pthread build does. */
bool sb_blas_has_own_pool(void);

/* Sizes that pool, and returns the size that it had. */
int sb_blas_set_pool(int threads);

const char *sb_blas_description(void);
const char *sb_blas_kernel(void);

#endif
