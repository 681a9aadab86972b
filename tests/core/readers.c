/* The formats of geometry files. */
#include "tests/check.h"

static void assert_same_domain(const char *name, const sb_domain *found,
                               const sb_domain *expected) {
  ck_assert_msg(found->count == expected->count &&
                    found->interface_count == expected->interface_count,
                "%s: %d patches and %d interfaces", name, found->count, found->interface_count);
  for (int p = 0; p < expected->count; p++)
    for (int sample = 0; sample < 8; sample++) {
      const double xi[] = {0.1 + 0.11 * sample, 0.9 - 0.07 * sample, expected->dim == 3 ? 0.3 : 0};
      sb_map_point points[2];
      sb_map_evaluate(&found->shapes[p].map, xi, &points[0]);
      sb_map_evaluate(&expected->shapes[p].map, xi, &points[1]);
      ck_assert_msg(sb_distance(points[0].x, points[1].x) < 1e-13, "%s: patch %d differs", name, p);
    }
}

static const sb_problem *problem_on(const char *name, const char *geometry) {
  sb_settings settings;
  ck_assert_msg(read_problem(geometry, "", &settings) == SB_OK, "%s: %s", name, sb_error_message());
  return settings.problem;
}

START_TEST(every_spelling_is_the_same_domain) {
  const sb_domain *expected = &problem_on("the first", spelling_at(0)->text)->domain;
  for (int i = 0; spelling_at(i); i++) {
    const spelling *s = spelling_at(i);
    const sb_problem *problem = problem_on(s->name, s->text);
    const char *warning = problem->warnings.text;
    assert_same_domain(s->name, &problem->domain, expected);
    ck_assert_msg(s->warning ? strstr(warning, s->warning) != NULL : !*warning,
                  "%s: the warning is '%s'", s->name, warning);
  }
}
END_TEST

SUITE({&every_spelling_is_the_same_domain})
