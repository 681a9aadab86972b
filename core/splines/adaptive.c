#include "core/splines/adaptive.h"

#include <math.h>

enum { NODES = SB_ADAPTIVE_NODES, DEEPEST = 40 };

/* The rules of Lobatto with five points and of Gauss with four, on (0, 1). Their points alternate,
 * so a jump anywhere sets them apart. The ends stand just inside, where the data have a value. */
static const struct {
  double t, weight;
} nodes[NODES] = {{1e-10, 1.0 / 20},
                  {0.069431844202973712, 0.17392742256872693},
                  {0.17267316464601143, 49.0 / 180},
                  {0.33000947820757187, 0.32607257743127307},
                  {0.5, 16.0 / 45},
                  {0.66999052179242813, 0.32607257743127307},
                  {0.82732683535398857, 49.0 / 180},
                  {0.93056815579702629, 0.17392742256872693},
                  {1 - 1e-10, 1.0 / 20}};

typedef struct {
  double from, width;
  int depth;
} part;

/* Returns how far the two rules are apart. Both have degree 7, with errors in the ratio 4 : −5, so
 * the integrals (5 G + 4 L)/9 have degree 9. */
static double apply_rules(sb_adaptive *q, part p, double *integrals) {
  double t[NODES];
  double values[NODES * SB_MAX_INTEGRANDS];
  double disagreement = 0;
  for (int node = 0; node < NODES; node++)
    t[node] = p.from + p.width * nodes[node].t;
  q->evaluate(q->context, t, values);
  q->evaluations += NODES;
  for (int i = 0; i < q->count; i++) {
    double gauss = 0;
    double lobatto = 0;
    for (int node = 1; node < NODES; node += 2)
      gauss += nodes[node].weight * values[node * q->count + i];
    for (int node = 0; node < NODES; node += 2)
      lobatto += nodes[node].weight * values[node * q->count + i];
    integrals[i] = p.width * (5 * gauss + 4 * lobatto) / 9;
    const double apart = p.width * fabs(gauss - lobatto);
    if (i < q->judged && apart > disagreement)
      disagreement = apart;
  }
  return disagreement;
}

/* From left to right: a right half waits until the left one is done. */
static void integrate_cell(sb_adaptive *q, part cell, double *sums) {
  part waiting[DEEPEST + 1];
  double integrals[SB_MAX_INTEGRANDS];
  int count = 0;
  waiting[count++] = cell;
  while (count > 0) {
    const part p = waiting[--count];
    const double disagreement = apply_rules(q, p, integrals);
    q->depth = SB_MAX(q->depth, p.depth);
    if (disagreement > q->tolerance && p.depth < DEEPEST && q->evaluations < q->budget) {
      waiting[count++] = (part){p.from + p.width / 2, p.width / 2, p.depth + 1};
      waiting[count++] = (part){p.from, p.width / 2, p.depth + 1};
      continue;
    }
    q->disagreement = SB_MAX(q->disagreement, disagreement);
    for (int i = 0; i < q->count; i++)
      sums[i] += integrals[i];
  }
}

void sb_adaptive_integrate(sb_adaptive *quadrature, double from, double to, sb_index cells,
                           double *sums) {
  for (sb_index cell = 0; cell < cells; cell++)
    integrate_cell(quadrature, (part){from + (to - from) * cell / cells, (to - from) / cells},
                   sums);
}
