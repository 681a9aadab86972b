#include "core/matrix_free/matrix_free.h"

#include "core/linalg/compose.h"

typedef struct {
  const sb_discretization *discretization;
  const sb_csr *interfaces;
  sb_operator *patches;
  double *x, *y; /* of one patch */
} patch_sum;

static sb_status apply(void *context, const double *x, double *y) {
  const patch_sum *sum = context;
  const sb_discretization *d = sum->discretization;
  sb_zero(d->n_u, y);
  if (sum->interfaces)
    sb_csr_multiply_add(sum->interfaces, 1, x, y);
  for (int p = 0; p < d->patch_count; p++) {
    sb_gather(d->patches[p].velocity, x, sum->x);
    SB_TRY(sb_apply(&sum->patches[p], sum->x, sum->y));
    sb_scatter(d->patches[p].velocity, sum->y, y);
  }
  return SB_OK;
}

static sb_status patch_operator(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                                sb_geometry_policy policy, sb_operator *product) {
  return sb_patch_is_affine(patch) && !sb_uses_wind(form)
             ? sb_affine_operator(arena, patch, form, product)
             : sb_pointwise_operator(arena, patch, &patch->space, form, policy, product);
}

sb_status sb_velocity_operator(sb_arena *arena, const sb_discretization *discretization,
                               const sb_weak_form *form, const sb_csr *interfaces,
                               sb_geometry_policy policy, sb_operator *product) {
  patch_sum *sum = NULL;
  sb_index longest = 0;
  if (sb_is_single(discretization))
    return patch_operator(arena, discretization->patches, form, policy, product);
  SB_ALLOC(arena, sum, 1);
  *sum = (patch_sum){.discretization = discretization, .interfaces = interfaces};
  SB_ALLOC(arena, sum->patches, discretization->patch_count);
  for (int p = 0; p < discretization->patch_count; p++) {
    const sb_patch *patch = &discretization->patches[p];
    SB_TRY(patch_operator(arena, patch, form, policy, &sum->patches[p]));
    longest = SB_MAX(longest, patch->space.n_u);
  }
  SB_ALLOC(arena, sum->x, longest);
  SB_ALLOC(arena, sum->y, longest);
  *product = (sb_operator){discretization->n_u, apply, sum};
  return SB_OK;
}

sb_status sb_pressure_operator(sb_arena *arena, const sb_discretization *discretization,
                               const sb_weak_form *form, sb_operator *product) {
  sb_diagonal_block *blocks = NULL;
  SB_ALLOC(arena, blocks, discretization->patch_count);
  for (int p = 0; p < discretization->patch_count; p++) {
    blocks[p].first = discretization->patches[p].first_pressure;
    SB_TRY(sb_affine_operator(arena, &discretization->patches[p], form, &blocks[p].op));
  }
  return sb_blocks_operator(arena, blocks, discretization->patch_count, product);
}
