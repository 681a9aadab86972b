#include "harness/paper/plan.h"

#include "core/base/file.h"
#include "core/base/resources.h"
#include "core/base/threads.h"
#include "harness/common_options.h"
#include "harness/machine.h"
#include "harness/worker.h"

#include <stdlib.h>

enum { MOST_AT_ONCE = 4 };

plan plan_create(bool quick) {
  return (plan){quick, kept(json_object()), kept(json_object())};
}

void plan_add(plan *p, json_t *job) {
  if (!p->quick || sb_number(job, "elements") <= QUICK_ELEMENTS)
    json_object_set(p->jobs, json_text(job, true), job);
}

json_t *plan_record(const plan *p, const json_t *job) {
  return json_object_get(p->records, json_text(job, true));
}

/* Rough seconds, for the order of the jobs and the time left: a cost at k = 3 and n = 128, and its
 * power of n. The pace of the jobs already run corrects it. */
static double expected_seconds(const json_t *job) {
  static const struct {
    const char *key, *value;
    double seconds, power;
  } costs[] = {{"task", "sizes", 0, 0},
               {"task", "free-corners", 0.4, 2},
               {"task", "pattern", 1, 2},
               {"task", "eigenvalues", 8, 2},
               {"solver", "fd", 0.1, 2.5},
               {"solver", "stream", 0.03, 2.5},
               {"solver", "ideal", 1, 2.3},
               {"solver", "pcg", 3.5, 3},
               {"solver", "ideal-diag", 3.5, 2.3},
               {"solver", "pcg-diag", 22, 3},
               {"solver", "diag", 4.5, 2.7},
               {"solver", "ic0-pcg", 2.3, 3},
               {"solver", "gmres-ilut", 80, 3.2},
               {"solver", "umfpack", 2.2, 2.8}};
  const double start_up = 0.03;
  for (int i = 0; i < SB_COUNT(costs); i++)
    if (sb_text_is(job, costs[i].key, costs[i].value))
      return start_up + costs[i].seconds * pow(sb_number(job, "elements") / 128, costs[i].power) *
                            pow((sb_number(job, "degree") + 1) / 4, 3);
  return start_up;
}

typedef struct {
  const char *key, *path;
  const json_t *job;
  double expected;
  running_job running;
} pending;

static bool is_timed(const pending *next) {
  return sb_text_is(next->job, "task", "solve");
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

/* A file that is damaged, or from another build, is simply replaced. */
static bool reuse(plan *p, const pending *next, const char *fingerprint) {
  json_t *stored = json_load_file(next->path, 0, NULL);
  json_t *record = json_object_get(stored, "record");
  const bool usable = sb_text_is(stored, "build", fingerprint) &&
                      json_equal(json_object_get(stored, "job"), next->job) &&
                      status_of(record) == SB_OK;
  if (usable)
    json_object_set(p->records, next->key, record);
  json_decref(stored);
  return usable;
}

static sb_status collect(plan *p, pending *next, const char *fingerprint, int *failures) {
  json_t *record = finish_job(&next->running);
  json_object_set(p->records, next->key, record);
  if (status_of(record) == SB_OK)
    return save_json(next->path, kept(json_pack("{s:s, s:O, s:O}", "build", fingerprint, "job",
                                                next->job, "record", record)));
  ++*failures;
  say("          %s failed: %s", describe_job(next->job), sb_error_message());
  return SB_OK;
}

/* A timed job has the machine to itself. The others are small, and run side by side on a thread
 * each. */
static sb_status run_pending(plan *p, pending *queue, size_t count, const char *fingerprint,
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
      SB_TRY(collect(p, &queue[finished++], fingerprint, failures));
      continue;
    }
    const double pace = (sb_seconds() - start + prior) / (done + prior);
    say("[%3zu/%zu] %-13s %-42s about %s left", ++started, count, sb_text(next->job, "task"),
        describe_job(next->job), duration_text(pace * (total - done)));
    json_t *job = kept(json_deep_copy(next->job));
    put_number(job, "threads", is_timed(next) ? sb_thread_count() : 1);
    start_job(job, &next->running);
  }
  return SB_OK;
}

sb_status plan_run(plan *p, const char *directory, bool fresh, int *failures) {
  const char *fingerprint = NULL;
  pending *queue = NULL;
  size_t count = 0;
  SB_TRY(build_fingerprint(&fingerprint));
  SB_TRY(sb_make_directory(directory));
  SB_ALLOC(program_arena(), queue, json_object_size(p->jobs));
  const char *key = NULL;
  const json_t *job = NULL;
  json_object_foreach (p->jobs, key, job) {
    queue[count] = (pending){
        key, text_of("%s/%s-%s.json", directory, sb_text(job, "task"), hash_text(key, strlen(key))),
        job, expected_seconds(job)};
    count += fresh || !reuse(p, &queue[count], fingerprint);
  }
  if (count < json_object_size(p->jobs))
    say("Reusing %zu of %zu runs, stored by this build; --fresh runs them again.",
        json_object_size(p->jobs) - count, json_object_size(p->jobs));
  qsort(queue, count, sizeof *queue, cheaper_first);
  *failures = 0;
  return run_pending(p, queue, count, fingerprint, failures);
}
