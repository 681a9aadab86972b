#include "core/solvers/part.h"

#include "core/base/guard.h"
#include "core/base/resources.h"

const char *sb_target_name(sb_target_kind kind) {
  static const char *const names[SB_TARGET_COUNT] = {
      "system", "A", "augmented A", "Q", "stream function", "L", "divergence-free A"};
  return names[kind];
}

sb_target sb_system_target(const sb_system *system, sb_target_kind kind) {
  if (kind == SB_WHOLE_SYSTEM)
    return (sb_target){.kind = kind, .system = system, .product = system->saddle};
  const sb_csr *matrix = kind == SB_VISCOUS_MATRIX ? &system->blocks.a : &system->blocks.q;
  return (sb_target){.kind = kind,
                     .system = system,
                     .product = kind == SB_VISCOUS_MATRIX ? system->a : system->q,
                     .matrix = matrix->start ? matrix : NULL,
                     .stencils =
                         kind == SB_VISCOUS_MATRIX ? system->a_stencils : system->q_stencils};
}

static sb_status apply_counted(void *context, const double *x, double *y) {
  SB_TRY(sb_ask_guard());
  sb_part *part = context;
  const double start = sb_seconds();
  const sb_status status = sb_apply(&part->own, x, y);
  part->apply_seconds += sb_seconds() - start;
  part->calls++;
  return status;
}

static bool is_symmetric(const sb_target *target) {
  const bool on_pressure = target->kind == SB_MASS_MATRIX || target->kind == SB_POISSON_MATRIX;
  return on_pressure || target->system->symmetric;
}

static sb_status set_up(sb_arena *arena, sb_part *part) {
  const sb_part_type *type = part->recipe->type;
  if (type->traits & SB_NEEDS_SYMMETRY)
    SB_TRY(sb_require_symmetry(is_symmetric(&part->target), type->name));
  return type->setup(arena, part);
}

sb_status sb_part_build(sb_arena *arena, sb_part *outer, const sb_recipe *recipe,
                        const sb_target *target, sb_part **part) {
  sb_part *p = NULL;
  SB_TRY(sb_ask_guard());
  SB_ALLOC(arena, p, 1);
  *p = (sb_part){
      .recipe = recipe, .target = *target, .inverse = {target->product.rows, apply_counted, p}};
  if (outer) {
    sb_part **last = &outer->first_inside;
    while (*last)
      last = &(*last)->next;
    *last = p;
  }
  const double start = sb_seconds();
  const sb_status status = set_up(arena, p);
  p->setup_seconds = sb_seconds() - start;
  *part = p;
  const bool is_block =
      outer && outer->target.kind == SB_WHOLE_SYSTEM && target->kind != SB_WHOLE_SYSTEM;
  if (status != SB_OK && is_block)
    return SB_FAIL(status, "block %s: %s", sb_target_name(target->kind), sb_error_message());
  return status;
}

sb_status sb_part_inside(sb_arena *arena, sb_part *outer, int argument, const sb_target *target,
                         sb_operator *inverse) {
  sb_part *part = NULL;
  SB_TRY(sb_part_build(arena, outer, outer->recipe->arguments[argument], target, &part));
  *inverse = part->inverse;
  return SB_OK;
}
