#include "tests/check.h"

#include "harness/track/calibration.h"
#include "harness/track/check.h"
#include "harness/track/interval.h"

enum { SAMPLES = 10, NIGHTS = 20 };

/* What a night is like. Zeros are the usual. */
typedef struct {
  double slowdown; /* of the solve phase */
  double load;     /* of the machine, which slows the benchmark twice as much as the calibration */
  double fluke;    /* of the first pass alone */
  int iterations;
  const char *machine, *compiler;
} night;

typedef struct {
  history all;
  uint64_t seed;
} simulation;

static double uniform(simulation *s) {
  return (*random_vector(1, ++s->seed * 7919) + 1) / 2;
}

/* Noise adds time: a little to most samples, and much to one in five. */
static json_t *noisy(simulation *s, double seconds) {
  double samples[SAMPLES];
  const double tonight = 1 + 0.02 * uniform(s);
  for (int i = 0; i < SAMPLES; i++)
    samples[i] = seconds * tonight * (1 + 0.04 * uniform(s) + (uniform(s) < 0.2 ? uniform(s) : 0));
  return sb_json_array(samples, SAMPLES);
}

static void add_pass(simulation *s, json_t *run, night n) {
  json_t *calibration = json_object();
  const double busy = 1 + 2 * n.load;
  for (const char *const *part = calibration_parts; *part; part++)
    json_object_set_new(calibration, *part, noisy(s, 0.05 * (1 + n.load)));
  json_array_append_new(json_object_get(run, "passes"),
                        json_pack("{s:o, s:{s:{s:o, s:o}}}", "calibration", calibration, "seconds",
                                  "ideal", "setup", noisy(s, 0.3 * busy), "solve",
                                  noisy(s, 0.5 * busy * (1 + n.slowdown) * (1 + n.fluke))));
}

/* Runs a night as `track run` does, and returns its findings. */
static json_t *simulate(simulation *s, night n) {
  json_t *run = new_entry("run", n.machine ? n.machine : "desk");
  json_t *findings = NULL;
  json_object_update(
      run,
      kept(json_pack("{s:{s:s, s:s}, s:[{s:s, s:[s], s:{s:i}}], s:[]}", "machine", "commit",
                     text_of("night%zu", json_array_size(s->all.runs)), "compiler",
                     n.compiler ? n.compiler : "cc", "benchmarks", "name", "ideal", "command",
                     "solve", "values", "iterations", n.iterations ? n.iterations : 30, "passes")));
  json_array_append(s->all.runs, run);
  for (int pass = 0; pass == 0 || (pass < 4 && sb_text(json_array_get(findings, 0), "first_bad"));
       pass++) {
    add_pass(s, run, n);
    n.fluke = 0;
    ASSERT_OK(check_run(&s->all, run, &findings));
  }
  return findings;
}

static simulation quiet_history(uint64_t seed) {
  simulation s = {{kept(json_array()), kept(json_array())}, seed * 1000003};
  for (int i = 0; i < NIGHTS; i++)
    ck_assert_int_eq(count_firing(simulate(&s, (night){0})), 0);
  return s;
}

static void assert_fires(json_t *findings, const char *what, const char *finding) {
  ck_assert_int_eq(count_firing(findings), 1);
  ck_assert_str_eq(sb_text(json_array_get(findings, 0), "what"), what);
  ck_assert_str_eq(sb_text(json_array_get(findings, 0), "finding"), finding);
}

START_TEST(noise_and_load_raise_no_alarm) {
  simulation s = quiet_history(_i);
  for (int i = 0; i < 40; i++)
    ck_assert_int_eq(count_firing(simulate(&s, (night){.load = i % 4 == 0 ? 0.35 + uniform(&s) : 0,
                                                       .fluke = i % 7 == 1 ? 0.5 : 0})),
                     0);
  ASSERT_HAS(sb_text(json_array_get(simulate(&s, (night){.load = 1}), 0), "finding"), "busy");
  ck_assert_int_eq(count_firing(simulate(&s, (night){.load = -0.3, .slowdown = 2})), 0);
}
END_TEST

START_TEST(a_slowdown_fires_until_it_is_accepted) {
  simulation s = quiet_history(_i);
  for (int i = 0; i < 15; i++) {
    json_t *findings = simulate(&s, (night){.slowdown = 0.15});
    assert_fires(findings, "solve", "slower");
    const json_t *row = json_array_get(findings, 0);
    ck_assert_str_eq(sb_text(row, "last_good"), "night19");
    ck_assert_str_eq(sb_text(row, "first_bad"), "night20");
    ASSERT_CLOSE(sb_number(row, "now") / sb_number(row, "before"), 1.15, 0.03);
  }
  json_array_append_new(s.all.acceptances,
                        json_pack("{s:s, s:[s]}", "run",
                                  sb_text(json_array_get(s.all.runs, NIGHTS + 14), "id"),
                                  "benchmarks", "ideal"));
  ck_assert_int_eq(count_firing(simulate(&s, (night){.slowdown = 0.15})), 0);
  assert_fires(simulate(&s, (night){.slowdown = 0.5}), "solve", "slower");
}
END_TEST

START_TEST(a_slow_drift_is_caught) {
  simulation s = quiet_history(_i);
  json_t *findings = NULL;
  int nights = 0;
  while (nights < 50 && !count_firing(findings))
    findings = simulate(&s, (night){.slowdown = 0.003 * ++nights});
  assert_fires(findings, "solve", "drifted");
  ck_assert_int_gt(nights, 20);
}
END_TEST

START_TEST(counts_fire_at_once_and_times_only_among_their_like) {
  simulation s = quiet_history(1);
  ck_assert_int_eq(count_firing(simulate(&s, (night){.iterations = 32})), 0);
  assert_fires(simulate(&s, (night){.iterations = 34, .load = 2}), "iterations", "changed");
  ck_assert_int_eq(count_firing(simulate(&s, (night){.slowdown = 3, .compiler = "other"})), 0);
  assert_fires(simulate(&s, (night){.iterations = 20, .compiler = "third"}), "iterations",
               "changed");
  ck_assert_int_eq(
      count_firing(simulate(&s, (night){.slowdown = 3, .iterations = 50, .machine = "laptop"})), 0);
}
END_TEST

START_TEST(intervals_have_their_textbook_ranks) {
  const json_t *ones = kept(json_pack("[iiiiiiiiii]", 1, 1, 1, 1, 1, 1, 1, 1, 1, 1));
  ratio_interval r;
  ASSERT_OK(estimate_ratio(program_arena(), ones,
                           kept(json_pack("[iiiiiiiiii]", 10, 9, 8, 7, 6, 5, 4, 3, 2, 1)), true,
                           &r));
  ck_assert(r.ratio == 5.5 && r.low == 2 && r.high == 9);
  ASSERT_OK(estimate_ratio(program_arena(), ones, kept(json_pack("[iii]", 2, 2, 2)), true, &r));
  ck_assert(r.ratio == 2 && isnan(r.low));
  /* For 10 against 10 the rank-sum test takes the 24th of the 100 ratios from each end. */
  ASSERT_OK(estimate_ratio(program_arena(), ones,
                           kept(json_pack("[iiiiiiiiii]", 10, 9, 8, 7, 6, 5, 4, 3, 2, 1)), false,
                           &r));
  ck_assert(r.ratio == 5.5 && r.low == 3 && r.high == 8);
}
END_TEST

START_TEST(a_store_of_version_one_opens_whole) {
  ASSERT_HAS(SHELL(0, "cp -r $SOURCE/tests/data/history-v1 h; $S track check --store h").out,
             "2 earlier runs");
  ck_assert_str_eq(SHELL(0, "$S track report --store h --out r").err, "");
  ck_assert_int_eq(count_of(read_text(scratch("r/history.csv")), "\n"), 1 + 3 * 4);
  ASSERT_HAS(read_text(scratch("r/report.html")), "accepted: a fixture");
  const outcome damaged =
      SHELL(0, "set -- h/*; head -c 300 $1 >h/cut.json; sed 's/\"passes\"/\"x\"/' $1 >h/odd.json; "
               "echo '{' >h/a.json.1-0.tmp; $S track check --store h");
  ASSERT_HAS(damaged.err, "h/cut.json is damaged");
  ASSERT_HAS(damaged.err, "h/odd.json is damaged");
  ASSERT_HAS(damaged.out, "2 earlier runs");
  ASSERT_HAS(SHELL(2, "echo '{\"format_version\": 2}' >h/new.json; $S track check --store h").err,
             "format version 2");
}
END_TEST

START_TEST(runs_are_stored_checked_accepted_and_reported) {
  write_text("s", "# a suite\n'<b>=a|b' solve -n 4 --problem \"my flow.ini\"\n");
  write_text("shape.txt", unit_square);
  write_text("my flow.ini", "[problem]\ngeometry = shape.txt\n[force]\nx = y\n");
  const char *run = "$S track run --store h --suite s --repeat 1 --machine '../$(touch ran)<i>'";
  SHELL(0, "%s & %s && wait $!", run, run);
  ck_assert_str_eq(SHELL(0, "ls h | wc -l").out, "2\n");
  SHELL(0, "$S track check --store h && $S track compare h/*");
  ASSERT_HAS(SHELL(1, "echo 'y = x*x' >>'my flow.ini'; %s && $S track check --store h", run).out,
             "velocity_l2");
  SHELL(0, "$S track report --store h --out r");
  ASSERT_HAS(read_text(scratch("r/report.html")), "&lt;b&gt;=a|b");
  ASSERT_LACKS(read_text(scratch("r/report.html")), "<i>");
  ASSERT_HAS(read_text(scratch("r/summary.md")), "| \\<b\\>=a\\|b | velocity\\_l2 | changed");
  ck_assert(!exists(scratch("ran")));
  SHELL(0, "$S track accept --store h && $S track check --store h");
  ASSERT_HAS(SHELL(2, "printf 'a solve\\nb solve -k 0' >s; %s", run).err,
             "s:2: stokesbench: --degree");
  ASSERT_HAS(SHELL(1, "echo 'a solve --cpen 0.1' >s; %s; $S track check --store h", run).out,
             "failed: stokesbench: the penalty");
}
END_TEST

/* Stand-ins that print fixed times, so that no clock decides the test. */
START_TEST(compare_tells_a_slower_program) {
  write_text("s", "one solve\n");
  for (int i = 0; i < 3; i++)
    write_text(
        text_of("p%d", i),
        text_of(
            "#!/bin/sh\necho '{\"setup_seconds\": 1, \"solve_seconds\": %s, \"iterations\": %d}'\n",
            i == 1 ? "1.15" : "1", i == 2 ? 40 : 30));
  const char *compare = "chmod +x p?; $S track compare --suite s --repeat 6";
  SHELL(0, "%s p0 p0", compare);
  ASSERT_HAS(SHELL(1, "%s p0 p1", compare).out, "one        solve  slower");
  ASSERT_HAS(SHELL(0, "%s p1 p0", compare).out, "faster");
  SHELL(0, "%s p0 p1 --threshold 20", compare);
  ASSERT_HAS(SHELL(1, "%s p0 p2", compare).out, "iterations  changed");
}
END_TEST

START_TEST(histories_merge_through_git) {
  SHELL(0, "set -e; git init -q --bare remote; for m in a b; do git clone -q remote $m; (cd $m; "
           "git -c user.name=t -c user.email=t commit -q --allow-empty -m start;"
           "sh $SOURCE/scripts/history.sh fetch h; echo {} >h/$m.json); done; for m in a b; do (cd "
           "$m; sh $SOURCE/scripts/history.sh push h); done;"
           "cd a; sh $SOURCE/scripts/history.sh fetch h");
  ck_assert_str_eq(SHELL(0, "ls a/h").out, "a.json\nb.json\n");
}
END_TEST

SUITE({&noise_and_load_raise_no_alarm, 5}, {&a_slowdown_fires_until_it_is_accepted, 5},
      {&a_slow_drift_is_caught, 5}, {&counts_fire_at_once_and_times_only_among_their_like},
      {&intervals_have_their_textbook_ranks}, {&a_store_of_version_one_opens_whole},
      {&runs_are_stored_checked_accepted_and_reported}, {&compare_tells_a_slower_program},
      {&histories_merge_through_git})
