/* A is the sum of the matrices of any regions that tile the mesh, and only those on a wall or an
 * interface can be indefinite. So it is definite if each region's is. It is not if some function
 * that lives only in one region has a negative energy. Where neither shows, the region around that
 * one is tried. */
#include "core/coercivity/regions.h"

#include "core/base/hash.h"
#include "core/base/parallel.h"
#include "core/coercivity/region_matrix.h"

#include <string.h>

enum { KNOWN_SHAPES = 8192, SEARCHED_UNKNOWNS = 4000, TEAM_UNKNOWNS = 8000, MOST_BUCKETS = 65536 };
static const double search_precision = 1e-3;

typedef struct {
  sb_arena *scratch;
  sb_patch trial; /* at the penalty in question; what was definite stays so when that rises */
  sb_penalty_trial *outcome;
  const sb_weak_form *form;
  bool joined;
  bool uniform; /* away from the ends, its elements are all alike */
  /* If it is not, the small regions are tested beforehand. Each that fails marks the bucket of its
   * hash, so that the memory has a bound. */
  size_t bucket_count;
  double *failures;
  sb_region cleared[KNOWN_SHAPES];
  int cleared_count;
} judge;

/* On an affine map with even knots, a region that touches neither end of a direction can move along
 * it. Its basis changes near the ends, but spans the same splines. */
static sb_region shape_of(const judge *j, sb_region region) {
  const sb_map *map = &j->trial.shape->map;
  const sb_space *space = &j->trial.space;
  for (int d = 0; d < space->dim; d++)
    if (map->breaks[d].count == 0 && region.begin[d] > 0 &&
        region.end[d] < space->axis[d].elements) {
      region.end[d] -= region.begin[d] - 1;
      region.begin[d] = 1;
    }
  return region;
}

static bool is_known_clear(const judge *j, const sb_region *region) {
  const sb_region shape = shape_of(j, *region);
  for (int i = 0; i < j->cleared_count; i++)
    if (memcmp(&j->cleared[i], &shape, sizeof shape) == 0)
      return true;
  return !sb_has_side_terms(&j->trial.space, region);
}

typedef struct {
  judge *j;
  const sb_region *region;
  sb_support support;
} question;

static sb_status ask(void *context, double cpen) {
  const question *q = context;
  q->j->trial.settings.cpen = cpen;
  const sb_status status =
      sb_test_region(q->j->scratch, &q->j->trial, q->j->form, q->region, q->support);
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
    if (status == SB_OK)
      high = next;
    else if (status == SB_NOT_DEFINITE)
      low = next;
    else
      return status;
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

static sb_status test_small(sb_arena *arena, const judge *j, const sb_region *region, bool *clear) {
  const sb_status status = sb_test_small_region(arena, &j->trial, j->form, region);
  sb_arena_free(arena);
  *clear = status == SB_OK;
  return status == SB_NOT_DEFINITE ? SB_OK : status;
}

static double *bucket_of(const judge *j, const sb_region *region) {
  return &j->failures[sb_hash(SB_HASH_START, (const char *)region, sizeof *region) %
                      j->bucket_count];
}

static bool is_too_large(const judge *j, const sb_region *region) {
  return j->outcome->team && !j->outcome->searching &&
         sb_space_region(&j->trial.space, region, SB_LIVING_THERE).n_u > TEAM_UNKNOWNS;
}

/* Large enough to hold a function of each field. */
static bool is_large(const sb_space *space, const sb_region *region) {
  for (int d = 0; d < space->dim; d++)
    if (region->end[d] - region->begin[d] < SB_MIN(space->degree + 2, space->axis[d].elements))
      return false;
  return true;
}

// NOLINTBEGIN(misc-no-recursion): the depth is the logarithm of the number of elements
/* Sets *clear if the region's matrix is semidefinite. */
static sb_status settle(judge *j, const sb_region *region, bool *clear) {
  const sb_space *space = &j->trial.space;
  sb_region halves[2];
  const sb_index extent = sb_region_halves(region, halves);
  *clear = is_known_clear(j, region);
  if (*clear)
    return SB_OK;
  /* A uniform patch has few shapes of elements, so it goes by those. */
  if (j->uniform ? extent == 1 : sb_is_small_region(space, region)) {
    *clear = j->failures && *bucket_of(j, region) == 0;
    if (!*clear)
      SB_TRY(test_small(j->scratch, j, region, clear));
  } else {
    SB_TRY(settle(j, &halves[0], clear));
    if (*clear)
      SB_TRY(settle(j, &halves[1], clear));
  }
  if (!*clear && is_large(space, region) && !is_too_large(j, region))
    SB_TRY(test_as_one(j, region, clear));
  if (*clear && j->cleared_count < KNOWN_SHAPES && j->uniform)
    j->cleared[j->cleared_count++] = shape_of(j, *region);
  return SB_OK;
}

typedef struct {
  const judge *j;
  size_t seen;
  int count; /* of those that fall to this process */
  sb_region *at;
  bool *clear;
} region_list;

static void note_small_region(const sb_region *region, region_list *list) {
  const sb_team *team = list->j->outcome->team;
  const size_t number = list->seen++;
  if (team && number % (size_t)team->parts != (size_t)team->part)
    return;
  if (list->at)
    list->at[list->count] = *region;
  list->count++;
}

/* Counts the small regions that settle() can come to, and lists them if there is room yet. */
static void list_small_regions(const sb_region *region, region_list *list) {
  const sb_space *space = &list->j->trial.space;
  sb_region halves[2];
  if (!sb_has_side_terms(space, region))
    return;
  if (sb_is_small_region(space, region)) {
    note_small_region(region, list);
    return;
  }
  (void)sb_region_halves(region, halves);
  list_small_regions(&halves[0], list);
  list_small_regions(&halves[1], list);
}
// NOLINTEND(misc-no-recursion)

static sb_status test_listed(sb_arena *arena, void *context, int number) {
  const region_list *list = context;
  return test_small(arena, list->j, &list->at[number], &list->clear[number]);
}

static sb_status test_small_regions_at_once(sb_arena *arena, judge *j) {
  const sb_region whole = sb_whole_region(&j->trial.space);
  region_list list = {j};
  list_small_regions(&whole, &list);
  j->bucket_count = SB_MIN(16 * list.seen + 1, MOST_BUCKETS);
  SB_ALLOC(arena, j->failures, j->bucket_count);
  SB_ALLOC(arena, list.at, list.count);
  SB_ALLOC(arena, list.clear, list.count);
  list.seen = 0;
  list.count = 0;
  list_small_regions(&whole, &list);
  SB_TRY(sb_for_each_in_parallel(arena, list.count, test_listed, &list));
  for (int i = 0; i < list.count; i++)
    *bucket_of(j, &list.at[i]) += !list.clear[i];
  return sb_reduce(j->outcome->team, SB_SUM, j->bucket_count, j->failures);
}

sb_status sb_try_patch(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                       sb_penalty_trial *trial) {
  const sb_region whole = sb_whole_region(&patch->space);
  judge *j = NULL;
  bool clear = false;
  SB_ALLOC(arena, j, 1);
  j->trial = *patch;
  j->trial.settings.cpen = trial->cpen;
  j->form = form;
  j->outcome = trial;
  j->uniform = sb_patch_is_affine(patch) && patch->settings.grading == 1;
  for (int side = 0; side < SB_MAX_SIDES; side++)
    j->joined = j->joined || patch->space.sides[side] == SB_JOINED;
  SB_TRY(sb_arena_child(arena, &j->scratch));
  if (!j->uniform)
    SB_TRY(test_small_regions_at_once(arena, j));
  SB_TRY(settle(j, &whole, &clear));
  trial->cpen = j->trial.settings.cpen;
  trial->unsettled = trial->unsettled || !clear;
  return SB_OK;
}
