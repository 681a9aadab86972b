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
  json_t *jobs = kept(json_array());
  for (int i = 0; i < SB_COUNT(plane_cases) * SB_COUNT(solvers); i++)
    json_array_append(jobs, bench_job(b, plane_cases[i / SB_COUNT(solvers)], 3, elements,
                                      solvers[i % SB_COUNT(solvers)]));
  json_t *rows = bench_measure(b, jobs, b->repeats);
  FOR_EACH (row, rows)
    put_number(
        row, "ratio",
        sb_number(json_array_get(rows, row_index - row_index % SB_COUNT(solvers)), "seconds") /
            sb_number(row, "seconds"));
  return (sb_table){
      text_of("Assembly, set-up and solve at k′ = 3, n = %d: the median of %d interleaved runs.",
              elements, b->repeats),
      columns, SB_COUNT(columns), rows};
}

/* One row of counts, by degree.  */
static void count_iterations(bench *b, json_t *row, int elements, double range[2]) {
  for (int degree = 1; degree <= SB_MAX_DEGREE; degree++) {
    json_t *job = bench_job(b, sb_text(row, "case"), degree, elements, sb_text(row, "solver"));
    const json_t *record = json_array_get(bench_measure(b, kept(json_pack("[O]", job)), 1), 0);
    const char *key = text_of("k%d", degree);
    if (status_of(record) != SB_OK) {
      put_text(row, key, sb_text(record, "status"));
      continue;
    }
    put_number(row, key, sb_number(record, "iterations"));
    range[0] = fmin(range[0], sb_number(record, "iterations"));
    range[1] = fmax(range[1], sb_number(record, "iterations"));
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
  json_t *jobs = kept(json_pack("[O, O]", bench_job(b, "cavity", 3, b->quick ? 64 : 2048, "stream"),
                                bench_job(b, "cavity3d", 2, b->quick ? 8 : 96, "fd")));
  return (sb_table){"The largest systems, run once.", columns, SB_COUNT(columns),
                    bench_measure(b, jobs, 1)};
}
