/* The forms inside a patch, on one line of a sweep's points. */
#ifndef SB_CORE_MATRIX_FREE_VOLUME_H
#define SB_CORE_MATRIX_FREE_VOLUME_H

#include "core/quadrature/sweep.h"

/* The doubles that a line's geometry takes. */
size_t sb_line_size(const sb_patch *patch, const sb_sweep *sweep);

void sb_store_line(const sb_patch *patch, const sb_sweep *sweep, sb_index line, double *stored);

/* The pointwise steps of A and of Q_ν, which with `plain` leaves out the viscosity's factor. */
void sb_viscous_line(const sb_patch *patch, const sb_sweep *sweep, const double *stored,
                     double *values);
void sb_mass_line(const sb_patch *patch, const sb_sweep *sweep, const double *stored, bool plain,
                  double *values);

#endif
