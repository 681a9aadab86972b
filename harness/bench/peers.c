/* PETSc's presets beside our solvers: the same systems, cores and true residual. */
#include "harness/bench/bench.h"

#include "core/base/threads.h"
#include "harness/engine.h"

static json_t *peer_job(const bench *b, const char *problem, int degree, int elements,
                        const char *preset, int ranks) {
  json_t *job = bench_job(b, problem, degree, elements, ENGINE_SOLVER);
  put_text(job, "preset", preset);
  put_number(job, "launch", ranks);
  return job;
}

/* A peer that does not converge has lost. One that could not run might have been the best, so then
 * there is no ratio. */
double best_peer_seconds(json_t *records) {
  double best = NAN;
  FOR_EACH (record, records) {
    const sb_status status = status_of(record);
    if (!sb_text(record, "preset") || status == SB_NOT_CONVERGED || status == SB_BREAKDOWN)
      continue;
    if (status != SB_OK)
      return NAN;
    best = fmin(best, sb_number(record, "seconds"));
  }
  return best;
}

static void measure_system(bench *b, const char *problem, int dim, json_t *rows) {
  const bool plane = dim == 2;
  const int degree = plane ? 3 : 2;
  const int elements = b->quick ? (plane ? 16 : 4) : (plane ? 256 : 18);
  json_t *jobs = kept(json_array());
  for (int i = 0; preset_name(i); i++)
    json_array_append(jobs,
                      peer_job(b, problem, degree, elements, preset_name(i), sb_thread_count()));
  /* CHOLMOD is serial, and uses the cores through its BLAS. */
  if (sb_thread_count() > 1)
    json_array_append(jobs, peer_job(b, problem, degree, elements, "cholesky", 1));
  json_array_append(jobs, bench_job(b, problem, degree, elements, "ideal"));
  json_array_append(jobs, bench_job(b, problem, degree, elements, "fd"));
  if (plane)
    json_array_append(jobs, bench_job(b, problem, degree, elements, "stream"));
  json_t *records = bench_measure(b, jobs, SB_MIN(b->repeats, 3));
  const double best = best_peer_seconds(records);
  FOR_EACH (record, records)
    put_number(record, "ratio", best / sb_number(record, "seconds"));
  json_array_extend(rows, records);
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
