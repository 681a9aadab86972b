/* Where this build came from. The Makefile writes the values. */
#ifndef SB_HARNESS_JOBS_BUILD_INFO_H
#define SB_HARNESS_JOBS_BUILD_INFO_H

#include <stdbool.h>

typedef struct {
  const char *version, *commit;
  bool dirty;
  const char *flags, *arpack_version;
  const char *const *make_variables; /* NAME=value, to build another commit alike; then NULL */
} build_description;

extern const build_description build_info;

#endif
