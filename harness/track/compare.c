/* Two stored runs, or two programs, side by side. */
#include "harness/track/track.h"

#include "harness/track/calibration.h"
#include "harness/track/check.h"
#include "harness/track/interval.h"
#include "harness/track/metrics.h"
#include "harness/track/series.h"
#include "harness/track/suite.h"
#include "harness/values.h"

#include <sys/stat.h>
#include <unistd.h>

enum { DEFAULT_PAIRS = 12, FURTHER_BATCHES = 2 };
static const double shortest_seconds = 0.01;

typedef struct {
  bool paired, judge_times;
  double threshold;
  double load; /* by how much B's machine was the slower */
  json_t *rows, *findings;
} comparison;

/* A side of a benchmark has its `name`, `values`, any `failure`, and `seconds`: samples by phase.
 */
static json_t *empty_side(const json_t *benchmark) {
  return kept(
      json_pack("{s:s, s:{}, s:{}}", "name", sb_text(benchmark, "name"), "values", "seconds"));
}

static void add_samples(json_t *side, json_t *by_phase) {
  json_t *seconds = json_object_get(side, "seconds");
  const char *phase = NULL;
  json_t *samples = NULL;
  json_object_foreach (by_phase, phase, samples) {
    if (!json_object_get(seconds, phase))
      json_object_set_new(seconds, phase, json_array());
    (json_is_array(samples) ? json_array_extend
                            : json_array_append)(json_object_get(seconds, phase), samples);
  }
}

static const char *verdict_of(const comparison *c, const ratio_interval *r, double seconds) {
  const double limit = (1 + c->threshold) * fmax(c->load, 1);
  if (!c->judge_times || seconds < shortest_seconds)
    return c->judge_times ? "too short" : "not judged";
  if (isnan(r->low))
    return "too few samples";
  if (r->low > limit)
    return "slower";
  return r->high * (1 + c->threshold) < fmin(c->load, 1) ? "faster"
         : r->ratio > limit                              ? "unclear"
                                                         : "same";
}

static sb_status compare_times(const comparison *c, const json_t *a, const json_t *b,
                               json_t *rows) {
  for (const timed_phase *phase = timed_phases; phase->name; phase++) {
    const json_t *before = json_object_get(json_object_get(a, "seconds"), phase->name);
    const json_t *now = json_object_get(json_object_get(b, "seconds"), phase->name);
    ratio_interval r;
    if (!before || !now)
      continue;
    SB_TRY(estimate_ratio(program_arena(), before, now, c->paired, &r));
    json_t *row = add_row(rows);
    const sb_named_number numbers[] = {
        {"a", json_median(before)}, {"b", json_median(now)},
        {"ratio", r.ratio},         {"low", r.low},
        {"high", r.high},           {"samples", (double)json_array_size(now)}};
    put_text(row, "benchmark", sb_text(b, "name"));
    put_text(row, "phase", phase->name);
    put_text(row, "verdict", verdict_of(c, &r, fmax(json_median(before), json_median(now))));
    SB_TRY(sb_put_numbers(row, numbers, SB_COUNT(numbers)));
  }
  return SB_OK;
}

static int count_verdicts(json_t *rows, const char *verdict) {
  int count = 0;
  FOR_EACH (row, rows)
    count += sb_text_is(row, "verdict", verdict);
  return count;
}

/* The order alternates, so that a trend in the machine favours neither. */
static sb_status run_pairs(const char *const programs[2], const json_t *benchmark, int pairs,
                           json_t *const sides[2]) {
  for (int step = 0; step < 2 * pairs; step++) {
    const int which = (step + step / 2) % 2;
    json_t *sample = NULL;
    SB_TRY(take_sample(programs[which], benchmark, &sample));
    if (sb_text(sample, "failure")) {
      put_text(sides[which], "failure", sb_text(sample, "failure"));
      return which ? SB_OK
                   : SB_FAIL(SB_BAD_INPUT, "%s cannot serve as A: %s fails there: %s", programs[0],
                             sb_text(benchmark, "name"), sb_text(sample, "failure"));
    }
    add_samples(sides[which], json_object_get(sample, "seconds"));
    json_object_update_missing(json_object_get(sides[which], "values"),
                               json_object_get(sample, "values"));
  }
  return SB_OK;
}

static sb_status compare_programs(const tracking *t, const char *const programs[2], comparison *c) {
  json_t *benchmarks = NULL;
  int pairs = 0;
  SB_TRY(read_rounds(t, DEFAULT_PAIRS, &pairs));
  SB_TRY(read_suite(option_value(t->given, "suite"), &benchmarks));
  FOR_EACH (benchmark, benchmarks) {
    json_t *const sides[2] = {empty_side(benchmark), empty_side(benchmark)};
    json_t *rows = kept(json_array());
    for (int batch = 0;
         batch == 0 || (batch <= FURTHER_BATCHES &&
                        count_verdicts(rows, "slower") + count_verdicts(rows, "unclear"));
         batch++) {
      say("[%zu/%zu] %s%s", benchmark_index + 1, json_array_size(benchmarks),
          sb_text(benchmark, "name"), batch ? ", again" : "");
      json_array_clear(rows);
      SB_TRY(run_pairs(programs, benchmark, pairs, sides));
      SB_TRY(compare_times(c, sides[0], sides[1], rows));
    }
    json_array_extend(c->rows, rows);
    compare_values(sides[0], sides[1], c->findings);
  }
  return SB_OK;
}

static json_t *stored_side(const json_t *run, json_t *benchmark) {
  json_t *side = empty_side(benchmark);
  json_object_update(side, benchmark);
  FOR_EACH (pass, json_object_get(run, "passes"))
    add_samples(side,
                json_object_get(json_object_get(pass, "seconds"), sb_text(benchmark, "name")));
  return side;
}

static sb_status compare_runs(const char *const paths[2], comparison *c) {
  json_t *runs[2] = {NULL, NULL};
  const json_t *calibrations[2];
  for (int i = 0; i < 2; i++) {
    if (load_entry(paths[i], &runs[i]) != SB_OK)
      return SB_BAD_INPUT;
    if (!sb_text_is(runs[i], "kind", "run"))
      return SB_FAIL(SB_BAD_INPUT, "%s is not a run", paths[i]);
    calibrations[i] =
        json_object_get(json_array_get(json_object_get(runs[i], "passes"), 0), "calibration");
  }
  c->judge_times = same_configuration(runs[0], runs[1]);
  c->load = 0;
  for (const char *const *part = calibration_parts; *part; part++)
    c->load = fmax(c->load, json_median(json_object_get(calibrations[1], *part)) /
                                json_median(json_object_get(calibrations[0], *part)));
  say("%s", c->judge_times ? text_of("B's calibration took %.2f times as long as A's.", c->load)
                           : "The runs differ in machine or configuration, so their times are "
                             "shown but not judged.");
  int shared = 0;
  FOR_EACH (now, json_object_get(runs[1], "benchmarks")) {
    json_t *before = benchmark_named(runs[0], sb_text(now, "name"));
    if (!json_equal(json_object_get(before, "command"), json_object_get(now, "command")))
      continue;
    shared++;
    SB_TRY(compare_times(c, stored_side(runs[0], before), stored_side(runs[1], now), c->rows));
    compare_values(before, now, c->findings);
  }
  return shared ? SB_OK : SB_FAIL(SB_BAD_INPUT, "the two runs share no benchmark");
}

/* A path, or the identifier of a run in the store. */
static sb_status locate(const tracking *t, size_t position, const char **path, bool *is_program) {
  const char *name = json_string_value(json_array_get(t->given->operands, position));
  const char *const candidates[] = {strchr(name, '/') ? name : text_of("./%s", name),
                                    text_of("%s/%s", t->store, name),
                                    text_of("%s/%s.json", t->store, name)};
  struct stat found;
  for (int i = 0; i < SB_COUNT(candidates); i++)
    if (stat(candidates[i], &found) == 0 && S_ISREG(found.st_mode)) {
      *path = candidates[i];
      *is_program = access(*path, X_OK) == 0 &&
                    strcmp(*path + strlen(*path) - SB_MIN(strlen(*path), 5), ".json") != 0;
      return SB_OK;
    }
  return SB_FAIL(SB_BAD_INPUT, "'%s' is neither a file nor a run in %s", name, t->store);
}

sb_status track_compare(const tracking *t) {
  static const sb_column columns[] = {
      {"benchmark", NULL, SB_WORDS},   {"phase", NULL, SB_WORDS},
      {"a", "A (s)", SB_THREE_DIGITS}, {"b", "B (s)", SB_THREE_DIGITS},
      {"ratio", "B/A", SB_TWO_PLACES}, {"low", "95% from", SB_TWO_PLACES},
      {"high", "to", SB_TWO_PLACES},   {"samples"},
      {"verdict", NULL, SB_WORDS}};
  const char *paths[2] = {"", ""};
  bool programs[2] = {false, false};
  for (size_t i = 0; i < 2; i++)
    SB_TRY(locate(t, 1 + i, &paths[i], &programs[i]));
  if (programs[0] != programs[1])
    return SB_FAIL(SB_BAD_INPUT, "compare takes two stored runs or two programs, not one of each");
  double percent = programs[0] ? 5 : 10;
  SB_TRY(read_number(t->given, "threshold", &(value_rule){REAL_NUMBER, 0, 1e4}, &percent));
  comparison c = {programs[0], true, percent / 100, 1, kept(json_array()), kept(json_array())};
  SB_TRY(c.paired ? compare_programs(t, paths, &c) : compare_runs(paths, &c));
  SB_TRY(sb_table_write(
      stdout, SB_PLAIN,
      &(sb_table){.columns = columns, .column_count = SB_COUNT(columns), .rows = c.rows}));
  FOR_EACH (row, c.rows)
    if (sb_text_is(row, "verdict", "slower"))
      json_array_append_new(
          c.findings, json_pack("{s:s, s:s, s:s, s:f, s:f, s:s, s:s, s:b}", "benchmark",
                                sb_text(row, "benchmark"), "what", sb_text(row, "phase"), "finding",
                                "slower", "before", sb_number(row, "a"), "now", sb_number(row, "b"),
                                "change", text_of("%+.3g%%", 100 * (sb_number(row, "ratio") - 1)),
                                "allowed", text_of("%g%%", percent), "fires", true));
  putchar('\n');
  return print_findings(c.findings, "B against A");
}
