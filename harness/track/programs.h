/* The programs of earlier nights. They are kept in a folder of this user's, never in the history,
 * and only this program writes there. */
#ifndef SB_HARNESS_TRACK_PROGRAMS_H
#define SB_HARNESS_TRACK_PROGRAMS_H

#include "harness/track/source.h"

typedef struct {
  const char *folder;
  source_tree source;
  json_t *found; /* by run: its program, or why there is none */
} program_shelf;

/* `folder` and `repository` may be NULL. Refuses a folder inside the store. */
sb_status open_shelf(const char *folder, const char *repository, const char *store,
                     program_shelf *shelf);

/* Copies this program there. `name` is what a run calls it. */
sb_status keep_own_program(const program_shelf *shelf, const char **name, const char **path);

/* The program of a stored run: the kept one if it still starts, or else a build of its commit. */
sb_status program_of_run(program_shelf *shelf, const json_t *run, const char **path);

/* A build of a commit, which is kept too. */
sb_status program_of_commit(program_shelf *shelf, const char *commit, const char **path);

/* Removes the programs that have not been used for a month. */
void prune_shelf(const program_shelf *shelf);

#endif
