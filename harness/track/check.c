#include "harness/track/check.h"

#include "harness/track/metrics.h"
#include "harness/track/series.h"

static json_t *add_finding(json_t *findings, const json_t *benchmark, const char *what,
                           const char *finding, bool fires) {
  json_t *row = kept(json_object());
  json_array_insert(findings, fires ? (size_t)count_firing(findings) : json_array_size(findings),
                    row);
  put_text(row, "benchmark", sb_text(benchmark, "name"));
  put_text(row, "what", what);
  put_text(row, "finding", finding);
  put_flag(row, "fires", fires);
  return row;
}

static void put_change(json_t *row, double before, double now) {
  put_number(row, "before", before);
  put_number(row, "now", now);
  put_text(row, "change",
           isfinite(now / before) ? text_of("%+.3g%%", 100 * (now / before - 1)) : NULL);
}

static double value_of(const json_t *benchmark, const metric *m) {
  return sb_number(json_object_get(benchmark, "values"), m->field);
}

static json_t *add_change(json_t *findings, const metric *m, const json_t *before,
                          const json_t *now) {
  json_t *row = add_finding(findings, now, m->field, "changed", true);
  put_change(row, value_of(before, m), value_of(now, m));
  return row;
}

int compare_values(const json_t *before, const json_t *now, json_t *findings) {
  const int known = count_firing(findings);
  if (sb_text(now, "failure"))
    add_finding(findings, now, "run", text_of("failed: %s", sb_text(now, "failure")), true);
  for (const metric *m = metrics; m->field && !sb_text(now, "failure"); m++)
    if (metric_changed(m, value_of(before, m), value_of(now, m)))
      add_change(findings, m, before, now);
  return count_firing(findings) - known;
}

/* The machine's runs of this benchmark since its baseline. A new compiler or library should not
 * change a result, so they need not share a configuration. */
static json_t *runs_since_baseline(const history *all, const json_t *run, const json_t *benchmark) {
  const char *name = sb_text(benchmark, "name");
  json_t *runs = kept(json_array());
  FOR_EACH (other, all->runs) {
    const json_t *result = benchmark_named(other, name);
    if (sb_text_is(other, "machine_name", sb_text(run, "machine_name")) &&
        json_equal(json_object_get(result, "command"), json_object_get(benchmark, "command"))) {
      if (is_accepted(all, other, name))
        json_array_clear(runs);
      if (json_array_size(runs) || !sb_text(result, "failure"))
        json_array_append(runs, other);
    }
    if (other == run)
      break;
  }
  return runs;
}

/* Walks back while the result is still a bad one. NULL for `m` looks at failures. */
static void put_commits(json_t *row, const json_t *runs, const char *name, const metric *m,
                        double baseline) {
  for (size_t i = json_array_size(runs); i-- > 0;) {
    const json_t *result = benchmark_named(json_array_get(runs, i), name);
    const bool bad =
        sb_text(result, "failure") || (m && metric_changed(m, baseline, value_of(result, m)));
    put_text(row, bad ? "first_bad" : "last_good", commit_of(json_array_get(runs, i)));
    if (!bad)
      return;
  }
}

static void check_values(const history *all, const json_t *run, const json_t *benchmark,
                         json_t *findings) {
  const char *name = sb_text(benchmark, "name");
  json_t *runs = runs_since_baseline(all, run, benchmark);
  if (sb_text(benchmark, "failure")) {
    put_commits(add_finding(findings, benchmark, "run",
                            text_of("failed: %s", sb_text(benchmark, "failure")), true),
                runs, name, NULL, NAN);
    return;
  }
  /* Memory depends on the threads and the libraries, so its baseline is of the same configuration.
   */
  const json_t *alike = NULL;
  FOR_EACH (other, runs)
    alike = !alike && same_configuration(run, other) ? other : alike;
  for (const metric *m = metrics; m->field; m++) {
    const json_t *baseline =
        benchmark_named(m->only_growth ? alike : json_array_get(runs, 0), name);
    if (metric_changed(m, value_of(baseline, m), value_of(benchmark, m)))
      put_commits(add_change(findings, m, baseline, benchmark), runs, name, m,
                  value_of(baseline, m));
  }
}

static void report_time(const time_point *p, const json_t *benchmark, const char *phase,
                        json_t *findings) {
  static const char *const words[] = {
      [FASTER] = "faster", [SUSPECT] = "suspect", [SLOWER] = "slower", [DRIFTED] = "drifted"};
  if (!words[p->verdict])
    return;
  json_t *row = add_finding(findings, benchmark, phase, words[p->verdict], p->verdict >= SLOWER);
  put_change(row, p->reference, p->raw);
  put_text(row, "allowed", text_of("%.0f%%", 100 * p->threshold));
  if (p->first_bad) {
    put_text(row, "last_good", commit_of(p->last_good));
    put_text(row, "first_bad", commit_of(p->first_bad));
  }
}

static sb_status check_times(const lineage *line, const json_t *run, const json_t *benchmark,
                             json_t *findings) {
  sb_arena *scratch = NULL;
  double load = NAN;
  SB_TRY(sb_arena_child(program_arena(), &scratch));
  for (const timed_phase *phase = timed_phases; phase->name; phase++) {
    time_series series;
    SB_TRY(judge_series(scratch, line, benchmark, phase->name, &series));
    const time_point *p = series.count ? &series.points[series.count - 1] : NULL;
    if (p && p->run == run) {
      report_time(p, benchmark, phase->name, findings);
      load = p->quiet_passes ? load : p->load;
    }
    sb_arena_free(scratch);
  }
  if (!isnan(load))
    add_finding(findings, benchmark, "times",
                text_of("not judged: the machine was busy, or not as usual (load %.2f)", load),
                false);
  return SB_OK;
}

sb_status check_run(const history *all, const json_t *run, json_t **findings) {
  const lineage line = lineage_of(all, run);
  *findings = kept(json_array());
  FOR_EACH (benchmark, json_object_get(run, "benchmarks")) {
    check_values(all, run, benchmark, *findings);
    SB_TRY(check_times(&line, run, benchmark, *findings));
  }
  return SB_OK;
}

int count_firing(json_t *findings) {
  int count = 0;
  FOR_EACH (row, findings)
    count += sb_flag(row, "fires");
  return count;
}

sb_table findings_table(const json_t *findings) {
  static const sb_column columns[] = {{"benchmark", NULL, SB_WORDS},
                                      {"what", NULL, SB_WORDS},
                                      {"finding", NULL, SB_WORDS},
                                      {"before"},
                                      {"now"},
                                      {"change"},
                                      {"allowed"},
                                      {"last_good", "last good", SB_WORDS},
                                      {"first_bad", "first bad", SB_WORDS},
                                      {"fires", NULL, SB_WORDS}};
  return (sb_table){.columns = columns, .column_count = SB_COUNT(columns), .rows = findings};
}
