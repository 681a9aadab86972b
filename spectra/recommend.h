/* The penalty that minimizes the bound on MINRES's iterations. */
#ifndef SB_SPECTRA_RECOMMEND_H
#define SB_SPECTRA_RECOMMEND_H

#include "spectra/blocks.h"

/* Searches from (1 + margin) × critical up to twice the default, and gives three digits. A larger
 * penalty lowers β₀ and a smaller one raises C_b, so the bound has one valley. */
sb_status sb_recommend_penalty(sb_study *study, const sb_recipe *preconditioner, double critical,
                               double margin, double tolerance, double *cpen);

#endif
