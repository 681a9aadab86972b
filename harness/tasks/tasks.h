/* What a worker can do. A task reads its job and adds to its record, which is kept after a failure.
 */
#ifndef SB_HARNESS_TASKS_TASKS_H
#define SB_HARNESS_TASKS_TASKS_H

#include "harness/support.h"
#include "library/records.h"

typedef sb_status task_function(sb_arena *arena, const json_t *job, json_t *record);

task_function solve_task, sizes_task, free_corners_task, eigenvalues_task, sweep_task, kernels_task,
    bandwidth_task, export_task, pattern_task, flow_task;

/* What a job leaves out has its default. */
sb_status job_settings(sb_arena *arena, const json_t *job, sb_settings *settings);
sb_solver_options job_options(const json_t *job);
double job_number(const json_t *job, const char *key, double otherwise);

/* Solves as the job says. A solve that stops short is a failure here. */
sb_status job_run(sb_arena *arena, const json_t *job, sb_run *run);

/* Solves as often as the job asks. The times are the medians, and their samples are added. */
sb_status repeat_solve(sb_arena *arena, const json_t *job, task_function *solve, json_t *record);

/* The hidden command `worker JOB`. */
sb_status serve_job(const char *job_text);

#endif
