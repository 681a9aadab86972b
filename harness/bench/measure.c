#include "harness/bench/bench.h"

#include "core/base/embedded.h"
#include "core/base/file.h"
#include "harness/jobs/machine.h"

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

static void measure_once(bench *b, const job *j, measurement *m) {
  say("  %s", describe_job(j));
  if (m->record)
    warm_memory(m->record->peak_mb * SB_MAX(j->launch, 1));
  m->record = run_solve(j);
  if (sb_record_status(m->record) != SB_OK) {
    say("    failed: %s", sb_error_message());
    m->seconds = NAN;
    b->failures += !j->preset || !has_lost(m->record);
    return;
  }
  m->samples = m->samples ? m->samples : kept(json_array());
  json_array_append_new(m->samples,
                        json_real(m->record->assembly_seconds + solver_seconds(m->record)));
  m->seconds = json_median(m->samples);
}

measurement *bench_measure(bench *b, const job *jobs, size_t count, int repeats) {
  measurement *all = allocated(count, sizeof *all);
  double limit = NAN; /* with time for MPI to start */
  for (size_t i = 0; i < count; i++) {
    job j = jobs[i];
    j.time_limit = j.preset ? limit : NAN;
    measure_once(b, &j, &all[i]);
    if (j.preset && !isnan(all[i].seconds))
      limit = fmin(limit, all[i].record->total_seconds + 2);
  }
  const double best = best_peer_seconds(all, count);
  for (int round = 1; round < repeats; round++)
    for (size_t i = 0; i < count; i++)
      if (!isnan(all[i].seconds) && !(jobs[i].preset && all[i].seconds > 2 * best))
        measure_once(b, &jobs[i], &all[i]);
  return all;
}

json_t *add_measurement(json_t *rows, const measurement *m) {
  json_t *row = record_json(m->record, SB_SOLVE);
  put_number(row, "seconds", m->seconds);
  put_number(row, "spread", spread_of(m->samples));
  put_number(row, "unknowns", sb_number(row, "n_u") + sb_number(row, "n_p"));
  json_array_append(rows, row);
  return row;
}
