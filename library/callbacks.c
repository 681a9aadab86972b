/* A user's block-diagonal preconditioner, as a solver's name. */
#include "library/stokes.h"

#include "core/solvers/vocabulary.h"

typedef struct {
  sb_stokes *owner;
  sb_callbacks callbacks;
  sb_part_type form_type, block_types[2];
  sb_recipe solver, form, blocks[2];
  sb_word word;
} preconditioner;

static sb_status apply_block(void *context, const double *x, double *y) {
  const sb_part *part = context;
  const preconditioner *p = part->recipe->type->context;
  const bool velocity = part->target.kind == SB_VISCOUS_MATRIX;
  sb_host_resume(&p->owner->host);
  const int status = (velocity ? p->callbacks.velocity
                               : p->callbacks.pressure)(p->callbacks.context, part->own.rows, x, y);
  sb_host_suspend(&p->owner->host);
  const char *name = velocity ? "the velocity callback" : "the pressure callback";
  return status == 0 ? sb_check_callback(name, part->own.rows, x, y)
                     : SB_FAIL(SB_LIBRARY_ERROR, "%s returned %d", name, status);
}

static sb_status set_up_block(sb_arena *arena, sb_part *part) {
  (void)arena;
  part->own = (sb_operator){part->target.product.rows, apply_block, part};
  return SB_OK;
}

static sb_status set_up_form(sb_arena *arena, sb_part *part) {
  const preconditioner *p = part->recipe->type->context;
  sb_host_resume(&p->owner->host);
  const int status = p->callbacks.setup ? p->callbacks.setup(p->callbacks.context, p->owner) : 0;
  sb_host_suspend(&p->owner->host);
  return status == 0 ? sb_part_diagonal.setup(arena, part)
                     : SB_FAIL(SB_LIBRARY_ERROR, "the setup callback returned %d", status);
}

/* The name stands for minres(diagonal(…)), with Cholesky where there is no callback. */
int sb_stokes_add_preconditioner(sb_stokes *system, const char *name,
                                 const sb_callbacks *callbacks) {
  const sb_traits traits = SB_NEEDS_MATRIX | SB_APPROXIMATE;
  if (!system || !name || !*name || !callbacks)
    return SB_FAIL(SB_BAD_INPUT,
                   "sb_stokes_add_preconditioner needs a system, a name and callbacks");
  preconditioner *p = NULL;
  SB_ALLOC(&system->arena, p, 1);
  *p = (preconditioner){.owner = system,
                        .callbacks = *callbacks,
                        .form_type = sb_part_diagonal,
                        .word = {.recipe = &p->solver, .older = system->recipes.words}};
  SB_TRY(sb_copy_text(&system->arena, name, &p->word.name));
  p->form_type.setup = set_up_form;
  p->form_type.context = p;
  for (int i = 0; i < 2; i++) {
    p->block_types[i] = (sb_part_type){.name = p->word.name,
                                       .role = SB_BLOCK,
                                       .traits = traits,
                                       .setup = set_up_block,
                                       .context = p};
    const sb_part_type *type =
        (i ? callbacks->pressure : callbacks->velocity) ? &p->block_types[i] : &sb_part_cholesky;
    p->blocks[i] = (sb_recipe){.type = type, .traits = type->traits};
  }
  p->form = (sb_recipe){
      .type = &p->form_type, .arguments = {&p->blocks[0], &p->blocks[1]}, .traits = traits};
  p->solver = (sb_recipe){.type = &sb_part_minres, .arguments = {&p->form}, .traits = traits};
  system->recipes.words = &p->word;
  return SB_OK;
}
