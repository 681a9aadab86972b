#include "core/assembly/contraction.h"

#include "core/base/simd.h"

/* The matrices of a vector of spans. With constant orders they stay in registers. */
SB_INLINE void integrate_spans(const int tests, const int trials, const sb_line_integral *in,
                               size_t span, double *local) {
  const size_t width = (size_t)in->width;
  sb_lanes sums[SB_MAX_ORDER][SB_MAX_ORDER];
  for (int i = 0; i < tests; i++)
    for (int j = 0; j < trials; j++)
      sums[i][j] = (sb_lanes){0};
  for (const sb_line_term *term = in->terms; term < in->terms + in->count; term++) {
    sb_lanes trial[SB_MAX_ORDER];
    for (int j = 0; j < trials; j++)
      trial[j] = SB_READ(term->coefficient[0] + span) * SB_READ(term->trial[0] + j * width + span);
    if (term->coefficient[1])
      for (int j = 0; j < trials; j++)
        trial[j] +=
            SB_READ(term->coefficient[1] + span) * SB_READ(term->trial[1] + j * width + span);
    for (int i = 0; i < tests; i++)
      for (int j = 0; j < trials; j++)
        sums[i][j] += SB_READ(term->test + i * width + span) * trial[j];
  }
  for (int i = 0; i < tests; i++)
    for (int j = 0; j < trials; j++)
      SB_WRITE(local + (size_t)(i * trials + j) * width + span) = sums[i][j];
}

/* A row's function is number i on the span that lies i places before it. */
SB_INLINE void integrate(const int tests, const int trials, const sb_line_integral *in,
                         double *local, double *band) {
  const size_t width = (size_t)in->width;
  const size_t rows = (size_t)in->rows;
  for (size_t span = 0; span < (size_t)in->spans; span += SB_LANES)
    integrate_spans(tests, trials, in, span, local);
  for (size_t row = 0; row < rows; row += SB_LANES) {
    sb_lanes sums[2 * SB_MAX_ORDER];
    for (int m = 0; m < tests + trials - 1; m++)
      sums[m] = (sb_lanes){0};
    for (int i = 0; i < tests; i++)
      for (int j = 0; j < trials; j++)
        sums[j - i + tests - 1] += SB_READ(local + (size_t)(i * trials + j) * width + row - i);
    for (int m = 0; m < tests + trials - 1; m++)
      SB_WRITE(band + m * rows + row) = sums[m];
  }
}

SB_INLINE void integrate_order(const int tests, const sb_line_integral *in, double *local,
                               double *band) {
  if (in->trials == tests - 1)
    integrate(tests, tests - 1, in, local, band);
  else if (in->trials == tests)
    integrate(tests, tests, in, local, band);
  else
    integrate(tests, tests + 1, in, local, band);
}

void sb_integrate_along(const sb_line_integral *integral, double *work, double *band) {
  const int tests = integral->tests;

  double *local = work + SB_SPAN_MARGIN;
  if (tests == 2)
    integrate_order(2, integral, local, band);
  else if (tests == 3)
    integrate_order(3, integral, local, band);
  else if (tests == 4)
    integrate_order(4, integral, local, band);
  else if (tests == 5)
    integrate_order(5, integral, local, band);
  else
    integrate(SB_MIN(tests, SB_MAX_ORDER), SB_MIN(integral->trials, SB_MAX_ORDER), integral, local,
              band);
}

/* One vector of one diagonal, for the outputs from `first` on. */
SB_INLINE void mix_vector(const int together, const sb_mixture *x, int first, int diagonal,
                          sb_index i) {
  const size_t from = (size_t)diagonal * SB_ROUND_TO_LANES((size_t)x->length) + i;
  sb_lanes sums[SB_MIXED_TOGETHER] = {{0}};
  for (int n = 0; n < x->inputs; n++)
    for (int p = 0; p < together; p++)
      sums[p] += x->weight[n][first + p] * SB_READ(x->input[n] + from);
#pragma GCC unroll 8
  for (int p = 0; p < together; p++) {
    if (first + p >= x->outputs || diagonal >= x->output[first + p].diagonals)
      continue;
    double *target = x->output[first + p].value + diagonal * x->step + i;
    const sb_lanes sum = sums[p];
    if (!x->adding)
      SB_WRITE(target) = sum;
    else if (i + SB_LANES <= x->length)
      SB_WRITE(target) += sum;
    else
      for (int lane = 0; i + lane < x->length; lane++)
        target[lane] += sum[lane];
  }
}

void sb_mix_bands(const sb_mixture *mixture) {
  for (int diagonal = 0; diagonal < mixture->diagonals; diagonal++)
    for (sb_index i = 0; i < mixture->length; i += SB_LANES)
      for (int first = 0; first < mixture->outputs; first += SB_MIXED_TOGETHER)
        if (mixture->outputs - first > SB_MIXED_TOGETHER / 2)
          mix_vector(SB_MIXED_TOGETHER, mixture, first, diagonal, i);
        else
          mix_vector(SB_MIXED_TOGETHER / 2, mixture, first, diagonal, i);
}
