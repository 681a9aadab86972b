#include "harness/track/check.h"

#include "harness/track/metrics.h"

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

void compare_values(const json_t *before, const json_t *now, json_t *findings) {
  if (sb_text(now, "failure"))
    add_finding(findings, now, "run", text_of("failed: %s", sb_text(now, "failure")), true);
  else
    for (const metric *m = metrics; m->field; m++)
      if (metric_changed(m, value_of(before, m), value_of(now, m)))
        add_change(findings, m, before, now);
}

static void put_commit(json_t *row, const char *key, const json_t *run) {
  put_text(row, key, commit_of(run));
  put_text(row, text_of("%s_commit", key), sb_text(json_object_get(run, "machine"), "commit"));
}

/* Walks back while the result is still a bad one. NULL for `m` looks at failures. */
static void put_commits(json_t *row, const json_t *runs, const char *name, const metric *m,
                        double baseline) {
  for (size_t i = json_array_size(runs); i-- > 0;) {
    const json_t *result = benchmark_named(json_array_get(runs, i), name);
    const bool bad =
        sb_text(result, "failure") || (m && metric_changed(m, baseline, value_of(result, m)));
    put_commit(row, bad ? "first_bad" : "last_good", json_array_get(runs, i));
    if (!bad)
      return;
  }
}

static void check_values(json_t *runs, const json_t *run, const json_t *benchmark,
                         json_t *findings) {
  const char *name = sb_text(benchmark, "name");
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

void leave_unjudged(const json_t *benchmark, const char *reason, json_t *findings) {
  put_flag(add_finding(findings, benchmark, "times", text_of("not judged: %s", reason), false),
           "unjudged", true);
}

sb_status compare_times(const time_rule *rule, const json_t *result, json_t *findings) {
  const json_t *baseline = json_object_get(result, "baseline");
  if (sb_text(result, "failure"))
    return SB_OK;
  if (!json_object_get(baseline, "seconds")) {
    leave_unjudged(result,
                   sb_text(baseline, "failure")
                       ? text_of("the baseline did not run: %s", sb_text(baseline, "failure"))
                       : "this run has no pairs",
                   findings);
    return SB_OK;
  }
  for (const timed_phase *phase = timed_phases; phase->name; phase++) {
    judgement j;
    SB_TRY(judge_phase(rule, result, phase->name, &j));
    if (isnan(j.now) || j.verdict == STEADY || j.verdict == TOO_SHORT)
      continue;
    json_t *row = add_finding(findings, result, phase->name, time_verdict_name(j.verdict),
                              j.verdict == SLOWER);
    put_number(row, "before", j.before);
    put_number(row, "now", j.now);
    put_number(row, "ratio", j.interval.ratio);
    put_text(row, "change", j.pairs ? text_of("%+.3g%%", 100 * (j.interval.ratio - 1)) : NULL);
    put_text(row, "interval", interval_text(&j.interval));
    put_text(row, "allowed", text_of("%.3g%%", 100 * (rule->slower - 1)));
    put_flag(row, "unjudged", j.verdict == UNCLEAR || j.verdict == NOT_JUDGED);
  }
  return SB_OK;
}

/* Walks back to the last night that was shown to be good. One of the first bad commit cannot be:
 * near the threshold the same program gets either verdict. */
static sb_status date_slowdown(json_t *row, const json_t *runs, const json_t *benchmark) {
  const json_t *first_bad = json_array_get(runs, json_array_size(runs) - 1);
  size_t good = json_array_size(runs) - 1;
  while (good > 0) {
    const json_t *run = json_array_get(runs, --good);
    const time_rule rule = nightly_rule(json_array_size(json_object_get(run, "benchmarks")));
    const bool same =
        sb_text(run, "program") && sb_text_is(first_bad, "program", sb_text(run, "program"));
    judgement j;
    SB_TRY(judge_phase(&rule, result_in(run, benchmark), sb_text(row, "what"), &j));
    if (good > 0 && (j.verdict == SLOWER || same))
      first_bad = run;
    else if (j.verdict == STEADY || j.verdict == FASTER)
      break;
  }
  put_commit(row, "last_good", json_array_get(runs, good));
  put_commit(row, "first_bad", first_bad);
  return SB_OK;
}

sb_status check_run(const history *all, const json_t *run, json_t **findings) {
  json_t *benchmarks = json_object_get(run, "benchmarks");
  const time_rule rule = nightly_rule(json_array_size(benchmarks));
  *findings = kept(json_array());
  FOR_EACH (benchmark, benchmarks) {
    json_t *runs = runs_since_baseline(all, run, benchmark);
    check_values(runs, run, benchmark, *findings);
    if (json_array_get(runs, 0) == run)
      leave_unjudged(benchmark, "this run is its baseline", *findings);
    else
      SB_TRY(compare_times(&rule, benchmark, *findings));
    FOR_EACH (row, *findings)
      if (sb_text_is(row, "finding", time_verdict_name(SLOWER)) && !sb_text(row, "first_bad"))
        SB_TRY(date_slowdown(row, runs, benchmark));
  }
  return SB_OK;
}

const char *findings_summary(json_t *findings, const char *subject) {
  const int firing = count_firing(findings);
  json_t *unjudged = kept(json_object());
  FOR_EACH (row, findings)
    if (sb_flag(row, "unjudged"))
      put_flag(unjudged, sb_text(row, "benchmark"), true);
  const size_t open = json_object_size(unjudged);
  if (firing)
    return text_of("%d regression%s in %s", firing, firing > 1 ? "s" : "", subject);
  return open ? text_of("Nothing fired in %s, but times were not judged in %zu benchmark%s.",
                        subject, open, open > 1 ? "s" : "")
              : text_of("No regression in %s.", subject);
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
                                      {"interval", "ratio (interval)", SB_WORDS},
                                      {"last_good", "last good", SB_WORDS},
                                      {"first_bad", "first bad", SB_WORDS},
                                      {"fires", NULL, SB_WORDS}};
  return (sb_table){.columns = columns, .column_count = SB_COUNT(columns), .rows = findings};
}
