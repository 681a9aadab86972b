#include "tests/check.h"

#include "harness/paper/report.h"
#include "harness/paper/tables.h"

#include <stdlib.h>

#define QUICK "$S reproduce --quick --out p "

START_TEST(the_tables_cover_every_published_figure) {
  published_list list;
  ASSERT_OK(read_published(NULL, "published.csv", &list));
  ck_assert_int_eq(list.count, 679);
  for (const published *row = list.rows; row < list.rows + list.count; row++) {
    plan p = plan_create(false);
    for (int i = 0; paper_table_at(i); i++)
      if (paper_table_at(i)->published && strcmp(paper_table_at(i)->published, row->table) == 0)
        plan_table(&p, paper_table_at(i));
    const job j = cell_job(&row->cell);
    ck_assert_msg(plan_place(&p, &j), "table %s lacks %s", row->table, row->cell.quantity);
  }
}
END_TEST

START_TEST(a_changed_figure_is_a_mismatch_even_where_a_cause_lists_it) {
  ASSERT_HAS(SHELL(0, QUICK "--only table-1,table-3,table-11").out,
             "25 match, 16 explained, 0 timing, 638 skipped, 0 mismatch");
  const char *table = read_text(scratch("p/tables/table-03.csv"));
  const outcome result =
      SHELL(1, "sed 's/,2.26e-03$/,2.27e-03/; s/,182$/,184/; s/,0.2227$/,0.2228/' "
               "$SOURCE/results/published.csv >changed.csv;" QUICK
               "--only table-1,table-3,table-11 --published changed.csv");
  ASSERT_HAS(result.out, " 3 mismatch");
  ck_assert_int_eq(count_of(read_text(scratch("p/comparison.csv")), "not borne out"), 2);
  ASSERT_HAS(read_text(scratch("p/report.html")), "<h2>Mismatches");
  ck_assert_str_eq(read_text(scratch("p/tables/table-03.csv")), table);
  ASSERT_HAS(table, ",skipped\n");
}
END_TEST

START_TEST(our_own_value_must_pass_its_check) {
  published_list list;
  plan p = plan_create(true);
  const json_t *tables = kept(json_pack("{s:b}", "11", true));
  ASSERT_OK(read_published(write_text("one.csv", "11,cavity,2,8,15,,,n_u,182\n"), "", &list));
  const job own = cell_job(&list.rows[0].cell);
  sb_record records[] = {{.n_u = 180}, {.n_u = 182}};
  plan_add(&p, &own);
  plan_evidence(&p, &list, tables);
  ck_assert_int_eq(p.jobs.count, 2);
  p.records.at[0] = &records[0];
  p.records.at[1] = &records[1];
  ck_assert_int_eq(compare(&p, &list, tables, NULL).counts[EXPLAINED], 1);
  records[0].n_u = 179;
  ck_assert_int_eq(compare(&p, &list, tables, NULL).counts[MISMATCH], 1);
}
END_TEST

/* Each change stays inside the paper's band, or is in a cell that a cause explains or that the
 * paper does not have. */
START_TEST(a_value_that_leaves_the_reference_run_is_a_mismatch) {
  static const struct {
    const char *solver, *field;
    double factor;
    int mismatches;
  } changes[] = {
      {"diag", "iterations", 20, 3}, {"pcg", "inner_mean_q", 1.1, 3}, {"fd", "iterations", 1.2, 6}};
  const char *command = QUICK "--only table-15,new-cavity,text-constants";
  const outcome clean = SHELL(0, "%s", command);
  ASSERT_HAS(clean.out, " 0 mismatch, 3 unexplained\nOf the matches, ");
  ck_assert_int_eq(count_of(read_text(scratch("p/comparison.csv")), ",digits,") +
                       count_of(read_text(scratch("p/comparison.csv")), ",band,"),
                   strtol(clean.out, NULL, 10));
  for (int i = 0; i < SB_COUNT(changes); i++) {
    for (char *names = text_of("%s", SHELL(0, "rm -rf q; cp -r p q; ls q/runs/solve-*").out);
         names && *names;) {
      const char *path = scratch(strsep(&names, "\n"));
      json_t *stored = kept(json_load_file(path, 0, NULL));
      json_t *record = json_object_get(stored, "record");
      if (sb_text_is(json_object_get(stored, "job"), "solver", changes[i].solver))
        put_number(record, changes[i].field,
                   round(changes[i].factor * sb_number(record, changes[i].field)));
      ASSERT_OK(save_json(path, stored));
    }
    ASSERT_HAS(
        SHELL(1, "$S reproduce --quick --out q --only table-15,new-cavity,text-constants").out,
        text_of(" %d mismatch", changes[i].mismatches));
    ASSERT_HAS(read_text(scratch("q/report.html")), "the reference run has");
  }
}
END_TEST

START_TEST(a_match_says_how_close_it_is) {
  published_list list;
  plan p = plan_create(true);
  ASSERT_OK(read_published(
      write_text("two.csv", "13,cavity,2,8,15,ideal,,iterations,29\n13,cavity,2,8,15,ideal,,"
                            "iterations,31\n13,cavity,2,8,15,ideal,,iterations,32\n"),
      "", &list));
  const job own = cell_job(&list.rows[0].cell);
  plan_add(&p, &own);
  p.records.at[0] = &(sb_record){.iterations = 29};
  const comparison c = compare(&p, &list, kept(json_pack("{s:b}", "13", true)), NULL);
  ASSERT_HAS(match_summary(&c), "1 agree in all printed digits, and 1 only within");
  ck_assert_int_eq(c.counts[MISMATCH], 1);
}
END_TEST

START_TEST(only_whole_runs_of_the_same_build_are_reused) {
  ASSERT_LACKS(SHELL(0, QUICK "--only table-3").err, "Reusing");
  ASSERT_HAS(SHELL(0, "set -- p/runs/*; echo '{\"bui' >$1; rm $2;" QUICK "--only table-3").err,
             "Reusing 1 of 3");
  ASSERT_HAS(SHELL(0, QUICK "--only table-3").err, "Reusing 3 of 3");
  ASSERT_LACKS(SHELL(0, QUICK "--only table-3 --fresh").err, "Reusing");
  ASSERT_LACKS(SHELL(0, "cp $S other; echo >>other; S=./other;" QUICK "--only table-3").err,
               "Reusing");
  ASSERT_LACKS(SHELL(0, "S=./other;" QUICK "--only table-3 --threads $(($(nproc) + 1))").err,
               "Reusing");
}
END_TEST

START_TEST(a_crashed_run_marks_its_cell) {
  const outcome result =
      SHELL(1, "$S reproduce --out p --only table-18 & for run in 1 2 3 4 5 6; do "
               "until job=$(cat /proc/$!/task/$!/children) && [ -n \"$job\" ] && [ \"$job\" != "
               "\"$last\" ]; do sleep 0.01; done; kill -KILL $job; last=$job; done; wait $!");
  ASSERT_HAS(result.err, "6 runs failed");
  ASSERT_HAS(read_text(scratch("p/tables/table-18.csv")), "3,256,crashed");
  ASSERT_HAS(read_text(scratch("p/report.html")), "crashed");
}
END_TEST

START_TEST(without_gnuplot_or_room_the_data_are_kept) {
  ASSERT_HAS(SHELL(1, "PATH=/nowhere " QUICK "--only figure-4,table-3").err,
             "cannot start gnuplot");
  ck_assert(exists(scratch("p/figures/figure-04.gp")) && exists(scratch("p/tables/table-03.tex")));
  ASSERT_HAS(read_text(scratch("p/report.html")), "Figure 4 is missing");
  SHELL(0, "cd p/figures && gnuplot figure-04.gp && test -s figure-04.svg");
  const char *before = read_text(scratch("p/comparison.csv"));
  ASSERT_HAS(SHELL(1, "ulimit -f 8;" QUICK "--only table-3").err,
             "p/comparison.csv: File too large");
  ck_assert_str_eq(read_text(scratch("p/comparison.csv")), before);
  ck_assert_str_eq(SHELL(0, "find p -name '*.tmp'").out, "");
}
END_TEST

SUITE({&the_tables_cover_every_published_figure},
      {&a_changed_figure_is_a_mismatch_even_where_a_cause_lists_it},
      {&our_own_value_must_pass_its_check}, {&a_value_that_leaves_the_reference_run_is_a_mismatch},
      {&a_match_says_how_close_it_is}, {&only_whole_runs_of_the_same_build_are_reused},
      {&a_crashed_run_marks_its_cell}, {&without_gnuplot_or_room_the_data_are_kept})
