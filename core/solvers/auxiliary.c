#include "core/solvers/auxiliary.h"

#include "core/linalg/compose.h"
#include "core/linalg/product.h"
#include "core/linalg/sliced.h"
#include "core/linalg/vector.h"
#include "core/operators/complex.h"

sb_status sb_stream_target_create(sb_arena *arena, const sb_system *system, bool with_matrix,
                                  sb_stream_target *stream) {
  const sb_space *space = &system->discretization->space;
  sb_kronecker_sum sum;
  stream->target = (sb_target){.kind = SB_STREAM_MATRIX, .system = system};
  SB_TRY(sb_curl_sum(arena, space, &sum));
  SB_TRY(sb_kronecker_pair(arena, &sum, &stream->curl, &stream->curl_transpose));
  if (!with_matrix) {
    sb_operator a_curl;
    SB_TRY(sb_product_operator(arena, system->a, stream->curl, &a_curl));
    return sb_product_operator(arena, stream->curl_transpose, a_curl, &stream->target.product);
  }
  sb_csr curl;
  sb_csr *matrix = NULL;
  SB_ALLOC(arena, matrix, 1);
  SB_TRY(sb_curl_matrix(arena, space, &curl));
  SB_TRY(sb_csr_sandwich(arena, &curl, &system->blocks.a, matrix));
  stream->target.matrix = matrix;
  return sb_sliced_operator(arena, matrix, &stream->target.product);
}

typedef struct {
  sb_operator on_curls, on_all;
  double share;
  double *work;
} split;

static sb_status apply_split(void *context, const double *x, double *y) {
  const split *s = context;
  SB_TRY(sb_apply(&s->on_curls, x, y));
  SB_TRY(sb_apply(&s->on_all, x, s->work));
  sb_axpby(s->on_all.rows, s->share, s->work, 1, y);
  return SB_OK;
}

sb_status sb_set_up_by_curl(sb_arena *arena, sb_part *part) {
  const sb_system *system = part->target.system;
  const sb_target a = sb_system_target(system, SB_VISCOUS_MATRIX);
  sb_stream_target stream;
  sb_part *inside = NULL;
  split *s = NULL;
  SB_TRY(sb_part_build(arena, part, part->recipe, &a, &inside));
  part->own = inside->inverse;
  if (system->discretization->space.dim == 3)
    return SB_OK;
  SB_ALLOC(arena, s, 1);
  *s = (split){.on_all = inside->inverse, .share = 1 / (1 + part->target.gamma)};
  SB_ALLOC(arena, s->work, system->n_u);
  SB_TRY(sb_stream_target_create(arena, system, part->recipe->traits & SB_NEEDS_MATRIX, &stream));
  SB_TRY(sb_part_build(arena, part, part->recipe, &stream.target, &inside));
  SB_TRY(sb_product_operator(arena, inside->inverse, stream.curl_transpose, &s->on_curls));
  part->own = (sb_operator){system->n_u, apply_split, s};
  return sb_product_operator(arena, stream.curl, s->on_curls, &s->on_curls);
}
