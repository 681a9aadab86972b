/* The sizes of the system, from its pattern alone. */
#include "harness/tasks/tasks.h"

sb_status sizes_task(sb_arena *arena, const job *j, sb_record *record) {
  sb_settings settings;
  sb_discretization discretization;
  SB_TRY(job_settings(arena, j, record, &settings));
  SB_TRY(sb_discretize(arena, &settings, &discretization));
  const sb_sizes sizes = sb_discretization_sizes(&discretization);
  record->n = sizes.n_u + sizes.n_p;
  sb_put_sizes(record, &sizes);
  return SB_OK;
}
