/* The length and the speed by which a survey makes the reaction and the density free of units. */
#ifndef SB_LIBRARY_SURVEY_SCALES_H
#define SB_LIBRARY_SURVEY_SCALES_H

#include "core/problems/problem.h"

typedef struct {
  double length; /* the hydraulic diameter: 2 dim × volume / surface, so the side of a square or a
                    cube */
  double speed;  /* the greatest of any wall; 0 if none moves */
} sb_flow_scales;

/* From samples, to about three digits. */
sb_flow_scales sb_find_flow_scales(const sb_problem *problem);

#endif
