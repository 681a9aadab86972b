#include "core/assembly/coercivity.h"

#include "core/assembly/assemble.h"
#include "core/linalg/cholesky.h"
#include "core/splines/dissection.h"

#include <lapacke.h>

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

/* On an affine map with even knots, elements far from the ends of a direction are all alike. */
static bool repeats_another(const sb_discretization *discretization,
                            const sb_index position[SB_MAX_DIM]) {
  const sb_map *map = &discretization->settings.problem->map;
  const sb_space *space = &discretization->space;
  bool repeats = false;
  for (int d = 0; d < space->dim; d++)
    repeats = repeats || (map->breaks[d].count == 0 && position[d] > space->degree + 1 &&
                          position[d] < space->axis[d].elements - space->degree - 2);
  return repeats && sb_map_is_affine(map);
}

/* Sufficient: A is the sum of the element matrices, and only those on a wall can be indefinite. */
static sb_status walls_are_semidefinite(sb_arena *arena, const sb_discretization *discretization,
                                        bool *semidefinite) {
  const sb_space *space = &discretization->space;
  sb_integrals *integrals = NULL;
  SB_TRY(sb_integrals_create(arena, discretization, SB_STIFFNESS, &integrals));
  *semidefinite = true;
  for (sb_index number = 0; number < sb_element_count(space) && *semidefinite; number++) {
    sb_index position[SB_MAX_DIM];
    sb_element_position(space, number, position);
    if (sb_element_on_wall(space, position) && !repeats_another(discretization, position)) {
      sb_integrate(integrals, position);
      *semidefinite = element_is_semidefinite(integrals);
    }
  }
  return SB_OK;
}

static sb_status factor_whole(sb_arena *arena, const sb_discretization *discretization) {
  sb_blocks blocks;
  sb_operator inverse;
  sb_index *order = NULL;
  SB_TRY(sb_assembly_fits(&discretization->space));
  SB_TRY(sb_assemble(arena, discretization, SB_STIFFNESS, &blocks));
  SB_TRY(sb_dissection_order(arena, &discretization->space, SB_VELOCITY_BLOCK, &order));
  return sb_cholesky_operator(arena, &blocks.a, order, &inverse);
}

static sb_status factor_coarse(sb_arena *arena, sb_settings settings, sb_index elements,
                               double cpen) {
  sb_discretization coarse;
  settings.elements = elements;
  settings.cpen = fmin(cpen, SB_MAX_CPEN);
  SB_TRY(sb_discretize(arena, &settings, SB_NORMAL_FIXED, &coarse));
  return factor_whole(arena, &coarse);
}

/* The critical penalty settles within a few per cent on a coarse mesh. A penalty well to either
 * side of that one is judged there, and only one near it needs the factorization of the fine mesh.
 */
static sb_status decide(sb_arena *arena, const sb_discretization *discretization) {
  const double margin = 1.2;
  const sb_settings *settings = &discretization->settings;
  const sb_index coarse = discretization->space.dim == 2 ? 32 : 8;
  if (settings->elements > 2 * coarse) {
    const sb_status status = factor_coarse(arena, *settings, coarse, settings->cpen / margin);
    if (status != SB_NOT_DEFINITE)
      return status;
    sb_arena_free(arena);
    SB_TRY(factor_coarse(arena, *settings, coarse, settings->cpen * margin));
    sb_arena_free(arena);
  }
  return factor_whole(arena, discretization);
}

sb_status sb_check_coercivity(sb_arena *arena, const sb_discretization *discretization) {
  const sb_settings *settings = &discretization->settings;
  sb_arena *scratch = NULL;
  bool semidefinite = false;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(walls_are_semidefinite(scratch, discretization, &semidefinite));
  const sb_status status = semidefinite ? SB_OK : decide(scratch, discretization);
  sb_arena_free(scratch);
  if (status == SB_NOT_DEFINITE)
    return SB_FAIL(SB_NOT_COERCIVE,
                   "the penalty C_pen = %g is too small for coercivity: A is not positive definite "
                   "(the default at k = %d is %g)",
                   settings->cpen, settings->degree, sb_default_cpen(settings->degree));
  if (status != SB_OK)
    return SB_FAIL(status, "cannot confirm that C_pen = %g is coercive: %s", settings->cpen,
                   sb_error_message());
  return SB_OK;
}
