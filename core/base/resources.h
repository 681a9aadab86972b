/* The clock, and the memory that this process has used and may still use. */
#ifndef SB_CORE_BASE_RESOURCES_H
#define SB_CORE_BASE_RESOURCES_H

#include "core/base/status.h"

/* Monotonic wall-clock time. */
double sb_seconds(void);

/* Bytes that can still be allocated: the least that the machine, the control group and the
 * process limits allow. */
double sb_memory_available(void);

/* The parts of that: the room under `ulimit -v` and `ulimit -d`, and the limit of this process's
 * control group, by the /proc and /sys below `root`. Infinite if there is no limit. */
double sb_address_space_available(void);
double sb_group_memory_limit(const char *root);

/* Fails, naming `purpose`, if `bytes` are more than is available. */
sb_status sb_memory_require(double bytes, const char *purpose);

/* Peak resident memory in MB (10⁶ bytes). */
double sb_peak_megabytes(void);

/* Starts a new peak, where the system can. */
void sb_peak_reset(void);

#endif
