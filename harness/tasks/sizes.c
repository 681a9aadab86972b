/* The sizes of the system, from its pattern alone. */
#include "harness/tasks/tasks.h"

sb_status sizes_task(sb_arena *arena, const json_t *job, json_t *record) {
  sb_settings settings;
  sb_discretization discretization;
  SB_TRY(job_settings(arena, job, &settings));
  SB_TRY(sb_discretize(arena, &settings, &discretization));
  const sb_sizes sizes = sb_pattern_sizes(&discretization.space);
  put_number(record, "n", (double)(sizes.n_u + sizes.n_p));
  return sb_put_sizes(record, &sizes);
}
