/* A is the sum of the matrices of any regions that tile the mesh, and only those on a wall or an
 * interface can be indefinite. So it is definite if each region's is. It is not if some function
 * that lives only in one region has a negative energy. Where neither shows, the region around that
 * one is tried. */
#include "core/coercivity/regions.h"

#include "core/assembly/patch_blocks.h"
#include "core/base/threads.h"
#include "core/linalg/cholesky.h"
#include "core/splines/dissection.h"

#include <lapacke.h>
#include <omp.h>
#include <string.h>

/* Lets a semidefinite matrix pass in spite of rounding. */
static const double diagonal_slack = 1e-12;

/* Overwrites the element's matrix. */
static bool element_is_semidefinite(const sb_integrals *in) {
  const sb_element *element = &in->element;
  const int count = element->velocity_count;
  double *matrix = in->a.value;
  const size_t stride = (size_t)in->a.stride;
  for (int c = 0; c < element->patch->space.dim; c++)
    for (int a = 0; a < element->velocity[c].count; a++) {
      const size_t i = (size_t)element->velocity[c].offset + a;
      sb_index index[SB_MAX_DIM];
      sb_element_index(element, &element->velocity[c], a, index);
      matrix[i * stride + i] *= 1 + diagonal_slack;
      if (sb_field_unknown(element->velocity[c].field, index) < 0)
        for (size_t j = 0; j < (size_t)count; j++)
          matrix[i * stride + j] = matrix[j * stride + i] = i == j;
    }
  return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', count, matrix, in->a.stride) == 0;
}

enum { KNOWN_SHAPES = 8192, SEARCHED_UNKNOWNS = 4000 };
static const double search_precision = 1e-3;

typedef struct {
  sb_arena *scratch;
  sb_patch trial; /* at the penalty in question; what was definite stays so when that rises */
  sb_penalty_trial *outcome;
  sb_integrals *integrals;
  bool joined;
  bool uniform;        /* away from the ends, its elements are all alike */
  bool *element_clear; /* if it is not */
  sb_region cleared[KNOWN_SHAPES];
  int cleared_count;
} judge;

/* On an affine map with even knots, a region that touches neither end of a direction can move along
 * it. Its basis changes near the ends, but spans the same splines. */
static sb_region shape_of(const judge *j, sb_region region) {
  const sb_map *map = &j->trial.shape->map;
  const sb_space *space = &j->trial.space;
  for (int d = 0; d < space->dim && j->uniform; d++)
    if (map->breaks[d].count == 0 && region.begin[d] > 0 &&
        region.end[d] < space->axis[d].elements) {
      region.end[d] -= region.begin[d] - 1;
      region.begin[d] = 1;
    }
  return region;
}

static bool has_side_terms(const sb_space *space, const sb_region *region) {
  for (int side = 0; side < 2 * space->dim; side++)
    if ((space->sides[side] == SB_WALL || space->sides[side] == SB_JOINED) &&
        (side % 2 ? region->end[side / 2] == space->axis[side / 2].elements
                  : region->begin[side / 2] == 0))
      return true;
  return false;
}

static bool is_known_clear(const judge *j, const sb_region *region) {
  const sb_region shape = shape_of(j, *region);
  for (int i = 0; i < j->cleared_count; i++)
    if (memcmp(&j->cleared[i], &shape, sizeof shape) == 0)
      return true;
  return !has_side_terms(&j->trial.space, region);
}

typedef struct {
  judge *j;
  const sb_region *region;
  sb_support support;
} question;

/* A function that lives only in the region has no interface terms. One that only lives there may be
 * a rigid motion. */
static sb_status factor(sb_arena *arena, const question *q) {
  const bool bounded = q->support == SB_LIVING_THERE && q->j->joined;
  sb_patch part = q->j->trial;
  sb_blocks blocks;
  sb_operator inverse;
  sb_index *order = NULL;
  part.space = sb_space_region(&part.space, q->region, q->support);
  if (part.space.n_u == 0)
    return SB_OK;
  const sb_sizes sizes = sb_pattern_sizes(&part.space);
  SB_TRY(sb_sizes_fit(&sizes));
  SB_TRY(sb_assemble_patch(arena, &part, &part.space,
                           SB_STIFFNESS | (bounded ? SB_INTERFACE_BOUND : 0U), &blocks));
  for (sb_index row = 0; row < blocks.a.rows && !sb_space_is_walled(&q->j->trial.space) &&
                         q->support == SB_LIVING_THERE;
       row++)
    *sb_csr_find(&blocks.a, row, row) *= 1 + diagonal_slack;
  SB_TRY(sb_dissection_order(arena, &part.space, SB_VELOCITY_BLOCK, &order));
  return sb_cholesky_operator(arena, &blocks.a, order, &inverse);
}

static sb_status ask(void *context, double cpen) {
  const question *q = context;
  q->j->trial.settings.cpen = cpen;
  const sb_status status = factor(q->j->scratch, q);
  sb_arena_free(q->j->scratch);
  return status;
}

static sb_status test_region(judge *j, const sb_region *region, sb_support support,
                             bool *definite) {
  const sb_status status = ask(&(question){j, region, support}, j->trial.settings.cpen);
  *definite = status == SB_OK;
  return status == SB_NOT_DEFINITE ? SB_OK : status;
}

sb_status sb_raise_penalty(sb_penalty_test *test, void *context, double *cpen, double *failed) {
  double low = *cpen;
  double high = INFINITY;
  double step = 8 * search_precision;
  while (high > low * (1 + search_precision) + 1e-4) {
    const double next = isinf(high) ? fmax(low, 0.1) * (1 + step) : (low + high) / 2;
    step *= 4;
    if (next > SB_MAX_CPEN)
      return SB_FAIL(SB_NOT_COERCIVE, "no penalty up to %g makes A positive definite", SB_MAX_CPEN);
    const sb_status status = test(context, next);
    SB_TRY(status == SB_NOT_DEFINITE ? SB_OK : status);
    *(status == SB_OK ? &high : &low) = next;
  }
  *cpen = high;
  *failed = low;
  return SB_OK;
}

static sb_status raise_penalty(judge *j, const sb_region *region, sb_support support) {
  double cpen = j->trial.settings.cpen;
  double failed = 0;
  SB_TRY(sb_raise_penalty(ask, &(question){j, region, support}, &cpen, &failed));
  j->trial.settings.cpen = cpen;
  if (support == SB_LIVING_ONLY_THERE)
    j->outcome->refuted = fmax(j->outcome->refuted, failed);
  return SB_OK;
}

static sb_status test_as_one(judge *j, const sb_region *region, bool *clear) {
  const sb_index unknowns = sb_space_region(&j->trial.space, region, SB_LIVING_THERE).n_u;
  const bool whole = unknowns == j->trial.space.n_u;
  bool possible = false;
  SB_TRY(test_region(j, region, SB_LIVING_THERE, clear));
  if (!*clear && (!whole || j->joined))
    SB_TRY(test_region(j, region, SB_LIVING_ONLY_THERE, &possible));
  if (!*clear && !possible) {
    if (!j->outcome->searching)
      return SB_FAIL(SB_NOT_COERCIVE, "A is not positive definite");
    SB_TRY(raise_penalty(j, region, SB_LIVING_ONLY_THERE));
    SB_TRY(test_region(j, region, SB_LIVING_THERE, clear));
  }
  if (*clear || !j->outcome->searching || (unknowns < SEARCHED_UNKNOWNS && !whole))
    return SB_OK;
  *clear = true;
  return raise_penalty(j, region, SB_LIVING_THERE);
}

static bool test_element(sb_integrals *integrals, const sb_index position[SB_MAX_DIM]) {
  sb_integrate(integrals, position);
  return element_is_semidefinite(integrals);
}

/* Sets *clear if the region's matrix is semidefinite. A small region is judged by its elements
 * alone. */
// NOLINTNEXTLINE(misc-no-recursion): the depth is the logarithm of the number of elements
static sb_status settle(judge *j, const sb_region *region, bool *clear) {
  const sb_space *space = &j->trial.space;
  const sb_region whole = sb_whole_region(space);
  sb_region halves[2];
  *clear = is_known_clear(j, region);
  if (*clear)
    return SB_OK;
  if (sb_region_halves(region, halves) == 1) {
    const sb_index *at = region->begin;
    *clear = (j->element_clear &&
              j->element_clear[(at[2] * whole.end[1] + at[1]) * whole.end[0] + at[0]]) ||
             test_element(j->integrals, at);
  } else {
    SB_TRY(settle(j, &halves[0], clear));
    if (*clear)
      SB_TRY(settle(j, &halves[1], clear));
  }
  bool large = true; /* enough to hold a function of each field */
  for (int d = 0; d < space->dim; d++)
    large = large && region->end[d] - region->begin[d] >= SB_MIN(space->degree + 2, whole.end[d]);
  if (!*clear && large)
    SB_TRY(test_as_one(j, region, clear));
  if (*clear && j->cleared_count < KNOWN_SHAPES && j->uniform)
    j->cleared[j->cleared_count++] = shape_of(j, *region);
  return SB_OK;
}

static sb_status test_elements(judge *j, sb_terms terms) {
  const sb_space *space = &j->trial.space;
  struct {
    sb_integrals *integrals;
  } *workers = NULL;
  SB_ALLOC(j->scratch, workers, sb_thread_count());
  for (int thread = 0; thread < sb_thread_count(); thread++)
    SB_TRY(sb_integrals_create(j->scratch, &j->trial, terms, &workers[thread].integrals));
#pragma omp parallel for schedule(dynamic, 16)
  for (sb_index number = 0; number < sb_element_count(space); number++) {
    sb_region element;
    sb_element_position(space, number, element.begin);
    for (int d = 0; d < SB_MAX_DIM; d++)
      element.end[d] = element.begin[d] + 1;
    j->element_clear[number] = has_side_terms(space, &element) &&
                               test_element(workers[omp_get_thread_num()].integrals, element.begin);
  }
  sb_arena_free(j->scratch);
  return SB_OK;
}

sb_status sb_try_patch(sb_arena *arena, const sb_patch *patch, sb_penalty_trial *trial) {
  const sb_terms terms = SB_STIFFNESS | SB_INTERFACE_BOUND;
  const sb_region whole = sb_whole_region(&patch->space);
  judge *j = NULL;
  bool clear = false;
  SB_ALLOC(arena, j, 1);
  j->trial = *patch;
  j->trial.settings.cpen = trial->cpen;
  j->outcome = trial;
  j->uniform = sb_patch_is_affine(patch) && patch->settings.grading == 1;
  for (int side = 0; side < SB_MAX_SIDES; side++)
    j->joined = j->joined || patch->space.sides[side] == SB_JOINED;
  SB_TRY(sb_arena_child(arena, &j->scratch));
  SB_TRY(sb_integrals_create(arena, &j->trial, terms, &j->integrals));
  if (!j->uniform) {
    SB_ALLOC(arena, j->element_clear, sb_element_count(&patch->space));
    SB_TRY(test_elements(j, terms));
  }
  SB_TRY(settle(j, &whole, &clear));
  trial->cpen = j->trial.settings.cpen;
  trial->unsettled = trial->unsettled || !clear;
  return SB_OK;
}
