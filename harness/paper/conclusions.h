/* What the runs say of the paper's conclusions. */
#ifndef SB_HARNESS_PAPER_CONCLUSIONS_H
#define SB_HARNESS_PAPER_CONCLUSIONS_H

#include "harness/paper/plan.h"
#include "plots/table.h"

sb_table conclusions_table(const plan *p);

/* The fastest of the paper's solvers at each size of the cavity. */
sb_table fastest_table(const plan *p);

#endif
