#include "harness/track/track.h"

#include "core/base/file.h"
#include "core/base/resources.h"
#include "harness/machine.h"
#include "harness/track/calibration.h"
#include "harness/track/check.h"
#include "harness/track/suite.h"
#include "harness/worker.h"

enum { DEFAULT_ROUNDS = 12, FURTHER_PASSES = 3, CALIBRATE_EVERY = 3 };

static void append_to(json_t *lists, const char *key, json_t *value) {
  if (!json_object_get(lists, key))
    json_object_set_new(lists, key, json_array());
  json_array_append(json_object_get(lists, key), value);
}

static sb_status calibrate(json_t *pass) {
  const json_t *record = run_job(kept(json_pack("{s:s}", "task", "calibration")));
  SB_TRY(status_of(record));
  for (const char *const *part = calibration_parts; *part; part++)
    append_to(json_object_get(pass, "calibration"), *part, json_object_get(record, *part));
  return SB_OK;
}

static sb_status sample_into(json_t *benchmark, json_t *pass) {
  json_t *sample = NULL;
  SB_TRY(take_sample("/proc/self/exe", benchmark, &sample));
  if (sb_text(sample, "failure")) {
    put_text(benchmark, "failure", sb_text(sample, "failure"));
    return SB_OK;
  }
  json_t *seconds = json_object_get(pass, "seconds");
  const char *name = sb_text(benchmark, "name");
  if (!json_object_get(seconds, name))
    json_object_set_new(seconds, name, json_object());
  const char *phase = NULL;
  json_t *value = NULL;
  json_object_foreach (json_object_get(sample, "seconds"), phase, value)
    append_to(json_object_get(seconds, name), phase, value);
  json_object_update_missing(json_object_get(benchmark, "values"),
                             json_object_get(sample, "values"));
  return SB_OK;
}

/* Every round runs each benchmark once, so a disturbance reaches one sample of each, not all of
 * one. */
static sb_status run_pass(json_t *run, json_t *benchmarks, int rounds) {
  json_t *pass = kept(json_pack("{s:{}, s:{}}", "calibration", "seconds"));
  json_array_append(json_object_get(run, "passes"), pass);
  const double start = sb_seconds();
  for (int round = 0; round < rounds; round++) {
    FOR_EACH (benchmark, benchmarks) {
      if (benchmark_index % CALIBRATE_EVERY == 0)
        SB_TRY(calibrate(pass));
      if (!sb_text(benchmark, "failure"))
        SB_TRY(sample_into(benchmark, pass));
    }
    say("[%d/%d] about %s left", round + 1, rounds,
        duration_text((sb_seconds() - start) / (round + 1) * (rounds - round - 1)));
  }
  return SB_OK;
}

static sb_status find_suspects(const history *all, const json_t *run, json_t **suspects) {
  json_t *findings = NULL;
  SB_TRY(check_run(all, run, &findings));
  *suspects = kept(json_array());
  FOR_EACH (benchmark, json_object_get(run, "benchmarks")) {
    bool suspect = false;
    FOR_EACH (row, findings)
      suspect = suspect || (sb_text_is(row, "benchmark", sb_text(benchmark, "name")) &&
                            sb_text(row, "first_bad") && sb_text(row, "allowed"));
    if (suspect)
      json_array_append(*suspects, benchmark);
  }
  return SB_OK;
}

sb_status track_run(const tracking *t) {
  json_t *benchmarks = NULL;
  history all;
  int rounds = 0;
  SB_TRY(read_rounds(t, DEFAULT_ROUNDS, &rounds));
  SB_TRY(read_suite(option_value(t->given, "suite"), &benchmarks));
  SB_TRY(sb_make_directory(t->store));
  SB_TRY(load_history(t->store, &all));

  json_t *run = new_entry("run", t->machine_name);
  json_object_update(run, kept(json_pack("{s:O, s:O, s:[]}", "machine", describe_machine(),
                                         "benchmarks", benchmarks, "passes")));
  FOR_EACH (benchmark, benchmarks)
    json_object_set_new(benchmark, "values", json_object());
  json_array_append(all.runs, run);
  SB_TRY(run_pass(run, benchmarks, rounds));
  for (int pass = 0; pass < FURTHER_PASSES; pass++) {
    json_t *suspects = NULL;
    SB_TRY(find_suspects(&all, run, &suspects));
    if (!json_array_size(suspects))
      break;
    say("Measuring %zu suspect benchmarks again.", json_array_size(suspects));
    SB_TRY(run_pass(run, suspects, rounds));
  }

  const char *failed = "";
  FOR_EACH (benchmark, benchmarks) {
    json_object_del(benchmark, "origin");
    if (sb_text(benchmark, "failure"))
      failed = joined(
          failed, "; ",
          text_of("%s failed: %s", sb_text(benchmark, "name"), sb_text(benchmark, "failure")));
  }
  SB_TRY(save_entry(t->store, run));
  printf("%s/%s.json\n", t->store, sb_text(run, "id"));
  return *failed ? SB_FAIL(SB_NOT_CONVERGED, "%s", failed) : SB_OK;
}
