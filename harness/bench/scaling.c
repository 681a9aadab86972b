/* Every solver's time as the mesh is refined, and as the degree rises. */
#include "harness/bench/bench.h"

#include "core/solvers/vocabulary.h"

static const sb_column columns[] = {
    {"solver", NULL, SB_WORDS}, {"degree", "k′"},
    {"elements", "n"},          {"unknowns"},
    {"iterations", "iter"},     {"seconds", "time (s)", SB_THREE_DIGITS},
    {"spread", "spread (%)"},   {"status", NULL, SB_WORDS}};

/* A solver leaves the series once it takes longer than `patience` seconds, or fails. Those limits
 * are findings of the series, so they do not count as failures of the benchmark. */
static json_t *series(const bench *b, bool refine, double patience) {
  const int steps = b->quick ? 2 : refine ? 8 : SB_MAX_DEGREE;
  json_t *rows = kept(json_array());
  bench own = *b;
  for (int s = 0; sb_solver_name_at(s); s++)
    if (!same_text(sb_solver_name_at(s)->name, "none"))
      for (int step = 0; step < steps; step++) {
        const job j = bench_job(b, "cavity", refine ? 3 : 1 + step,
                                refine     ? 8 * (int)ldexp(1, step)
                                : b->quick ? 8
                                           : 32,
                                sb_solver_name_at(s)->name);
        const measurement *m = bench_measure(&own, &j, 1, SB_MIN(b->repeats, 3));
        add_measurement(rows, m);
        if (!(median_seconds(m, THREE_PHASES) < patience))
          break;
      }
  return rows;
}

sb_table bench_unknowns(bench *b) {
  return (sb_table){"Assembly, set-up and solve on the cavity at k′ = 3.", columns,
                    SB_COUNT(columns), series(b, true, 0.7)};
}

sb_table bench_degree(bench *b) {
  return (sb_table){
      text_of("Assembly, set-up and solve on the cavity at n = %d.", b->quick ? 8 : 32), columns,
      SB_COUNT(columns), series(b, false, 1.5)};
}
