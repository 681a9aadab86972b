/* The penalty below which A is not positive definite. */
#ifndef SB_SPECTRA_CRITICAL_H
#define SB_SPECTRA_CRITICAL_H

#include "spectra/study.h"

/* Choose a penalty again after this call. The result is −∞ if no side has a penalty. */
sb_status sb_critical_penalty(sb_study *study, double *cpen, double *residual);

#endif
