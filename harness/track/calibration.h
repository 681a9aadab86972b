/* A fixed load that shares no code with the solvers, and so shows how the machine is doing. */
#ifndef SB_HARNESS_TRACK_CALIBRATION_H
#define SB_HARNESS_TRACK_CALIBRATION_H

#include "harness/support.h"

/* Its parts in turn, then NULL. Each is a field of the task's record, in seconds. */
extern const char *const calibration_parts[];

sb_status calibration_task(sb_arena *arena, const json_t *job, json_t *record);

#endif
