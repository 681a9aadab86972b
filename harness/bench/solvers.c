/* The matrix-free solvers against their baseline, and their iterations and reach. */
#include "harness/bench/bench.h"

#define TIMES                                                                                      \
  {"iterations", "iter"}, {"assembly_seconds", "assembly (s)", SB_THREE_DIGITS},                   \
      {"seconds", "time (s)", SB_THREE_DIGITS}, {"spread", "spread (%)"}, {                        \
    "peak_mb", "MB", SB_THREE_DIGITS                                                               \
  }

static const char *const plane_cases[] = {"cavity", "annulus", "trapezoid"};

sb_table bench_targets(bench *b) {
  static const sb_column columns[] = {{"case", NULL, SB_WORDS},
                                      {"solver", NULL, SB_WORDS},
                                      TIMES,
                                      {"ratio", "ideal over it", SB_THREE_DIGITS},
                                      {"status", NULL, SB_WORDS}};
  static const char *const solvers[] = {"ideal", "fd", "stream"};
  const int elements = b->quick ? 32 : 256;
  job jobs[SB_COUNT(plane_cases)][SB_COUNT(solvers)];
  json_t *rows = kept(json_array());
  for (int c = 0; c < SB_COUNT(plane_cases); c++) {
    for (int s = 0; s < SB_COUNT(solvers); s++)
      jobs[c][s] = bench_job(b, plane_cases[c], 3, elements, solvers[s]);
    const measurement *all = bench_measure(b, jobs[c], SB_COUNT(solvers), b->repeats);
    for (int s = 0; s < SB_COUNT(solvers); s++)
      put_number(add_measurement(rows, &all[s]), "ratio", all[0].seconds / all[s].seconds);
  }
  return (sb_table){
      text_of("Assembly, set-up and solve at k′ = 3, n = %d: the median of %d interleaved runs.",
              elements, b->repeats),
      columns, SB_COUNT(columns), rows};
}

/* One row of counts, by degree.  */
static void count_iterations(bench *b, json_t *row, int elements, double range[2]) {
  for (int degree = 1; degree <= SB_MAX_DEGREE; degree++) {
    const job j = bench_job(b, sb_text(row, "case"), degree, elements, sb_text(row, "solver"));
    const sb_record *record = bench_measure(b, &j, 1, 1)->record;
    const char *key = text_of("k%d", degree);
    if (record->status != SB_OK) {
      put_text(row, key, sb_status_name(sb_record_status(record)));
      continue;
    }
    put_number(row, key, (double)record->iterations);
    range[0] = fmin(range[0], (double)record->iterations);
    range[1] = fmax(range[1], (double)record->iterations);
  }
}

sb_table bench_iterations(bench *b) {
  static const sb_column columns[] = {{"case", NULL, SB_WORDS},
                                      {"solver", NULL, SB_WORDS},
                                      {"elements", "n"},
                                      {"k1", "k′ = 1"},
                                      {"k2", "2"},
                                      {"k3", "3"},
                                      {"k4", "4"},
                                      {"k5", "5"},
                                      {"k6", "6"},
                                      {"k7", "7"},
                                      {"k8", "8"},
                                      {"excess", "most over least (%)"}};
  json_t *rows = kept(json_array());
  for (int i = 0; i < 2 * SB_COUNT(plane_cases); i++) {
    double range[2] = {INFINITY, 0};
    json_t *row = NULL;
    for (int elements = 4; elements <= (b->quick ? 4 : i < 4 ? 256 : 64); elements *= 4) {
      row = add_row(rows);
      put_text(row, "case", plane_cases[i / 2]);
      put_text(row, "solver", i % 2 ? "stream" : "fd");
      put_number(row, "elements", elements);
      count_iterations(b, row, elements, range);
    }
    put_number(row, "excess", round(100 * (range[1] / range[0] - 1)));
  }
  return (sb_table){"Iterations to a true residual of 1e-12. The last column is over all of a "
                    "solver's runs on a case.",
                    columns, SB_COUNT(columns), rows};
}

sb_table bench_largest(bench *b) {
  static const sb_column columns[] = {{"case", NULL, SB_WORDS},
                                      {"degree", "k′"},
                                      {"elements", "n"},
                                      {"unknowns"},
                                      {"solver", NULL, SB_WORDS},
                                      {"residual", NULL, SB_SCIENTIFIC},
                                      TIMES,
                                      {"total_seconds", "with the norms (s)", SB_THREE_DIGITS},
                                      {"status", NULL, SB_WORDS}};
  const job jobs[] = {bench_job(b, "cavity", 3, b->quick ? 64 : 2048, "stream"),
                      bench_job(b, "cavity3d", 2, b->quick ? 8 : 96, "fd")};
  json_t *rows = kept(json_array());
  for (int i = 0; i < SB_COUNT(jobs); i++)
    add_measurement(rows, bench_measure(b, &jobs[i], 1, 1));
  return (sb_table){"The largest systems, run once.", columns, SB_COUNT(columns), rows};
}
