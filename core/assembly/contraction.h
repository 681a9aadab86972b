/* The two dense kernels of a stencil's assembly. A band holds the diagonals of a matrix along one
 * line, each padded to whole vectors. */
#ifndef SB_CORE_ASSEMBLY_CONTRACTION_H
#define SB_CORE_ASSEMBLY_CONTRACTION_H

#include "core/splines/bspline.h"

/* test × Σ_t coefficient_t trial_t, at one point of each span. The shapes are [function][span]. The
 * second coefficient may be NULL. */
typedef struct {
  const double *test, *coefficient[2], *trial[2];
} sb_line_term;

typedef struct {
  int tests, trials;    /* the functions on a span; they differ by at most one */
  sb_index spans, rows; /* in whole vectors */
  sb_index width;       /* from one function to the next: the rows and a margin */
  int count;
  sb_line_term terms[2 * SB_MAX_ORDER];
} sb_line_integral;

/* `work` starts as zeros, and has room for a margin and for `width` times each pair of functions.
 */
void sb_integrate_along(const sb_line_integral *integral, double *work, double *band);

enum {
  SB_MIXED_TOGETHER = 8,
  SB_MOST_INPUTS = 9 * SB_MAX_ORDER,
  SB_MOST_OUTPUTS = SB_MAX_ORDER * SB_MAX_ORDER + SB_MIXED_TOGETHER
};

/* Several weighted sums of the same bands. */
typedef struct {
  int inputs, outputs, diagonals;
  sb_index length; /* of a diagonal, without its padding */
  size_t step;     /* from one diagonal of an output to the next */
  bool adding;
  const double *input[SB_MOST_INPUTS];
  struct {
    double *value;
    int diagonals; /* it takes only its first so many */
  } output[SB_MOST_OUTPUTS];
  double weight[SB_MOST_INPUTS][SB_MOST_OUTPUTS];
} sb_mixture;

void sb_mix_bands(const sb_mixture *mixture);

#endif
