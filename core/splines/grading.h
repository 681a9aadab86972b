/* Elements that shrink geometrically towards both ends of a direction. They are even in a variable
 * t, with ξ = ½ (e^(2βt) − 1)/(e^β − 1) up to the middle. */
#ifndef SB_CORE_SPLINES_GRADING_H
#define SB_CORE_SPLINES_GRADING_H

#include "core/splines/bspline.h"

/* The β at which the largest element is `ratio` times the smallest; 0 if equal ones reach that
 * already, or if there are too few to grade. */
double sb_grading_rate(sb_breaks breaks, sb_index elements, double ratio);

/* Where element e of a span's `elements` starts. */
double sb_graded_point(sb_breaks breaks, int span, sb_index e, sb_index elements, double rate);

#endif
