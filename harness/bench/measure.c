#include "harness/bench/bench.h"

#include "core/base/file.h"
#include "harness/common_options.h"
#include "harness/solve.h"
#include "plots/embedded.h"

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

json_t *bench_job(const bench *b, const char *problem, int degree, int elements,
                  const char *solver) {
  json_t *job = kept(json_pack("{s:s, s:s, s:i, s:i, s:s}", "task", "solve", "case", problem,
                               "degree", degree, "elements", elements, "solver", solver));
  if (!sb_case_named(problem))
    put_path(job, "problem", text_of("%s/problems/%s.ini", b->directory, problem));
  return job;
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

static void measure_once(bench *b, json_t *job, json_t *record) {
  say("  %s", describe_job(job));
  json_object_update(record, run_solve(job));
  if (status_of(record) != SB_OK) {
    say("    failed: %s", sb_error_message());
    b->failures++;
    return;
  }
  json_array_append_new(json_object_get(record, "samples"),
                        json_real(sb_number(record, "assembly_seconds") + solver_seconds(record)));
  json_array_append(json_object_get(record, "assemblies"),
                    json_object_get(record, "assembly_seconds"));
}

static bool is_outrun(json_t *records, const json_t *record) {
  bool outrun = false;
  FOR_EACH (other, records)
    outrun = outrun || (sb_text(record, "preset") && sb_text(other, "preset") &&
                        2 * json_median(json_object_get(other, "samples")) <
                            json_median(json_object_get(record, "samples")));
  return outrun;
}

json_t *bench_measure(bench *b, json_t *jobs, int repeats) {
  json_t *records = kept(json_array());
  for (size_t i = 0; i < json_array_size(jobs); i++)
    json_array_append_new(records, json_pack("{s:[], s:[]}", "samples", "assemblies"));
  for (int round = 0; round < repeats; round++)
    FOR_EACH (record, records)
      if (round == 0 || (status_of(record) == SB_OK && !is_outrun(records, record)))
        measure_once(b, json_array_get(jobs, record_index), record);
  FOR_EACH (record, records) {
    put_number(record, "seconds",
               status_of(record) == SB_OK ? json_median(json_object_get(record, "samples")) : NAN);
    put_number(record, "spread", spread_of(json_object_get(record, "samples")));
    put_number(record, "assembly_seconds", json_median(json_object_get(record, "assemblies")));
    put_number(record, "unknowns", sb_number(record, "n_u") + sb_number(record, "n_p"));
  }
  return records;
}
