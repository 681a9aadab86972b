/* A is the sum of the matrices of any regions that tile the mesh, and only those on a wall can be
 * indefinite. So it is definite if each region's is. It is not if some function that lives only in
 * one region has a negative energy. Where neither shows, the region around that one is tried. */
#include "core/assembly/coercivity.h"

#include "core/assembly/assemble.h"
#include "core/linalg/cholesky.h"
#include "core/splines/dissection.h"

#include <lapacke.h>
#include <stdio.h>
#include <string.h>

/* Lets a semidefinite matrix pass in spite of rounding. */
static const double diagonal_slack = 1e-12;

/* Overwrites the element's matrix. */
static bool element_is_semidefinite(const sb_integrals *in) {
  const sb_element *element = &in->element;
  const int count = element->velocity_count;
  double *matrix = in->a.value;
  const size_t stride = (size_t)in->a.stride;
  for (int c = 0; c < element->discretization->space.dim; c++)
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

enum { KNOWN_SHAPES = 512, SEARCHED_UNKNOWNS = 4000 };
static const double search_precision = 1e-3;

typedef struct {
  sb_arena *scratch;
  sb_discretization trial; /* at the penalty in question */
  sb_integrals *integrals;
  /* A search raises the penalty wherever it must. What was definite stays so. */
  bool searching;
  double refuted; /* the largest penalty that has been shown too small */
  sb_region cleared[KNOWN_SHAPES];
  int cleared_count;
} judge;

/* On an affine map with even knots, a region far from both ends of a direction can move along it.
 */
static sb_region shape_of(const judge *j, sb_region region) {
  const sb_map *map = &j->trial.settings.problem->map;
  const sb_space *space = &j->trial.space;
  const sb_index margin = space->degree + 2;
  for (int d = 0; d < space->dim && sb_map_is_affine(map); d++)
    if (map->breaks[d].count == 0 && region.begin[d] > margin &&
        region.end[d] <= space->axis[d].elements - margin) {
      region.end[d] -= region.begin[d] - margin;
      region.begin[d] = margin;
    }
  return region;
}

static bool is_known_clear(const judge *j, const sb_region *region) {
  const sb_space *space = &j->trial.space;
  const sb_region shape = shape_of(j, *region);
  bool inside = true;
  for (int d = 0; d < space->dim; d++)
    inside = inside && region->begin[d] > 0 && region->end[d] < space->axis[d].elements;
  for (int i = 0; i < j->cleared_count && !inside; i++)
    if (memcmp(&j->cleared[i], &shape, sizeof shape) == 0)
      return true;
  return inside;
}

static sb_status factor(sb_arena *arena, const sb_discretization *part) {
  sb_blocks blocks;
  sb_operator inverse;
  sb_index *order = NULL;
  SB_TRY(sb_assembly_fits(&part->space));
  SB_TRY(sb_assemble(arena, part, SB_STIFFNESS, &blocks));
  SB_TRY(sb_dissection_order(arena, &part->space, SB_VELOCITY_BLOCK, &order));
  return sb_cholesky_operator(arena, &blocks.a, order, &inverse);
}

static sb_status test_region(judge *j, const sb_region *region, sb_support support,
                             bool *definite) {
  const sb_discretization part = {j->trial.settings,
                                  sb_space_region(&j->trial.space, region, support)};
  const sb_status status = factor(j->scratch, &part);
  sb_arena_free(j->scratch);
  *definite = status == SB_OK;
  return status == SB_NOT_DEFINITE ? SB_OK : status;
}

/* From a penalty that fails the test to the least one that passes: ever longer steps, then halves.
 */
static sb_status raise_penalty(judge *j, const sb_region *region, sb_support support) {
  double *cpen = &j->trial.settings.cpen;
  double low = *cpen;
  double high = INFINITY;
  double step = 8 * search_precision;
  while (high > low * (1 + search_precision) + 1e-4) {
    bool definite = false;
    *cpen = isinf(high) ? fmax(low, 0.1) * (1 + step) : (low + high) / 2;
    step *= 4;
    if (*cpen > SB_MAX_CPEN)
      return SB_FAIL(SB_NOT_COERCIVE, "no penalty up to %g makes A positive definite", SB_MAX_CPEN);
    SB_TRY(test_region(j, region, support, &definite));
    *(definite ? &high : &low) = *cpen;
  }
  *cpen = high;
  if (support == SB_LIVING_ONLY_THERE)
    j->refuted = fmax(j->refuted, low);
  return SB_OK;
}

static sb_status test_as_one(judge *j, const sb_region *region, bool *clear) {
  const sb_index unknowns = sb_space_region(&j->trial.space, region, SB_LIVING_THERE).n_u;
  const bool whole = unknowns == j->trial.space.n_u;
  bool possible = false;
  SB_TRY(test_region(j, region, SB_LIVING_THERE, clear));
  if (!*clear && !whole)
    SB_TRY(test_region(j, region, SB_LIVING_ONLY_THERE, &possible));
  if (!*clear && !possible) {
    if (!j->searching)
      return SB_FAIL(SB_NOT_COERCIVE, "A is not positive definite");
    SB_TRY(raise_penalty(j, region, SB_LIVING_ONLY_THERE));
    SB_TRY(test_region(j, region, SB_LIVING_THERE, clear));
  }
  if (*clear || !j->searching || unknowns < SEARCHED_UNKNOWNS)
    return SB_OK;
  *clear = true;
  return raise_penalty(j, region, SB_LIVING_THERE);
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
    sb_integrate(j->integrals, region->begin);
    *clear = element_is_semidefinite(j->integrals);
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
  if (*clear && j->cleared_count < KNOWN_SHAPES &&
      sb_map_is_affine(&j->trial.settings.problem->map))
    j->cleared[j->cleared_count++] = shape_of(j, *region);
  return SB_OK;
}

static sb_status judge_mesh(sb_arena *arena, const sb_discretization *discretization,
                            bool searching, judge **result) {
  const sb_region whole = sb_whole_region(&discretization->space);
  judge *j = NULL;
  bool clear = false;
  SB_ALLOC(arena, j, 1);
  j->trial = *discretization;
  j->searching = searching;
  *result = j;
  SB_TRY(sb_arena_child(arena, &j->scratch));
  SB_TRY(sb_integrals_create(arena, &j->trial, SB_STIFFNESS, &j->integrals));
  return settle(j, &whole, &clear);
}

static sb_status explain(sb_arena *arena, const sb_discretization *discretization) {
  const double cpen = discretization->settings.cpen;
  char critical[SB_MESSAGE_SIZE / 8] = "was not found";
  judge *j = NULL;
  if (judge_mesh(arena, discretization, true, &j) == SB_OK) {
    const double low = fmax(j->refuted, cpen);
    const double high = j->trial.settings.cpen;
    if (high < 1.005 * low)
      (void)snprintf(critical, sizeof critical, "is about %.3g", high);
    else
      (void)snprintf(critical, sizeof critical, "lies between %.3g and %.3g", low, high);
  }
  return SB_FAIL(SB_NOT_COERCIVE,
                 "the penalty C_pen = %g is too small for coercivity: A is not positive definite. "
                 "The critical penalty of this mesh %s; --cpen auto chooses a safe one",
                 cpen, critical);
}

sb_status sb_check_coercivity(sb_arena *arena, const sb_discretization *discretization) {
  sb_arena *scratch = NULL;
  judge *j = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  sb_status status = judge_mesh(scratch, discretization, false, &j);
  if (status == SB_NOT_COERCIVE)
    status = explain(scratch, discretization);
  else if (status != SB_OK)
    sb_set_error("cannot confirm that C_pen = %g is coercive: %s", discretization->settings.cpen,
                 sb_error_message());
  sb_arena_free(scratch);
  return status;
}

sb_status sb_automatic_penalty(sb_arena *arena, const sb_settings *settings, double *cpen) {
  sb_settings half = *settings;
  sb_discretization discretization;
  sb_arena *scratch = NULL;
  judge *j = NULL;
  half.cpen = sb_default_cpen(settings->degree) / 2;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_discretize_spaces(scratch, &half, SB_NORMAL_FIXED, &discretization));
  SB_TRY(judge_mesh(scratch, &discretization, true, &j));
  /* Four digits, so that the record's number can be typed again. */
  const double twice = 2 * j->trial.settings.cpen;
  const double unit = pow(10, 3 - floor(log10(twice)));
  *cpen = fmin(ceil(twice * unit) / unit, SB_MAX_CPEN);
  sb_arena_free(scratch);
  return SB_OK;
}
