/* The parts of the benchmark. Each measures one thing and returns it as a table. */
#ifndef SB_HARNESS_BENCH_BENCH_H
#define SB_HARNESS_BENCH_BENCH_H

#include "harness/jobs/engine.h"
#include "plots/table.h"

typedef struct {
  const char *directory;
  bool quick, every_preset;
  int repeats;
  int failures;
} bench;

typedef sb_table bench_part(bench *b);

bench_part bench_targets, bench_iterations, bench_largest, bench_kernels, bench_unknowns,
    bench_degree, bench_peers;

/* Writes the problem files that the benchmarks use. */
sb_status bench_save_problems(const bench *b);

/* `problem` is a built-in case, or "duct" or "trapezoid". */
job bench_job(const bench *b, const char *problem, int degree, int elements, const char *solver);

typedef struct {
  sb_record *record; /* the last */
  record_list runs;  /* those that succeeded */
} measurement;

typedef enum {
  ASSEMBLY_TIME,
  SETUP_TIME,
  SOLVE_TIME,
  THREE_PHASES,
  COMPARED_TIME, /* the three, but for a peer's assembly, which is our code */
  TOTAL_TIME
} time_kind;

/* NaN after a failure. */
double median_seconds(const measurement *m, time_kind kind);

/* Runs the jobs in turn, `repeats` times over. A peer is stopped once it has lost to an earlier
 * one, and is then not run again. */
measurement *bench_measure(bench *b, const job *jobs, size_t count, int repeats);

/* Appends the record as a row, with median times, `spread` and `unknowns`. */
json_t *add_measurement(json_t *rows, const measurement *m);

/* A peer that does not converge, or is stopped as too slow. */
static inline bool has_lost(const sb_record *record) {
  return record->status == SB_NOT_CONVERGED || record->status == SB_BREAKDOWN ||
         record->status == SB_TIME_LIMIT;
}

/* The fastest of PETSc's runs, or NULL if that is not known. */
const measurement *best_peer(const measurement *all, size_t count);

/* Its compared time, or NaN. */
double best_peer_seconds(const measurement *all, size_t count);

/* The range of the samples in per cent of their median; NaN for a single one. */
double spread_of(json_t *samples);

#endif
