#include "core/matrix_free/matrix_free.h"

#include "core/linalg/compose.h"

typedef struct {
  const sb_discretization *discretization;
  const sb_csr *interfaces;
  sb_operator *patches;
  double *x, *y; /* of one patch */
} viscous;

static sb_status apply_viscous(void *context, const double *x, double *y) {
  const viscous *v = context;
  sb_zero(v->discretization->n_u, y);
  sb_csr_multiply_add(v->interfaces, 1, x, y);
  for (int p = 0; p < v->discretization->patch_count; p++) {
    sb_gather(v->discretization->patches[p].velocity, x, v->x);
    SB_TRY(sb_apply(&v->patches[p], v->x, v->y));
    sb_scatter(v->discretization->patches[p].velocity, v->y, y);
  }
  return SB_OK;
}

static sb_status patch_forms(sb_arena *arena, const sb_patch *patch, sb_geometry_policy policy,
                             sb_forms *forms) {
  return sb_patch_is_affine(patch) ? sb_affine_forms(arena, patch, forms)
                                   : sb_curved_forms(arena, patch, policy, forms);
}

sb_status sb_domain_forms(sb_arena *arena, const sb_discretization *discretization,
                          const sb_csr *interfaces, sb_geometry_policy policy, sb_forms *forms) {
  const int count = discretization->patch_count;
  viscous *v = NULL;
  sb_diagonal_block *masses = NULL;
  sb_index longest = 0;
  if (sb_is_single(discretization))
    return patch_forms(arena, discretization->patches, policy, forms);
  SB_ALLOC(arena, v, 1);
  *v = (viscous){.discretization = discretization, .interfaces = interfaces};
  SB_ALLOC(arena, v->patches, count);
  SB_ALLOC(arena, masses, 2 * count);
  for (int p = 0; p < count; p++) {
    const sb_patch *patch = &discretization->patches[p];
    sb_forms own;
    SB_TRY(patch_forms(arena, patch, policy, &own));
    v->patches[p] = own.a;
    masses[p] = (sb_diagonal_block){patch->first_pressure, own.q};
    masses[count + p] = (sb_diagonal_block){patch->first_pressure, own.plain_q};
    longest = SB_MAX(longest, patch->space.n_u);
  }
  SB_ALLOC(arena, v->x, longest);
  SB_ALLOC(arena, v->y, longest);
  forms->a = (sb_operator){discretization->n_u, apply_viscous, v};
  SB_TRY(sb_blocks_operator(arena, masses, count, &forms->q));
  return sb_blocks_operator(arena, masses + count, count, &forms->plain_q);
}
