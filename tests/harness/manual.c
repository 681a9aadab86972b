/* The manual's measured tables come from the files under results/reference. */
#include "tests/check.h"

START_TEST(the_tables_are_those_of_the_reference_benchmarks) {
  static const char *const pages[] = {"README.md", "docs/performance.md"};
  const outcome page = SHELL(0, "cat $SOURCE/%s", pages[_i]);
  ASSERT_HAS(page.out, "<!-- results/reference/bench/peers.csv; ");
  SHELL(0, "cd $SOURCE && awk -f scripts/manual_tables.awk %s | diff %s -", pages[_i], pages[_i]);
}
END_TEST

START_TEST(a_marked_table_is_replaced) {
  write_text("t.csv", "name,best,seconds,n\n\"a, b\",x,0.012345,1000\nc,,7.5,2\nd,x,123.45,3\n");
  write_text("page.md", "<!-- t.csv; name=Name; best~x; seconds=s; n=n -->\n| old |\n\n| kept |\n");
  ck_assert_str_eq(SHELL(0, "awk -f $SOURCE/scripts/manual_tables.awk page.md | tail -n +2").out,
                   "| Name | s | n |\n| --- | ---: | ---: |\n| a, b | 0.0123 | 1000 |\n"
                   "| d | 123 | 3 |\n\n| kept |\n");
  write_text("page.md", "<!-- t.csv; time=s -->\n");
  ASSERT_HAS(SHELL(1, "awk -f $SOURCE/scripts/manual_tables.awk page.md").err, "no column 'time'");
}
END_TEST

SUITE({&the_tables_are_those_of_the_reference_benchmarks, 2}, {&a_marked_table_is_replaced})
