#include "tests/check.h"

#include "core/linalg/vector.h"
#include "harness/bench/bench.h"

#include <stdlib.h>

START_TEST(bad_usage_gets_one_line_and_status_two) {
  static const char *const cases[][2] = {{"", "name a command"},
                                         {"dissolve", "unknown command"},
                                         {"solve -k 0", "--degree must be from 1 to 8"},
                                         {"solve -n -1", "--elements must be"},
                                         {"solve -n 2.5", "not a whole number"},
                                         {"solve --cpen nan", "'nan' is not a finite number"},
                                         {"solve --tol 1e-3x", "'1e-3x'"},
                                         {"solve --nu 0", "--nu must be"},
                                         {"solve --nu 1e999", "--nu must be"},
                                         {"solve --solver magic", "unknown name 'magic'"},
                                         {"solve -k 2,,3", "''"},
                                         {"solve -k", "needs a value"},
                                         {"solve -k 2 -k 3", "twice"},
                                         {"solve --json --csv", "cannot be given together"},
                                         {"solve --fast", "unknown option"},
                                         {"solve cavity", "unexpected argument"},
                                         {"solve --case cube --problem p.ini", "together"},
                                         {"solve --problem none.ini", "cannot read none.ini"},
                                         {"solve --vtk a.png", "must end in"},
                                         {"solve -n 2,3 --vtk a.vtk", "one solution"},

                                         {"solve -- -ksp_view", "for --solver petsc"},
                                         {"spectrum --solver ic0-pcg", "no spectrum of its own"},
                                         {"spectrum --cpen 8:2:log3", "must rise"},
                                         {"spectrum --cpen 1:2", "FROM:TO:COUNT"},
                                         {"reproduce --only table-21", "unknown item"},
                                         {"export", "needs --out"},
                                         {"track", "needs one of"},
                                         {"track check --store missing", "cannot read the store"},
                                         {"track check --suite s", "does not apply"},
                                         {"bench --only everything", "unknown name"}};
  for (int i = 0; i < SB_COUNT(cases); i++) {
    const outcome result = SHELL(2, "$S %s", cases[i][0]);
    ASSERT_HAS(result.err, cases[i][1]);
    ck_assert_int_eq(count_of(result.err, "\n"), 1);
  }
}
END_TEST

START_TEST(every_command_has_help_with_examples) {
  static const char *const commands[] = {"solve", "spectrum", "reproduce", "bench",  "kernels",
                                         "track", "export",   "solvers",   "scaling"};
  for (int i = 0; i < SB_COUNT(commands); i++) {
    ASSERT_HAS(SHELL(0, "$S %s --help", commands[i]).out,
               text_of("Examples:\n  stokesbench %s", commands[i]));
    ASSERT_HAS(SHELL(0, "$S --help").out, commands[i]);
  }
  ck_assert_str_eq(SHELL(0, ". $SOURCE/scripts/completion.bash; COMP_WORDS=($S solve --solver "
                            "ideal,st) COMP_CWORD=3; _stokesbench $S; echo ${COMPREPLY[*]}")
                       .out,
                   "ideal,stream\n");
}
END_TEST

START_TEST(solve_runs_every_combination_with_every_field) {
  char *fields = text_of(
      "case degree elements cpen nu solver n_u n_p nnz nnz_a nnz_q iterations "
      "inner_mean_a inner_mean_q converged residual div_max velocity_l2 "
      "velocity_h1 pressure_l2 error_velocity_l2 error_velocity_h1 "
      "error_pressure_l2 assembly_seconds setup_seconds solve_seconds total_seconds peak_mb");
  json_t *records =
      records_of(SHELL(0, "$S solve --case square,cavity -k2 -n 8 --solver=ideal,ic0-pcg "
                          "--inner-tol 1e-3,1e-6 --repeat 2 --threads 1 --json --out d")
                     .out);
  ck_assert_int_eq(json_array_size(records), 6);
  while (fields) {
    const char *field = strsep(&fields, " ");
    ck_assert_msg(json_is_null(json_object_get(json_array_get(records, 0), field)) ==
                      (strstr(field, "inner") != NULL),
                  "%s", field);
    ck_assert_ptr_nonnull(json_object_get(json_array_get(records, 5), field));
  }
  const json_t *once = json_array_get(records_of(SHELL(0, "$S solve --json").out), 0);
  ck_assert_double_gt(sb_number(once, "total_seconds"), sb_number(once, "assembly_seconds") +
                                                            sb_number(once, "setup_seconds") +
                                                            sb_number(once, "solve_seconds"));
  ASSERT_CLOSE(sb_number(json_array_get(records, 0), "error_velocity_l2"), 4.10e-5, 2e-3);
  ck_assert(isnan(sb_number(json_array_get(records, 5), "error_velocity_l2")));
  ck_assert_int_eq(count_of(read_text(scratch("d/solves.csv")), "\n"), 7);
  ASSERT_HAS(read_text(scratch("d/residuals.svg")), "square k=2 n=8 ideal");
  ASSERT_HAS(SHELL(0, "$S solve -n 2 --latex").out, "\\toprule");
}
END_TEST

START_TEST(a_failed_run_is_marked_and_the_rest_goes_on) {
  static const char *const cases[][3] = {
      {"--cpen 1,15", "not coercive", "too small for coercivity"},
      {"-n 100000,4", "too large", "32-bit index"},
      {"-n 8,1 --max-iterations 20", "not converged", "iteration limit"},
      {"-k 8,1 -n 9 --solver ic0-pcg --case annulus --form laplace --tol 1e-25", "not converged",
       "floor"}};
  const outcome result = SHELL(1, "$S solve %s --json", cases[_i][0]);
  const json_t *failed = json_array_get(records_of(result.out), 0);
  ck_assert_str_eq(sb_text(failed, "status"), cases[_i][1]);
  ASSERT_HAS(result.err, cases[_i][2]);
  ck_assert(json_object_get(failed, "converged") == json_false());
  ck_assert(_i == 3 || isnan(sb_number(failed, "velocity_l2")));
  ck_assert(_i == 3 || sb_flag(json_array_get(records_of(result.out), 1), "converged"));
}
END_TEST

START_TEST(a_killed_worker_is_marked) {
  const outcome result = SHELL(
      1, "$S solve -n 200,2 --solver pcg-diag --json & until job=$(cat /proc/$!/task/$!/children) "
         "&& [ -n \"$job\" ]; do sleep 0.02; done; kill -KILL $job; wait $!");
  ck_assert_str_eq(sb_text(json_array_get(records_of(result.out), 0), "status"), "crashed");
  ck_assert(sb_flag(json_array_get(records_of(result.out), 1), "converged"));
  ASSERT_HAS(SHELL(1, "$S solve -n 2 >/dev/full").err, "cannot write standard output");
}
END_TEST

START_TEST(a_sweep_passes_over_penalties_that_are_not_coercive) {
  const char *line =
      "$S spectrum --cpen 1:64:log4 --solver ideal,fd -n 8 --observe --ic0 --full --json";
  json_t *rows = records_of(SHELL(0, "%s --out d", line).out);
  json_t *again = records_of(SHELL(0, "%s", line).out);
  ck_assert_int_eq(json_array_size(rows), 8);
  FOR_EACH (row, rows) {
    ck_assert_int_eq(sb_flag(row, "coercive"), row_index >= 2);
    ck_assert_int_eq(isnan(sb_number(row, "beta0")) != 0, row_index < 2);
    ck_assert(row_index < 2 || sb_number(row, "iterations") <= sb_number(row, "iteration_bound"));
    ck_assert(json_equal(json_object_get(row, "eig_neg_max"),
                         json_object_get(json_array_get(again, row_index), "eig_neg_max")));
  }
  ASSERT_CLOSE(sb_number(json_array_get(rows, 6), "beta0_order"), -0.47, 0.02);
  ck_assert_str_eq(SHELL(0, "cd d; echo *.pdf *.tex").out,
                   "beta0.pdf eigenvalues-fd.pdf eigenvalues-ideal.pdf iterations-fd.pdf "
                   "iterations-ideal.pdf mode.pdf whole-fd.pdf "
                   "whole-ideal.pdf spectrum.tex\n");
  rows = records_of(SHELL(0, "$S spectrum --case square -n 4 --recommend --json --out r").out);
  ck_assert_str_eq(sb_text(json_array_get(rows, 1), "role"), "recommended");
  ck_assert_double_lt(sb_number(json_array_get(rows, 1), "iteration_bound"),
                      sb_number(json_array_get(rows, 0), "iteration_bound"));
  ck_assert_double_gt(sb_number(json_array_get(rows, 1), "error_velocity_h1"), 0);
}
END_TEST

/* At this degree the eigenvalue next to zero is below the rounding of the matrix. */
START_TEST(an_eigenvalue_that_fails_its_check_is_null) {
  const json_t *row =
      json_array_get(records_of(SHELL(1, "$S spectrum -k 8 -n 1 --solver none --json").out), 0);
  ASSERT_HAS(sb_text(row, "message"), "too little for double precision");
  ck_assert(isnan(sb_number(row, "eig_neg_max")) && sb_number(row, "beta0") > 0);
}
END_TEST

/* The numbers of a Matrix Market file, from its size line on. */
static const double *market_numbers(const char *name, int count) {
  const char *text = read_text(scratch(name));
  double *numbers = allocated((size_t)count, sizeof *numbers);
  ASSERT_HAS(text, "%%MatrixMarket matrix ");
  while (*text == '%')
    text = strchr(text, '\n') + 1;
  for (int i = 0; i < count; i++) {
    char *end = NULL;
    numbers[i] = strtod(text, &end);
    text = end;
  }
  ck_assert_str_eq(text, "\n");
  return numbers;
}

START_TEST(export_writes_the_system_exactly) {
  sb_settings settings;
  ASSERT_OK(read_problem(wavy_channel, "[boundary]\nx = 1\n", &settings));
  const sb_system *system = assembled(&settings);
  const sb_csr *const matrices[] = {&system->blocks.a, &system->blocks.b, &system->blocks.q};
  SHELL(0, "$S export --problem flow.ini -n 4 --out d");
  for (int m = 0; m < SB_COUNT(matrices); m++) {
    const sb_index entries = sb_csr_entries(matrices[m]);
    const double *numbers = market_numbers(text_of("d/%c.mtx", "ABQ"[m]), 3 * (entries + 1));
    ck_assert(numbers[0] == matrices[m]->rows && numbers[1] == matrices[m]->columns &&
              numbers[2] == entries);
    for (const double *entry = numbers + 3; entry < numbers + 3 * (entries + 1); entry += 3)
      ck_assert(entry[2] == (m == 2 ? 2 : 1) * *sb_csr_find(matrices[m], (sb_index)entry[0] - 1,
                                                            (sb_index)entry[1] - 1));
  }
  ck_assert_double_eq(
      distance(system->n_u, market_numbers("d/f.mtx", system->n_u + 2) + 2, system->rhs), 0);
  ck_assert_double_eq(distance(system->n_p, market_numbers("d/g.mtx", system->n_p + 2) + 2,
                               system->rhs + system->n_u),
                      0);
}
END_TEST

START_TEST(vtk_holds_the_flow) {
  sb_settings settings;
  ASSERT_OK(read_problem(parallelogram, "[boundary]\nx = 2\ny = 3\n", &settings));
  SHELL(0, "for end in vtk vts vtu; do $S solve --problem flow.ini -k 1 -n 2 --solver umfpack "
           "--vtk a.$end || exit; done");
  ASSERT_HAS(read_text(scratch("a.vtk")),
             "DIMENSIONS 5 5 1\nPOINTS 25 double\n0 0 0\n0.5 0.0625 0\n");
  ASSERT_HAS(read_text(scratch("a.vtu")), "NumberOfPoints=\"25\" NumberOfCells=\"16\"");
  for (int i = 0; i < 3; i++)
    ck_assert_int_eq(count_of(read_text(scratch(text_of("a.vt%c", "ksu"[i]))), "\n2 3 0"), 25);
}
END_TEST

/* The numbers of a data array of a .vtu file. */
static const double *vtu_array(const char *name, int count) {
  const char *text = strstr(read_text(scratch("a.vtu")), text_of("Name=\"%s\"", name));
  double *numbers = allocated((size_t)count, sizeof *numbers);
  ck_assert_ptr_nonnull(text);
  text = strchr(text, '>') + 1;
  for (int i = 0; i < count; i++) {
    char *end = NULL;
    numbers[i] = strtod(text, &end);
    text = end;
  }
  ck_assert_int_eq(strncmp(text, "\n</DataArray>", 13), 0);
  return numbers;
}

/* The unit cube by a right-handed and a left-handed map, with p = x − ½. */
START_TEST(vtk_cells_are_right_handed_and_the_pressure_has_its_sign) {
  static const char *const mirrored = "3\n1 1 1\n2 2 2\n0 0 1 1\n0 0 1 1\n0 0 1 1\n0 0 1 1 0 0 1 "
                                      "1\n0 1 0 1 0 1 0 1\n0 0 0 0 1 1 1 1\n1 1 1 1 1 1 1 1\n";
  /* VTK's hexahedron: the three neighbours of each corner, in right-handed order. */
  static const int neighbours[8][3] = {{1, 3, 4}, {2, 0, 5}, {3, 1, 6}, {0, 2, 7},
                                       {7, 5, 0}, {4, 6, 1}, {5, 7, 2}, {6, 4, 3}};
  enum { POINTS = 27, CELLS = 8 };
  sb_settings settings;
  ASSERT_OK(read_problem(_i ? mirrored : unit_cube, "[force]\nx = 1\n", &settings));
  SHELL(0, "$S solve --problem flow.ini -k 1 -n 1 --solver umfpack --vtk a.vtu");
  const double *x = vtu_array("points", 3 * POINTS);
  const double *pressure = vtu_array("pressure", POINTS);
  const double *cells = vtu_array("connectivity", 8 * CELLS);
  for (int point = 0; point < POINTS; point++)
    ck_assert_double_eq_tol(pressure[point], x[3 * point] - 0.5, 1e-11);
  for (const double *cell = cells; cell < cells + 8 * CELLS; cell += 8)
    for (int corner = 0; corner < 8; corner++) {
      double edge[3][3];
      double volume = 0;
      for (int e = 0; e < 3; e++)
        for (int i = 0; i < 3; i++)
          edge[e][i] = x[3 * (int)cell[neighbours[corner][e]] + i] - x[3 * (int)cell[corner] + i];
      for (int i = 0; i < 3; i++)
        volume += edge[0][i] * (edge[1][(i + 1) % 3] * edge[2][(i + 2) % 3] -
                                edge[1][(i + 2) % 3] * edge[2][(i + 1) % 3]);
      ASSERT_CLOSE(volume, 1.0 / CELLS, 1e-12);
    }
}
END_TEST

static measurement measured(const char *preset, double assembly, double setup, double solve) {
  measurement m = {allocated(1, sizeof(sb_record))};
  *m.record = (sb_record){.preset = preset,
                          .assembly_seconds = assembly,
                          .setup_seconds = setup,
                          .solve_seconds = solve};
  add_record(&m.runs, m.record);
  return m;
}

/* With its assembly, the second peer would lose to the first. */
START_TEST(a_peer_is_not_charged_its_assembly_and_must_have_run) {
  const measurement all[] = {measured("a", 1, 2, 3), measured("b", 9, 1, 2),
                             measured(NULL, 1, 0.5, 0.25), measured("c", 0, 0, 1)};
  all[3].record->status = SB_NOT_CONVERGED;
  ck_assert_double_eq(best_peer_seconds(all, SB_COUNT(all)), 3);
  ck_assert_double_eq(median_seconds(&all[2], COMPARED_TIME), 1.75);
  all[3].record->status = SB_CRASHED;
  ck_assert(isnan(best_peer_seconds(all, SB_COUNT(all))));
}
END_TEST

START_TEST(bench_measures_and_draws) {
  const outcome result =
      SHELL(0, "$S bench --quick --repeat 1 --only targets,largest,kernels,degree --out b");
  ASSERT_HAS(result.out, "product with A, plain CSR");
  ck_assert_double_gt(
      sb_number(json_array_get(records_of(SHELL(0, "$S kernels -n 2 --json").out), 0),
                "ic0_seconds"),
      0);
  ck_assert_int_eq(count_of(read_text(scratch("b/targets.csv")), ",ok\n"), 9);
  ASSERT_HAS(read_text(scratch("b/degree.svg")), "gmres-ilut");
  ASSERT_HAS(read_text(scratch("b/report.html")), "data:image/svg+xml");
}
END_TEST

SUITE({&bad_usage_gets_one_line_and_status_two}, {&every_command_has_help_with_examples},
      {&solve_runs_every_combination_with_every_field},
      {&a_failed_run_is_marked_and_the_rest_goes_on, 4}, {&a_killed_worker_is_marked},
      {&a_sweep_passes_over_penalties_that_are_not_coercive},
      {&an_eigenvalue_that_fails_its_check_is_null}, {&export_writes_the_system_exactly},
      {&vtk_holds_the_flow}, {&vtk_cells_are_right_handed_and_the_pressure_has_its_sign, 2},
      {&a_peer_is_not_charged_its_assembly_and_must_have_run}, {&bench_measures_and_draws})
