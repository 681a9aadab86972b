/* PETSc's presets beside our solvers: the same systems, cores and true residual. */
#include "harness/bench/bench.h"

#include "core/base/threads.h"
#include "harness/jobs/engine.h"

static void add_peer(job_list *jobs, job j, const char *preset, int ranks) {
  j.preset = preset;
  j.launch = ranks;
  add_job(jobs, &j);
}

/* A peer that does not converge has lost. One that could not run might have been the best, so then
 * there is no ratio. */
double best_peer_seconds(const measurement *all, size_t count) {
  double best = NAN;
  for (const measurement *m = all; m < all + count; m++) {
    if (!m->record->preset || m->record->status == SB_NOT_CONVERGED ||
        m->record->status == SB_BREAKDOWN)
      continue;
    if (m->record->status != SB_OK)
      return NAN;
    best = fmin(best, m->seconds);
  }
  return best;
}

static void measure_system(bench *b, const char *problem, int dim, json_t *rows) {
  const bool plane = dim == 2;
  const int degree = plane ? 3 : 2;
  const int elements = b->quick ? (plane ? 16 : 4) : (plane ? 256 : 18);
  const char *const own[] = {"ideal", "fd", plane ? "stream" : NULL, NULL};
  job j = bench_job(b, problem, degree, elements, ENGINE_SOLVER);
  job_list jobs = {0};
  for (int i = 0; preset_name(i); i++)
    add_peer(&jobs, j, preset_name(i), sb_thread_count());
  /* CHOLMOD is serial, and uses the cores through its BLAS. */
  if (sb_thread_count() > 1)
    add_peer(&jobs, j, "cholesky", 1);
  for (const char *const *solver = own; (j.solver = *solver); solver++)
    add_job(&jobs, &j);
  const measurement *all = bench_measure(b, jobs.at, jobs.count, SB_MIN(b->repeats, 3));
  for (size_t i = 0; i < jobs.count; i++)
    put_number(add_measurement(rows, &all[i]), "ratio",
               best_peer_seconds(all, jobs.count) / all[i].seconds);
}

sb_table bench_peers(bench *b) {
  static const sb_column columns[] = {{"case", NULL, SB_WORDS},
                                      {"degree", "k′"},
                                      {"elements", "n"},
                                      {"solver", NULL, SB_WORDS},
                                      {"preset", NULL, SB_WORDS},
                                      {"ranks"},
                                      {"iterations", "iter"},
                                      {"seconds", "time (s)", SB_THREE_DIGITS},
                                      {"spread", "spread (%)"},
                                      {"peak_mb", "MB a process", SB_THREE_DIGITS},
                                      {"ratio", "best peer over it", SB_THREE_DIGITS},
                                      {"status", NULL, SB_WORDS}};
  const char *engine = NULL;
  if (find_engine(&engine) != SB_OK) {
    say("  left out: %s", sb_error_message());
    return (sb_table){0};
  }
  json_t *rows = kept(json_array());
  measure_system(b, "cavity", 2, rows);
  measure_system(b, "annulus", 2, rows);
  measure_system(b, "cavity3d", 3, rows);
  measure_system(b, "duct", 3, rows);
  return (sb_table){text_of("Assembly, set-up and solve on %d cores, as MPI ranks or as threads.",
                            sb_thread_count()),
                    columns, SB_COUNT(columns), rows};
}
