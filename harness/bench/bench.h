/* The parts of the benchmark. Each measures one thing and returns it as a table. */
#ifndef SB_HARNESS_BENCH_BENCH_H
#define SB_HARNESS_BENCH_BENCH_H

#include "harness/support.h"
#include "plots/table.h"

typedef struct {
  const char *directory;
  bool quick;
  int repeats;
  int failures;
} bench;

typedef sb_table bench_part(bench *b);

bench_part bench_targets, bench_iterations, bench_largest, bench_kernels, bench_unknowns,
    bench_degree, bench_peers;

/* Writes the problem files that the benchmarks use. */
sb_status bench_save_problems(const bench *b);

/* `problem` is a built-in case, or "duct" or "trapezoid". */
json_t *bench_job(const bench *b, const char *problem, int degree, int elements,
                  const char *solver);

/* Runs the jobs in turn, `repeats` times over, and gives each one's last record. It gains
 * `seconds`, the median of assembly, set-up and solve, and `spread`, their range in per cent of
 * that. A peer that takes over twice as long as another one is run only once. */
json_t *bench_measure(bench *b, json_t *jobs, int repeats);

/* The time of the fastest of PETSc's records, or NaN if that is not known. */
double best_peer_seconds(json_t *records);

/* The range of the samples in per cent of their median; NaN for a single one. */
double spread_of(json_t *samples);

#endif
