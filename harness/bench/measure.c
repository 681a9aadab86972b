#include "harness/bench/bench.h"

#include "core/base/embedded.h"
#include "core/base/file.h"
#include "harness/jobs/machine.h"
#include "harness/support/interrupt.h"

sb_status bench_save_problems(const bench *b) {
  static const char *const files[] = {"duct.ini", "duct.txt", "trapezoid.ini", "trapezoid.txt"};
  SB_TRY(sb_make_directory(text_of("%s/problems", b->directory)));
  for (int i = 0; i < SB_COUNT(files); i++) {
    sb_output *output = NULL;
    SB_TRY(sb_output_open(program_arena(), &output, "%s/problems/%s", b->directory, files[i]));
    fputs(sb_embedded_text(files[i]), output->stream);
    SB_TRY(sb_output_commit(output));
  }
  return SB_OK;
}

job bench_job(const bench *b, const char *problem, int degree, int elements, const char *solver) {
  job j = new_job(SOLVE_TASK, problem, degree, elements);
  j.solver = solver;
  j.tol = SB_DEFAULT_SOLVER_OPTIONS.tolerance; /* named, so that a floor above it is a miss */
  j.problem = sb_is_case(problem) ? NULL : text_of("%s/problems/%s.ini", b->directory, problem);
  return j;
}

double spread_of(json_t *samples) {
  double low = INFINITY;
  double high = 0;
  FOR_EACH (sample, samples) {
    low = fmin(low, sb_json_value(sample));
    high = fmax(high, sb_json_value(sample));
  }
  return json_array_size(samples) > 1 ? round(100 * (high - low) / json_median(samples)) : NAN;
}

static double seconds_of(const sb_record *record, time_kind kind) {
  const double all = record->assembly_seconds + solver_seconds(record);
  const double seconds[] = {[ASSEMBLY_TIME] = record->assembly_seconds,
                            [SETUP_TIME] = record->setup_seconds,
                            [SOLVE_TIME] = record->solve_seconds,
                            [THREE_PHASES] = all,
                            [COMPARED_TIME] = record->preset ? solver_seconds(record) : all,
                            [TOTAL_TIME] = record->total_seconds};
  return seconds[kind];
}

static json_t *samples_of(const measurement *m, time_kind kind) {
  json_t *samples = kept(json_array());
  for (size_t i = 0; i < m->runs.count && m->record->status == SB_OK; i++)
    json_array_append_new(samples, json_real(seconds_of(m->runs.at[i], kind)));
  return samples;
}

double median_seconds(const measurement *m, time_kind kind) {
  return json_median(samples_of(m, kind));
}

/* A repeat that is interrupted leaves the earlier ones standing. */
static void measure_once(bench *b, const job *j, measurement *m) {
  if (!interrupted())
    say("  %s", describe_job(j));
  if (!interrupted() && m->record)
    warm_memory(m->record->peak_mb * SB_MAX(j->launch, 1));
  sb_record *record = run_solve(j);
  if (record->status != SB_INTERRUPTED || !m->record)
    m->record = record;
  if (sb_record_status(record) == SB_OK) {
    add_record(&m->runs, record);
    say("    %d steps, %.3g s", (int)record->iterations, seconds_of(record, THREE_PHASES));
  } else if (record->status != SB_INTERRUPTED) {
    say("    failed: %s", sb_error_message());
    b->failures += !j->preset || !has_lost(record);
  }
}

/* A run that takes longer cannot be the best, even if its assembly or MPI's start was slow. */
static double time_to_beat(const sb_record *record) {
  const double noise = 1.25;
  const double start_up = 2;
  return noise * record->total_seconds + start_up;
}

measurement *bench_measure(bench *b, const job *jobs, size_t count, int repeats) {
  measurement *all = allocated(count, sizeof *all);
  double limit = NAN;
  for (size_t i = 0; i < count; i++) {
    job j = jobs[i];
    j.time_limit = j.preset ? limit : NAN;
    measure_once(b, &j, &all[i]);
    if (j.preset && all[i].record->status == SB_OK)
      limit = fmin(limit, time_to_beat(all[i].record));
  }
  const double contending = 1.5 * best_peer_seconds(all, count);
  for (int round = 1; round < repeats; round++)
    for (size_t i = 0; i < count; i++) {
      const bool beaten = jobs[i].preset && median_seconds(&all[i], COMPARED_TIME) > contending;
      if (all[i].record->status == SB_OK && !beaten)
        measure_once(b, &jobs[i], &all[i]);
    }
  return all;
}

json_t *add_measurement(json_t *rows, const measurement *m) {
  static const char *const keys[] = {
      [ASSEMBLY_TIME] = "assembly_seconds", [SETUP_TIME] = "setup_seconds",
      [SOLVE_TIME] = "solve_seconds",       [THREE_PHASES] = "seconds",
      [COMPARED_TIME] = "compared_seconds", [TOTAL_TIME] = "total_seconds"};
  json_t *row = record_json(m->record, SB_SOLVE);
  for (int kind = 0; kind < SB_COUNT(keys); kind++)
    put_number(row, keys[kind], median_seconds(m, (time_kind)kind));
  put_number(row, "spread", spread_of(samples_of(m, COMPARED_TIME)));
  put_number(row, "unknowns", sb_number(row, "n_u") + sb_number(row, "n_p"));
  json_array_append(rows, row);
  return row;
}
