/* A user's block or form, as a part. */
#include "library/stokes.h"

#include "core/solvers/vocabulary.h"

#include <string.h>

typedef struct {
  sb_stokes *owner;
  sb_part_callbacks callbacks;
  sb_part_type type;
  sb_word word;
} own_part;

static sb_index first_not_finite(sb_index n, const double *x) {
  sb_index i = 0;
  while (i < n && isfinite(x[i]))
    i++;
  return i;
}

sb_status sb_check_callback(const char *name, sb_index n, const double *x, const double *y) {
  const sb_index i = first_not_finite(n, y);
  if (i == n || first_not_finite(n, x) < n)
    return SB_OK;
  return SB_FAIL(SB_BREAKDOWN, "%s returned %s at index %d", name,
                 isnan(y[i]) ? "NaN" : "an infinite value", i);
}

static sb_status apply(void *context, const double *x, double *y) {
  const sb_part *part = context;
  const own_part *own = part->recipe->type->context;
  sb_host_resume(&own->owner->host);
  const int status = own->callbacks.apply(part->state, part->own.rows, x, y);
  sb_host_suspend(&own->owner->host);
  return status == 0 ? sb_check_callback(own->type.name, part->own.rows, x, y)
                     : SB_FAIL(SB_LIBRARY_ERROR, "applying %s returned %d", own->type.name, status);
}

static void release(void *context) {
  const sb_part *part = context;
  const own_part *own = part->recipe->type->context;
  sb_host_resume(&own->owner->host);
  own->callbacks.release(part->state);
  sb_host_suspend(&own->owner->host);
}

static sb_status set_up(sb_arena *arena, sb_part *part) {
  const own_part *own = part->recipe->type->context;
  const sb_blocks *blocks = &part->target.system->blocks;
  sb_matrix *matrix = NULL;
  if (!own->callbacks.matrix_free) {
    sb_csr whole;
    SB_ALLOC(arena, matrix, 1);
    if (!part->target.matrix)
      SB_TRY(sb_csr_saddle(arena, &blocks->a, &blocks->b, 0, NULL, &whole));
    *matrix = sb_lend(part->target.matrix ? part->target.matrix : &whole);
  }
  part->state = own->callbacks.context;
  part->own = (sb_operator){part->target.product.rows, apply, part};
  sb_host_resume(&own->owner->host);
  const int status = own->callbacks.setup ? own->callbacks.setup(own->callbacks.context, own->owner,
                                                                 matrix, &part->state)
                                          : 0;
  sb_host_suspend(&own->owner->host);
  if (status != 0)
    return SB_FAIL(SB_LIBRARY_ERROR, "the set-up of %s returned %d", own->type.name, status);
  return own->callbacks.release ? sb_arena_defer(arena, release, part) : SB_OK;
}

static sb_status add_part(sb_stokes *system, const char *name, const sb_part_callbacks *callbacks,
                          sb_role role) {
  own_part *own = NULL;
  if (!system || !name || !callbacks || !callbacks->apply)
    return SB_FAIL(SB_BAD_INPUT, "a part needs a system, a name and a callback that applies it");
  if (!*name ||
      name[strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_")])
    return SB_FAIL(SB_BAD_INPUT, "the name of a part is letters, digits, - and _, not '%.100s'",
                   name);
  if (sb_is_reserved(name))
    return SB_FAIL(SB_BAD_INPUT, "'%s' is the name of a built-in part or solver; choose another",
                   name);
  SB_ALLOC(&system->arena, own, 1);
  *own = (own_part){.owner = system,
                    .callbacks = *callbacks,
                    .word = {.part = &own->type, .older = system->recipes.words}};
  SB_TRY(sb_copy_text(&system->arena, name, &own->word.name));
  own->type = (sb_part_type){.name = own->word.name,
                             .role = role,
                             .setup = set_up,
                             .context = own,
                             .traits = SB_APPROXIMATE |
                                       (role == SB_WHOLE_PRECONDITIONER ? SB_COUPLES_BLOCKS : 0U) |
                                       (callbacks->nonlinear ? SB_NONLINEAR : 0U) |
                                       (callbacks->unsymmetric ? SB_UNSYMMETRIC : 0U) |
                                       (callbacks->matrix_free ? 0U : SB_NEEDS_MATRIX)};
  system->recipes.words = &own->word;
  return SB_OK;
}

int sb_stokes_add_block(sb_stokes *system, const char *name, const sb_part_callbacks *callbacks) {
  return add_part(system, name, callbacks, SB_BLOCK);
}

int sb_stokes_add_form(sb_stokes *system, const char *name, const sb_part_callbacks *callbacks) {
  return add_part(system, name, callbacks, SB_WHOLE_PRECONDITIONER);
}
