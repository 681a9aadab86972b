#include "core/solvers/auxiliary.h"

#include "core/discretization/de_rham.h"
#include "core/discretization/nodes.h"
#include "core/linalg/compose.h"
#include "core/linalg/sliced.h"
#include "core/linalg/vector.h"
#include "core/stencils/grid_matrix.h"

static sb_status create_curl(sb_arena *arena, const sb_discretization *discretization,
                             sb_stream_target *stream) {
  sb_kronecker_sum sum;
  sb_csr curl;
  if (sb_is_box(discretization)) {
    SB_TRY(sb_curl_sum(arena, &discretization->patches->space, &sum));
    return sb_kronecker_pair(arena, &sum, &stream->curl, &stream->curl_transpose);
  }
  SB_TRY(sb_curl_matrix(arena, discretization, &curl));
  return sb_sliced_pair(arena, &curl, &stream->curl, &stream->curl_transpose);
}

sb_status sb_stream_target_create(sb_arena *arena, const sb_system *system, sb_traits traits,
                                  sb_stream_target *stream) {
  stream->target = (sb_target){.kind = SB_STREAM_MATRIX, .system = system};
  SB_TRY(create_curl(arena, system->discretization, stream));
  if (!(traits & (SB_NEEDS_MATRIX | SB_USES_STENCILS))) {
    sb_operator a_curl;
    SB_TRY(sb_product_operator(arena, system->a, stream->curl, &a_curl));
    return sb_product_operator(arena, stream->curl_transpose, a_curl, &stream->target.product);
  }
  sb_arena *scratch = NULL;
  sb_grid_matrix *stencils = NULL;
  sb_csr *matrix = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  sb_arena *home = traits & SB_USES_STENCILS ? arena : scratch;
  SB_ALLOC(home, stencils, 1);
  const sb_weak_form form = sb_form_on(SB_ON_STREAM, system->discretization->momentum);
  SB_TRY(sb_assemble_stencils(home, system->discretization, &form, sb_known_interfaces(system),
                              stencils));
  if (traits & SB_USES_STENCILS) {
    stream->target.stencils = stencils;
    stream->target.product = sb_grid_operator(stencils);
  }
  if (!(traits & SB_NEEDS_MATRIX))
    return SB_OK;
  SB_ALLOC(arena, matrix, 1);
  SB_TRY(sb_grid_rows(arena, stencils, NULL, stencils->layout.rows, matrix));
  sb_arena_free(scratch);
  stream->target.matrix = matrix;
  return sb_sliced_operator(arena, matrix, &stream->target.product);
}

sb_status sb_set_up_by_curl(sb_arena *arena, sb_part *part) {
  const sb_system *system = part->target.system;
  const sb_target a = sb_system_target(system, SB_VISCOUS_MATRIX);
  sb_stream_target stream;
  sb_part *inside = NULL;
  sb_operator on_all;
  sb_operator on_curls;
  SB_TRY(sb_part_build(arena, part, part->recipe, &a, &inside));
  part->own = inside->inverse;
  if (system->discretization->dim == 3)
    return SB_OK;
  SB_TRY(sb_scaled_operator(arena, 1 / (1 + part->target.gamma), inside->inverse, &on_all));
  SB_TRY(sb_stream_target_create(arena, system, part->recipe->traits, &stream));
  SB_TRY(sb_part_build(arena, part, part->recipe, &stream.target, &inside));
  SB_TRY(sb_product_operator(arena, inside->inverse, stream.curl_transpose, &on_curls));
  SB_TRY(sb_product_operator(arena, stream.curl, on_curls, &on_curls));
  return sb_sum_operator(arena, on_curls, on_all, &part->own);
}
