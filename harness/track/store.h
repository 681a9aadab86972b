/* The history: a folder with one JSON file for each run and each acceptance. docs/tracking.md gives
 * the format. Names never collide and files never change, so folders merge by copying or through
 * git. */
#ifndef SB_HARNESS_TRACK_STORE_H
#define SB_HARNESS_TRACK_STORE_H

#include "harness/support.h"

enum { STORE_FORMAT = 1 };

typedef struct {
  json_t *runs; /* oldest first */
  json_t *acceptances;
} history;

/* A damaged file is named on standard error and passed over. A newer format is an error. */
sb_status load_history(const char *directory, history *loaded);

/* One file. SB_IO_ERROR says that it is damaged, and SB_BAD_INPUT that its format is newer. */
sb_status load_entry(const char *path, json_t **entry);

/* The fields that every file has. `kind` is "run" or "acceptance". */
json_t *new_entry(const char *kind, const char *machine_name);
sb_status save_entry(const char *directory, const json_t *entry);

/* Whether the times of two runs can be compared. */
bool same_configuration(const json_t *run, const json_t *other);

/* NULL if the run has none of that name. */
json_t *benchmark_named(const json_t *run, const char *name);

/* "1a2b3c4d5e" or "1a2b3c4d5e+" for a modified tree. */
const char *commit_of(const json_t *run);

#endif
