/* What a worker can do. A task reads its job and fills its record, which is kept after a failure.
 */
#ifndef SB_HARNESS_TASKS_TASKS_H
#define SB_HARNESS_TASKS_TASKS_H

#include "harness/jobs/worker.h"

/* What the record keeps belongs in the program's arena, since `arena` is freed first. */
typedef sb_status task_function(sb_arena *arena, const job *j, sb_record *record);

task_function solve_task, sizes_task, free_corners_task, eigenvalues_task, kernels_task,
    bandwidth_task, export_task, pattern_task, flow_task;

/* It hands over a row for each penalty and preconditioner. The job's own record has no solver. */
task_function sweep_task;

/* These take the defaults for what the job leaves out, and note in the record what they chose. */
sb_status job_settings(sb_arena *arena, const job *j, sb_record *record, sb_settings *settings);
sb_status team_settings(sb_arena *arena, const job *j, const sb_team *team, sb_record *record,
                        sb_settings *settings);
sb_status job_recipe(const job *j, sb_record *record, bool linear, const sb_recipe **recipe);
sb_solver_options job_options(const job *j);
double job_inner_tolerance(const job *j);

/* Solves as the job says. A solve that stops short is a failure here. */
sb_status job_run(sb_arena *arena, const job *j, sb_record *record, sb_run *run);

/* The same for a problem that is on its mesh already. */
sb_status job_run_with_cache(sb_arena *arena, const job *j, sb_system_cache *cache,
                             sb_record *record, sb_run *run);

/* The probes, the VTK file and the pictures that the job asks for. An unconverged solution gets
 * none, as it gets no norms; its mesh is still drawn. */
sb_status put_views(sb_arena *arena, const job *j, const sb_discretization *discretization,
                    const double *solution, sb_record *record);

/* Solves as often as the job asks. The times are the medians, and their samples are added. */
sb_status repeat_solve(sb_arena *arena, const job *j, task_function *solve, sb_record *record);

/* The hidden command `worker JOBS`. */
sb_status serve_job(const char *argument);

#endif
