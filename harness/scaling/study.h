/* A scaling study: the same solve on more and more ranks. */
#ifndef SB_HARNESS_SCALING_STUDY_H
#define SB_HARNESS_SCALING_STUDY_H

#include "harness/jobs/job.h"
#include "plots/table.h"

typedef enum {
  STRONG_STUDY, /* the mesh stays */
  WEAK_STUDY,   /* it grows with the ranks */
  STUDY_COUNT
} study_kind;

const char *study_name(study_kind kind);

typedef struct {
  const char *directory;
  const char *system;        /* what is solved, in words */
  json_t *rows[STUDY_COUNT]; /* by ascending ranks */
} scaling_study;

/* Appends a run's row: its record, with `study`, `unknowns`, `seconds`, `efficiency` and so on. */
json_t *add_study_row(scaling_study *study, study_kind kind, const sb_record *record);

sb_table study_table(const scaling_study *study, study_kind kind);

/* The tables, the figures and report.html. */
sb_status write_study(const scaling_study *study);

#endif
