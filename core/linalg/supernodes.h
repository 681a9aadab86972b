/* Both triangular solves with a supernodal Cholesky factor. CHOLMOD's own call BLAS twice for each
 * supernode, which costs more than the small ones of a strip or a plane mesh do. */
#ifndef SB_CORE_LINALG_SUPERNODES_H
#define SB_CORE_LINALG_SUPERNODES_H

#include <cholmod.h>

/* The doubles of work space. */
size_t sb_supernodes_work(const cholmod_factor *factor);

/* y = A⁻¹x. They may be the same. */
void sb_supernodes_solve(const cholmod_factor *factor, const double *x, double *y, double *work);

#endif
