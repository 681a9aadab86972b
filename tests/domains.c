/* Domains of several patches for the tests. */
#include "tests/check.h"

static const char *box_text(int dim, const test_box *box, double bend) {
  static const int permutations[][SB_MAX_DIM] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                                 {2, 1, 0}, {1, 2, 0}, {2, 0, 1}};
  const char *text = dim == 2 ? "PATCH\n2 2\n3 3\n" : "PATCH\n2 2 2\n3 3 3\n0 0 0 1 1 1\n";
  text = text_of("%s0 0 0 1 1 1\n0 0 0 1 1 1\n", text);
  for (int row = 0; row <= dim; row++, text = text_of("%s\n", text))
    for (int point = 0; point < (dim == 2 ? 9 : 27); point++) {
      double x[SB_MAX_DIM] = {0};
      for (int d = 0, rest = point; d < SB_MIN(dim, SB_MAX_DIM); d++, rest /= 3) {
        const int axis = permutations[box->orientation / 8][d];
        x[axis] = box->corner[axis] +
                  ((unsigned)box->orientation >> (unsigned)d & 1U ? 2 - rest % 3 : rest % 3) / 2.0;
      }
      text = text_of("%s%.17g ", text,
                     row == dim ? 1
                                : x[row] * (1 + (row == 0) * 3 * bend) +
                                      bend * sin(2 * x[(row + 1) % dim] + x[row] + row));
    }
  return text;
}

const char *boxes_text(int dim, const test_box *boxes, int count, double bend) {
  const char *text = text_of("%d %d %d 0 0\n", dim, dim, count);
  for (int i = 0; i < count; i++)
    text = text_of("%s%s", text, box_text(dim, &boxes[i], bend));
  return text;
}

sb_settings hard_problem(int which, int degree, int elements) {
  static const test_box corner[] = {{{0, 0}, 0}, {{1, 0}, 1}, {{1, 1}, 10}, {{4, 0}, 8}};
  static const test_box solid[] = {{{0, 0, 0}, 0}, {{1, 0, 0}, 33}, {{1, 1, 0}, 22}};
  static const char *const open = "viscosity = 2 + sin(3*x + y)\nbody = inlet\n[force]\nx = "
                                  "y\n[boundary.inlet]\nwhere = x < 0.3\nx = 1 + y\ny = x\n"
                                  "[boundary.outlet]\nwhere = y > 1.8\ntype = outflow\nx = "
                                  "1\n[boundary.floor]\nwhere = y < 0.2\ntype = slip\n";
  static const char *const closed = "[force]\nx = y\n[boundary]\nx = 1 + y^2\ny = sin(x)\n";
  const struct {
    const char *geometry, *sections;
  } problems[HARD_PROBLEMS] = {
      {boxes_text(2, corner, 3, 0.1), open},
      {boxes_text(2, corner, 4, 0.1), text_of("viscosity = 1 + x\n%s", closed)}, /* in two pieces */
      {closed_ring, "form = laplace\n[force]\nx = y\n[boundary.1]\nx = -y\ny = x\n"},
      {parallelogram, "[force]\nx = y\n[boundary.2]\ntype = outflow\n[boundary.3]\ntype = slip\n"},
      {boxes_text(3, solid, 3, 0.1), open}};
  sb_settings settings;
  ASSERT_OK(read_problem(problems[which].geometry, problems[which].sections, &settings));
  settings.degree = degree;
  settings.elements = elements;
  settings.cpen = sb_default_cpen(degree);
  return settings;
}
