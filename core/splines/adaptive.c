#include "core/splines/adaptive.h"

#include <math.h>

enum { NODES = 9, DEEPEST = 40 };

/* The rules of Gauss with four points and of Lobatto with five, on (0, 1). Their points interlace,
 * so a jump anywhere sets them apart. The ends stand just inside, where the data have a value. */
static const struct {
  double t, gauss, lobatto;
} nodes[NODES] = {{1e-10, 0, 1.0 / 20},
                  {0.069431844202973712, 0.17392742256872693, 0},
                  {0.17267316464601143, 0, 49.0 / 180},
                  {0.33000947820757187, 0.32607257743127307, 0},
                  {0.5, 0, 16.0 / 45},
                  {0.66999052179242813, 0.32607257743127307, 0},
                  {0.82732683535398857, 0, 49.0 / 180},
                  {0.93056815579702629, 0.17392742256872693, 0},
                  {1 - 1e-10, 0, 1.0 / 20}};

/* Both rules have degree 7, with errors in the ratio 4 : −5, so (5 G + 4 L)/9 has degree 9. */
// NOLINTNEXTLINE(misc-no-recursion): DEEPEST bounds the depth
static void integrate_part(sb_adaptive *q, double from, double width, int depth, double *sums) {
  double values[SB_MAX_INTEGRANDS];
  double gauss[SB_MAX_INTEGRANDS];
  double lobatto[SB_MAX_INTEGRANDS];
  const int count = q->count;
  for (int i = 0; i < count; i++)
    values[i] = gauss[i] = lobatto[i] = 0;
  for (int node = 0; node < NODES; node++) {
    q->evaluate(q->context, from + width * nodes[node].t, values);
    for (int i = 0; i < count; i++) {
      gauss[i] += width * nodes[node].gauss * values[i];
      lobatto[i] += width * nodes[node].lobatto * values[i];
    }
  }
  q->evaluations += NODES;
  q->depth = SB_MAX(q->depth, depth);
  bool apart = false;
  for (int i = 0; i < count; i++)
    apart = apart || fabs(gauss[i] - lobatto[i]) > q->tolerance;
  if (apart && depth < DEEPEST && q->evaluations < q->budget) {
    integrate_part(q, from, width / 2, depth + 1, sums);
    integrate_part(q, from + width / 2, width / 2, depth + 1, sums);
    return;
  }
  for (int i = 0; i < count; i++)
    sums[i] += (5 * gauss[i] + 4 * lobatto[i]) / 9;
}

void sb_adaptive_integrate(sb_adaptive *quadrature, double from, double to, sb_index cells,
                           double *sums) {
  for (sb_index cell = 0; cell < cells; cell++)
    integrate_part(quadrature, from + (to - from) * cell / cells, (to - from) / cells, 0, sums);
}
