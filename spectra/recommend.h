/* The penalty that minimizes the bound on MINRES's iterations. */
#ifndef SB_SPECTRA_RECOMMEND_H
#define SB_SPECTRA_RECOMMEND_H

#include "spectra/blocks.h"

/* A bound that falls by less than this share gives no reason to leave the default. */
#define SB_FLAT_BOUND 0.05

typedef struct {
  double cpen;
  bool
      flat; /* the bound at the default is within that share of the least, so this is the default */
} sb_recommendation;

/* Searches from (1 + margin) × critical up to twice the default, and gives three digits. A larger
 * penalty lowers β₀ and a smaller one raises C_b, so the bound has one valley. */
sb_status sb_recommend_penalty(sb_study *study, const sb_recipe *preconditioner, double critical,
                               double margin, double tolerance, sb_recommendation *result);

#endif
