/* A signal in the middle of a command loses no finished run, and rows come as they finish. */
#include "tests/check.h"

/* Runs the command until its output or its errors hold a text, and then sends it the signal. A
 * shell's background job ignores SIGINT unless job control is on. */
static outcome stopped(const char *signal, const char *command, const char *sign) {
  const outcome result =
      SHELL(0,
            "set -m; : >out; : >err; $S %s >out 2>err & until grep -q -e '%s' out err; do "
            "kill -0 $! || exit; sleep 0.02; done; kill -%s $!; wait $!; [ $(kill -l $?) = %s ] && "
            "cat out && cat err >&2",
            command, sign, signal, signal);
  ASSERT_HAS(result.err, "interrupted");
  ASSERT_LACKS(result.err, "crashed");
  return result;
}

START_TEST(solve_keeps_its_finished_runs) {
  static const char *const signals[] = {"INT", "TERM", "HUP"};
  const outcome result =
      stopped(signals[_i], "solve -k 3 -n 4,8,256 --solver diag --out x", "\\[3/3");
  ck_assert_int_eq(count_of(result.out, " ok\n"), 2);
  ck_assert_int_eq(count_of(result.out, "\n"), 3);
  ck_assert_int_eq(json_array_size(records_of(read_text(scratch("x/solves.json")))), 2);
  ck_assert_int_eq(count_of(read_text(scratch("x/solves.csv")), "\n"), 3);
}
END_TEST

START_TEST(a_sweep_keeps_its_finished_rows) {
  const outcome result = stopped("INT", "spectrum -n 32 --cpen 10:1000:log500 --out x", "\\[3/");
  const size_t rows = json_array_size(records_of(read_text(scratch("x/spectrum.json"))));
  ck_assert(rows >= 2 && rows < 500);
  ck_assert_int_eq(count_of(result.out, " ok\n"), rows);
}
END_TEST

START_TEST(a_benchmark_keeps_its_finished_runs) {
  stopped("INT", "bench --quick --only targets --repeat 1000 --out x", "steps, ");
  const char *table = read_text(scratch("x/targets.csv"));
  ck_assert_int_ge(count_of(table, ",ok"), 1);
  ASSERT_HAS(table, ",interrupted");
  ASSERT_HAS(read_text(scratch("x/report.html")), "It was interrupted");
}
END_TEST

/* The second benchmark makes its folder when it starts. */
START_TEST(a_night_keeps_its_finished_benchmarks) {
  write_text("s", "quick solve -n 2\nslow solve -k 3 -n 256 --solver diag --out started\n");
  SHELL(0, "$S track run --store h --suite s & until [ -d started ]; do kill -0 $! || exit; sleep "
           "0.02; done; "
           "kill $!; ! wait $!");
  const char *night = SHELL(0, "cat h/*.json").out;
  ASSERT_HAS(night, "quick");
  ASSERT_LACKS(night, "slow");
  ASSERT_LACKS(night, "failure");
}
END_TEST

/* SIGKILL leaves no time to print, so the rows must be there already. */
START_TEST(rows_come_as_they_finish) {
  static const char *const commands[] = {
      "solve -k 3 -n 4,8,256 --solver diag", "solve -k 3 -n 4,8,256 --solver diag --csv",
      "spectrum -n 32 --cpen 10:1000:log500", "spectrum -n 32 --cpen 10:1000:log500 --json",
      "kernels -k 4 -n 4,8,256"};
  const char *out = SHELL(0,
                          ": >out; $S %s >out & until [ $(grep -c cavity out) -ge 2 ]; do kill -0 "
                          "$! || exit; sleep 0.02; done;"
                          "kill -KILL $! && ! wait $! && cat out",
                          commands[_i])
                        .out;
  ck_assert_int_lt(count_of(out, "\n"), _i == 2 || _i == 3 ? 500 : 4);
}
END_TEST

START_TEST(a_csv_in_rows_is_the_csv_as_a_whole) {
  static const char *const commands[] = {
      "solve --case cavity,sinker -n 2,3,4 --cpen 1,20", "solve -n 2,3x2,4 --grading 1,2",
      "spectrum --cpen 1,10,20 --observe --ic0 -n 3,4", "spectrum --cpen 10,20 --recommend -n 3,4"};
  const char *out = shell("$S %s --csv --out x", commands[_i]).out;
  ck_assert_str_eq(out, SHELL(0, "cat x/solves.csv || cat x/spectrum.csv").out);
}
END_TEST

START_TEST(further_columns_get_a_new_header) {
  const char *out = SHELL(0, "$S solve --case cavity,square -n 2,4").out;
  ck_assert_int_eq(count_of(out, "status\n"), 2);
  ck_assert_int_eq(count_of(out, "u error L"), 1);
  ck_assert_int_eq(count_of(out, " ok\n"), 4);
}
END_TEST

SUITE({&solve_keeps_its_finished_runs, 3}, {&a_sweep_keeps_its_finished_rows},
      {&a_benchmark_keeps_its_finished_runs}, {&a_night_keeps_its_finished_benchmarks},
      {&rows_come_as_they_finish, 5}, {&a_csv_in_rows_is_the_csv_as_a_whole, 4},
      {&further_columns_get_a_new_header})
