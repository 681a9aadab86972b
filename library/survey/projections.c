#include "library/survey/survey.h"

enum { PROJECTIONS = 8, PER_BLOCK = 1 + PROJECTIONS };
/* A block that is smaller than this share of the other is measured against that. */
static const double negligible = 1e-4;

sb_status sb_put_projections(sb_arena *arena, sb_record *record, const sb_run *run) {
  const sb_discretization *d = &run->discretization;
  double projections[2 * PER_BLOCK];
  sb_arena *scratch = NULL;
  double *random = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, random, SB_MAX(d->n_u, d->n_p));
  for (int block = 0; block < 2; block++)
    for (int i = 0; i < PER_BLOCK; i++) {
      const sb_index n = block ? d->n_p : d->n_u;
      const double *x = run->solution + (block ? d->n_u : 0);
      sb_fill_random(n, (uint64_t)i, random);
      projections[block * PER_BLOCK + i] =
          (i ? sb_dot(n, x, random) : sb_norm(n, x)) / (block ? d->typical_nu : 1);
    }
  sb_arena_free(scratch);
  return sb_copy_numbers(arena, projections, SB_COUNT(projections), &record->projections);
}

/* For entries that are uniform in (−1, 1), the mean of (e·r)² is ‖e‖²/3. */
double sb_projected_distance(const sb_record *record, const sb_record *reference) {
  double largest = 0;
  for (size_t block = 0; block < 2; block++) {
    const double *own = record->projections.at + block * PER_BLOCK;
    const double *other = reference->projections.at + block * PER_BLOCK;
    double sum = 0;
    for (int i = 1; i < PER_BLOCK; i++)
      sum += (own[i] - other[i]) * (own[i] - other[i]);
    if (sum != 0)
      largest =
          fmax(largest,
               sqrt(3 * sum / PROJECTIONS) /
                   fmax(other[0], negligible * reference->projections.at[(1 - block) * PER_BLOCK]));
  }
  return largest;
}
