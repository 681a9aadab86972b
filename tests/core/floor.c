/* The rule that ends another library's cycle, on histories whose floor is known. */
#include "tests/check.h"

#include "core/krylov/floor.h"

enum { STEPS = 200, NEVER = -1 };

/* A residual that halves at each step outside one plateau, down to a floor. */
typedef struct {
  int plateau_from, plateau_to;
  double floor;
} history;

static double residual_at(history h, int step) {
  const int paused = SB_MIN(SB_MAX(step - h.plateau_from, 0), h.plateau_to - h.plateau_from);
  return fmax(ldexp(1, paused - step), h.floor);
}

START_TEST(a_cycle_ends_at_its_floor_and_not_on_a_plateau) {
  static const struct {
    const char *name;
    history estimate, truth;
    int check_every, end;
  } cases[] = {{"no floor", {0}, {0}, 1, NEVER},
               {"both flat from step 40", {.floor = 0x1p-40}, {.floor = 0x1p-40}, 1, 45},
               {"only the truth flat from step 40", {0}, {.floor = 0x1p-40}, 8, 48},
               {"an early plateau", {5, 65}, {5, 65}, 1, NEVER},
               {"a plateau of the truth alone", {0}, {5, 65}, 8, NEVER},
               {"a floor after a plateau of 9", {5, 14, 0x1p-40}, {5, 14, 0x1p-40}, 1, 70},
               {"flat far above rounding", {.floor = 1e-3}, {.floor = 1e-3}, 1, NEVER}};
  for (int c = 0; c < SB_COUNT(cases); c++) {
    sb_floor_watch watch = {0};
    int end = NEVER;
    for (int step = 0; step < STEPS && end == NEVER; step++) {
      const double truth = step % cases[c].check_every ? NAN : residual_at(cases[c].truth, step);
      if (sb_at_floor(&watch, step, residual_at(cases[c].estimate, step), truth))
        end = step;
    }
    ck_assert_msg(end == cases[c].end, "%s: it ended at %d", cases[c].name, end);
  }
}
END_TEST

SUITE({&a_cycle_ends_at_its_floor_and_not_on_a_plateau})
