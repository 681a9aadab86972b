/* The figures of one sweep. */
#ifndef SB_HARNESS_SPECTRUM_FIGURES_H
#define SB_HARNESS_SPECTRUM_FIGURES_H

#include "harness/support.h"

/* `suffix` tells the sweeps of one command apart in the file names. */
sb_status draw_sweep(const char *directory, const char *suffix, const json_t *job, json_t *result);

#endif
