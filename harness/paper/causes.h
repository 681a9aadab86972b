/* The known causes of differences from the paper. A cause applies to the cells that it lists, and
 * only when its evidence and a check of our own value both come out right. */
#ifndef SB_HARNESS_PAPER_CAUSES_H
#define SB_HARNESS_PAPER_CAUSES_H

#include "harness/paper/published.h"

enum { MAX_EVIDENCE = 2 };

typedef struct {
  const char *name, *account;
  bool (*lists)(const cell *c);
  /* The jobs that bear the cause out. */
  job_list (*evidence)(const cell *c);
  /* `evidence` has their records. Says what it found in *note, whether or not that holds. */
  bool (*holds)(const published *row, const reading *ours, const sb_record *const *evidence,
                const char **note);
} cause;

/* In turn, then NULL. */
const cause *cause_at(int position);

/* For a cell that is known to differ with no established cause, what is known. Otherwise NULL. */
const char *open_question(const cell *c);

/* NULL if no cause lists the cell. */
const cause *cause_of(const cell *c);

#endif
