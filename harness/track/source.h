/* The repository that this program came from, and builds of its other commits. Nothing in it is
 * changed: a build takes place in a scratch clone. */
#ifndef SB_HARNESS_TRACK_SOURCE_H
#define SB_HARNESS_TRACK_SOURCE_H

#include "harness/support/rows.h"

typedef struct {
  const char *given;      /* its folder, or NULL to look here and beside the program */
  const char *own_commit; /* this program's */
  const char *repository; /* once it is found */
  const char *clone;      /* once it is made; it is removed when the program ends */
} source_tree;

/* What git prints there, less the last line end. The arguments end with NULL. */
sb_status ask_git(source_tree *source, const char *const *arguments, char **answer);

/* The full name of a commit that the user has named. */
sb_status resolve_commit(source_tree *source, const char *revision, const char **commit);

/* A history may have been fetched from anywhere, with commits of its own. So a commit that it names
 * is built only if it is an ancestor of this program's. */
sb_status check_trusted(source_tree *source, const char *commit);

/* Builds a commit with this program's compiler and flags, and gives the folder of the result. It
 * lasts until the next build. */
sb_status build_commit(source_tree *source, const char *commit, const char **folder);

#endif
