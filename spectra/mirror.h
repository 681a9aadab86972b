/* A pencil that a reflection leaves unchanged falls into an even and an odd half, and a dense
 * eigensolver needs a quarter of the work for the two. */
#ifndef SB_SPECTRA_MIRROR_H
#define SB_SPECTRA_MIRROR_H

#include "core/splines/space.h"
#include "spectra/dense.h"

/* Turning the domain half round reverses the unknowns of each field, and negates the velocity. The
 * pencil's unknowns are the last of velocity and pressure. Gives all eigenvalues in ascending
 * order, whether or not the pencil has that symmetry. */
sb_status sb_mirrored_eigenvalues(sb_arena *arena, const sb_space *space, const sb_operator *k,
                                  const sb_operator *m_inverse, const double **values);

#endif
