#include "harness/paper/plan.h"

#include "core/base/resources.h"
#include "core/base/threads.h"
#include "harness/jobs/stored.h"
#include "harness/jobs/worker.h"

#include <stdlib.h>

enum { MOST_AT_ONCE = 4 };

plan plan_create(bool quick) {
  return (plan){.quick = quick, .positions = kept(json_object())};
}

sb_record **plan_place(const plan *p, const job *j) {
  const json_t *position = json_object_get(p->positions, job_key(j));
  return position ? &p->records.at[json_integer_value(position)] : NULL;
}

void plan_add(plan *p, const job *j) {
  if ((p->quick && j->elements > QUICK_ELEMENTS) || plan_place(p, j))
    return;
  put_number(p->positions, job_key(j), (double)p->jobs.count);
  add_job(&p->jobs, j);
  add_record(&p->records, NULL);
}

const sb_record *plan_record(const plan *p, const job *j) {
  sb_record *const *place = plan_place(p, j);
  return place ? *place : NULL;
}

/* Rough seconds, for the order of the jobs and the time left: a cost at k = 3 and n = 128, and its
 * power of n. The pace of the jobs already run corrects it. */
static double expected_seconds(const job *j) {
  static const struct {
    const char *name; /* of a task or a solver */
    double seconds, power;
  } costs[] = {{"sizes", 0, 0},         {"free-corners", 0.4, 2}, {"pattern", 1, 2},
               {"eigenvalues", 8, 2},   {"fd", 0.1, 2.5},         {"stream", 0.03, 2.5},
               {"ideal", 1, 2.3},       {"pcg", 3.5, 3},          {"ideal-diag", 3.5, 2.3},
               {"pcg-diag", 22, 3},     {"diag", 4.5, 2.7},       {"ic0-pcg", 2.3, 3},
               {"gmres-ilut", 80, 3.2}, {"umfpack", 2.2, 2.8}};
  const double start_up = 0.03;
  for (int i = 0; i < SB_COUNT(costs); i++)
    if (same_text(task_name_at(j->task), costs[i].name) || same_text(j->solver, costs[i].name))
      return start_up + costs[i].seconds * pow((double)j->elements / 128, costs[i].power) *
                            pow(((double)j->degree + 1) / 4, 3);
  return start_up;
}

typedef struct {
  const char *key;
  const job *job;
  double expected;
  running_jobs running;
} pending;

static bool is_timed(const pending *next) {
  return next->job->task == SOLVE_TASK;
}

/* The untimed jobs come first. */
static int cheaper_first(const void *a, const void *b) {
  const pending *left = a;
  const pending *right = b;
  if (is_timed(left) != is_timed(right))
    return is_timed(left) ? 1 : -1;
  return left->expected != right->expected ? (left->expected > right->expected ? 1 : -1)
                                           : strcmp(left->key, right->key);
}

static sb_status collect(plan *p, pending *next, const run_store *store, int *failures) {
  const sb_record *record = *plan_place(p, next->job) = finish_job(&next->running, next->job);
  if (sb_record_status(record) == SB_OK)
    return store_record(store, next->job, record);
  ++*failures;
  say("          %s failed: %s", describe_job(next->job), sb_error_message());
  return SB_OK;
}

/* A timed job has the machine to itself. The others are small, and run side by side on a thread
 * each. */
static sb_status run_pending(plan *p, pending *queue, size_t count, const run_store *store,
                             int *failures) {
  const double prior = 20; /* seconds of evidence for the costs as they stand */
  const double start = sb_seconds();
  const size_t side_by_side = (size_t)SB_MIN(sb_thread_count(), MOST_AT_ONCE);
  double total = 0;
  double done = 0;
  for (size_t i = 0; i < count; i++)
    total += queue[i].expected;
  for (size_t started = 0, finished = 0; finished < count;) {
    pending *next = &queue[started];
    if (started == count || started - finished >= (is_timed(next) ? 1 : side_by_side)) {
      done += queue[finished].expected;
      SB_TRY(collect(p, &queue[finished++], store, failures));
      continue;
    }
    const double pace = (sb_seconds() - start + prior) / (done + prior);
    say("[%3zu/%zu] %-13s %-42s about %s left", ++started, count, task_name_at(next->job->task),
        describe_job(next->job), duration_text(pace * (total - done)));
    job j = *next->job;
    j.threads = is_timed(next) ? sb_thread_count() : 1;
    start_job(&j, &next->running);
  }
  return SB_OK;
}

sb_status plan_run(plan *p, const char *directory, bool fresh, int *failures) {
  run_store store;
  pending *queue = NULL;
  size_t count = 0;
  SB_TRY(open_run_store(directory, &store));
  SB_ALLOC(program_arena(), queue, p->jobs.count);
  for (const job *j = p->jobs.at; j < p->jobs.at + p->jobs.count; j++) {
    sb_record *record = fresh ? NULL : stored_record(&store, j);
    if (record && record->status == SB_OK)
      *plan_place(p, j) = record;
    else
      queue[count++] = (pending){.key = job_key(j), .job = j, .expected = expected_seconds(j)};
  }
  if (count < p->jobs.count)
    say("Reusing %zu of %zu runs, stored by this build; --fresh runs them again.",
        p->jobs.count - count, p->jobs.count);
  qsort(queue, count, sizeof *queue, cheaper_first);
  *failures = 0;
  return run_pending(p, queue, count, &store, failures);
}
