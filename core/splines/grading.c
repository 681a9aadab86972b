#include "core/splines/grading.h"

#include <math.h>

enum { HALVINGS = 50 };
static const double steepest_rate = 60;

static double graded(double t, double rate) {
  const double from_end = expm1(2 * rate * fmin(t, 1 - t)) / expm1(rate) / 2;
  return t <= 0.5 ? from_end : 1 - from_end;
}

static double ungraded(double xi, double rate) {
  const double from_end = log1p(2 * fmin(xi, 1 - xi) * expm1(rate)) / (2 * rate);
  return xi <= 0.5 ? from_end : 1 - from_end;
}

double sb_graded_point(sb_breaks breaks, int span, sb_index e, sb_index elements, double rate) {
  const double from = sb_break_position(breaks, span);
  const double to = sb_break_position(breaks, span + 1);
  if (rate == 0)
    return from + (to - from) * e / elements;
  const double start = ungraded(from, rate);
  return graded(start + (ungraded(to, rate) - start) * e / elements, rate);
}

static double size_ratio(sb_breaks breaks, sb_index elements, double rate) {
  double least = 1;
  double most = 0;
  for (int span = 0; span <= breaks.count; span++)
    for (sb_index e = 0; e < elements; e++) {
      const double size = sb_graded_point(breaks, span, e + 1, elements, rate) -
                          sb_graded_point(breaks, span, e, elements, rate);
      least = fmin(least, size);
      most = fmax(most, size);
    }
  return most / least;
}

double sb_grading_rate(sb_breaks breaks, sb_index elements, double ratio) {
  double low = 0;
  double high = steepest_rate;
  if (!(ratio > 1) || size_ratio(breaks, elements, low) >= ratio ||
      size_ratio(breaks, elements, high) < ratio)
    return 0;
  for (int i = 0; i < HALVINGS; i++) {
    const double middle = (low + high) / 2;
    if (size_ratio(breaks, elements, middle) < ratio)
      low = middle;
    else
      high = middle;
  }
  return high;
}
