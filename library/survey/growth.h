/* The rule that says whether iterations grow with a quantity. */
#ifndef SB_LIBRARY_SURVEY_GROWTH_H
#define SB_LIBRARY_SURVEY_GROWTH_H

#include "core/base/types.h"

/* Fewer values than this support no verdict. */
enum { SB_LEAST_VALUES = 4 };

/* Iterations are level if they rise by at most this share, or by at most so many. */
#define SB_LEVEL_SHARE 0.3
#define SB_LEVEL_STEPS 2
/* Over the last interval alone they may rise by this share, or by one. */
#define SB_LAST_SHARE 0.1

/* From the best to the worst. */
typedef enum { SB_LEVEL, SB_UNCLEAR, SB_GROWING } sb_trend;

typedef struct {
  sb_trend trend;
  double exponent; /* of the least-squares fit of a power; NaN with too few values */
} sb_growth;

/* The values ascend. */
sb_growth sb_fit_growth(int count, const double *values, const double *iterations);

#endif
