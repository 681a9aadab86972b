#include "harness/bench/bench.h"

#include "harness/common_options.h"
#include "harness/solve.h"

json_t *bench_job(const char *problem, int degree, int elements, const char *solver) {
  return kept(json_pack("{s:s, s:s, s:i, s:i, s:s}", "task", "solve", "case", problem, "degree",
                        degree, "elements", elements, "solver", solver));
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
  json_array_append_new(json_object_get(record, "samples"), json_real(solver_seconds(record)));
  json_array_append(json_object_get(record, "assemblies"),
                    json_object_get(record, "assembly_seconds"));
}

json_t *bench_measure(bench *b, json_t *jobs, int repeats) {
  json_t *records = kept(json_array());
  for (size_t i = 0; i < json_array_size(jobs); i++)
    json_array_append_new(records, json_pack("{s:[], s:[]}", "samples", "assemblies"));
  for (int round = 0; round < repeats; round++)
    FOR_EACH (record, records)
      if (round == 0 || status_of(record) == SB_OK)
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
