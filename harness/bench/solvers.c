/* The fast solvers against their baseline, and their iterations and reach. */
#include "harness/bench/bench.h"

#define TIMES                                                                                      \
  {"iterations", "iter"}, {"assembly_seconds", "assembly (s)", SB_THREE_DIGITS},                   \
      {"seconds", "time (s)", SB_THREE_DIGITS}, {"spread", "spread (%)"}, {                        \
    "peak_mb", "MB", SB_THREE_DIGITS                                                               \
  }

static const char *const plane_cases[] = {"cavity", "annulus", "trapezoid"};

enum { HIGHEST_DEGREE = 5 };

sb_table bench_targets(bench *b) {
  static const sb_column columns[] = {{"case", NULL, SB_WORDS},
                                      {"solver", NULL, SB_WORDS},
                                      TIMES,
                                      {"ratio", "ideal over it", SB_THREE_DIGITS},
                                      {"status", NULL, SB_WORDS}};
  static const char *const solvers[] = {"ideal", "mg", "stream"};
  const int elements = b->quick ? 32 : 256;
  job jobs[SB_COUNT(plane_cases)][SB_COUNT(solvers)];
  json_t *rows = kept(json_array());
  for (int c = 0; c < SB_COUNT(plane_cases); c++) {
    for (int s = 0; s < SB_COUNT(solvers); s++)
      jobs[c][s] = bench_job(b, plane_cases[c], 3, elements, solvers[s]);
    const measurement *all = bench_measure(b, jobs[c], SB_COUNT(solvers), b->repeats);
    for (int s = 0; s < SB_COUNT(solvers); s++)
      put_number(add_measurement(rows, &all[s]), "ratio",
                 median_seconds(&all[0], THREE_PHASES) / median_seconds(&all[s], THREE_PHASES));
  }
  return (sb_table){
      text_of("Assembly, set-up and solve at k′ = 3, n = %d: the median of %d interleaved runs.",
              elements, b->repeats),
      columns, SB_COUNT(columns), rows};
}

/* One row of counts, by degree. A solve that rounding stops just short of the tolerance is marked.
 */
static void count_iterations(const bench *b, const char *problem, const char *solver, int elements,
                             json_t *row) {
  bench own = *b;
  put_text(row, "case", problem);
  put_text(row, "solver", solver);
  put_number(row, "elements", elements);
  for (int degree = 2; degree <= HIGHEST_DEGREE; degree++) {
    const job j = bench_job(b, problem, degree, elements, solver);
    const sb_record *record = bench_measure(&own, &j, 1, 1)->record;
    const char *key = text_of("k%d", degree);
    if (record->status == SB_OK)
      put_number(row, key, (double)record->iterations);
    else
      put_text(row, key,
               isnan(record->div_max)
                   ? sb_status_name(sb_record_status(record))
                   : text_of("%d (%.0e)", (int)record->iterations, record->residual));
  }
}

sb_table bench_iterations(bench *b) {
  static const sb_column columns[] = {{"case", NULL, SB_WORDS},
                                      {"solver", NULL, SB_WORDS},
                                      {"elements", "n"},
                                      {"k2", "k′ = 2"},
                                      {"k3", "3"},
                                      {"k4", "4"},
                                      {"k5", "5"}};
  static const struct {
    const char *problem;
    int elements;
  } cases[] = {{"cavity", 32}, {"annulus", 32}, {"trapezoid", 32}, {"channel", 32}, {"sinker", 32},
               {"solcx", 24},  {"step", 16},    {"bearing", 16},   {"cylinder", 16}};
  static const struct {
    const char *solver;
    int finer;
  } runs[] = {{"stream(mg)", 1},
              {"stream(mg)", 4},
              {"gmres(triangular(cholesky, fd), restart=200)", 1},
              {"mg", 1},
              {"mg", 2}};
  json_t *rows = kept(json_array());
  for (int c = 0; c < (b->quick ? 1 : SB_COUNT(cases)); c++)
    for (int r = 0; r < SB_COUNT(runs); r++)
      count_iterations(b, cases[c].problem, runs[r].solver,
                       (b->quick ? 4 : cases[c].elements) * runs[r].finer, add_row(rows));
  static const struct {
    const char *problem;
    int elements;
  } solids[] = {{"cavity3d", 8}, {"duct", 8}, {"pipe", 4}};
  for (int c = 0; c < (b->quick ? 1 : SB_COUNT(solids)); c++)
    count_iterations(b, solids[c].problem, "stream(mg)", b->quick ? 1 : solids[c].elements,
                     add_row(rows));
  return (sb_table){
      "Iterations to a true residual of 1e-12, or in brackets to the floor that rounding sets.",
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
                      bench_job(b, "cavity3d", 2, b->quick ? 8 : 96, "stream"),
                      bench_job(b, "cylinder", 3, b->quick ? 4 : 72, "stream(mg)"),
                      bench_job(b, "cylinder", 3, b->quick ? 8 : 236, "stream(mg)"),
                      bench_job(b, "annulus", 3, b->quick ? 8 : 180, "mg"),
                      bench_job(b, "annulus", 3, b->quick ? 16 : 576, "mg"),
                      bench_job(b, "duct", 2, b->quick ? 2 : 18, "mg"),
                      bench_job(b, "duct", 2, b->quick ? 4 : 42, "mg"),
                      bench_job(b, "duct", 2, b->quick ? 2 : 18, "stream"),
                      bench_job(b, "duct", 2, b->quick ? 4 : 42, "stream")};
  json_t *rows = kept(json_array());
  for (int i = 0; i < SB_COUNT(jobs); i++)
    add_measurement(rows, bench_measure(b, &jobs[i], 1, 1));
  return (sb_table){
      "Large systems, run once. Those with multigrid stand beside one a tenth of their size.",
      columns, SB_COUNT(columns), rows};
}
