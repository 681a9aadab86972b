#include "core/geometry/draft.h"

#include "core/base/classes.h"
#include "core/geometry/cutting.h"
#include "core/geometry/matching.h"
#include "core/geometry/seams.h"

sb_status sb_draft_create(sb_arena *arena, int dim, int count, sb_draft *draft) {
  *draft = (sb_draft){.dim = dim, .count = count};
  SB_ALLOC(arena, draft->shapes, count);
  SB_ALLOC(arena, draft->interfaces, (size_t)count * dim);
  return SB_OK;
}

sb_domain sb_draft_view(const sb_draft *draft) {
  return (sb_domain){.dim = draft->dim,
                     .count = draft->count,
                     .interface_count = draft->interface_count,
                     .shapes = draft->shapes,
                     .interfaces = draft->interfaces,
                     .gap = draft->gap};
}

void sb_draft_join(sb_draft *draft, const sb_interface *joint) {
  draft->interfaces[draft->interface_count++] = *joint;
  for (int i = 0; i < 2; i++)
    sb_draft_side(draft, joint->face[i])->kind = SB_JOINED;
}

static sb_status number_pieces(sb_arena *arena, const sb_draft *draft, int *pieces) {
  sb_index *parent = NULL;
  SB_TRY(sb_classes_create(arena, draft->count, &parent));
  for (int i = 0; i < draft->interface_count; i++)
    sb_merge_classes(parent, draft->interfaces[i].face[0].patch,
                     draft->interfaces[i].face[1].patch);
  for (int p = 0; p < draft->count; p++) {
    const sb_index first = sb_class_of(parent, p);
    draft->shapes[p].piece = first == p ? (*pieces)++ : draft->shapes[first].piece;
  }
  return SB_OK;
}

/* Cutting can bring out sides that match: the halves of one side, with two others. */
sb_status sb_draft_finish(sb_arena *arena, sb_draft *draft, sb_warnings *warnings,
                          sb_domain *domain) {
  sb_arena *scratch = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_join_matching_sides(scratch, draft));
  SB_TRY(sb_share_breaks(arena, draft));
  SB_TRY(sb_cut_at_kinks(arena, draft));
  SB_TRY(sb_join_matching_sides(scratch, draft));
  SB_TRY(sb_share_breaks(arena, draft));
  *domain = sb_draft_view(draft);
  SB_TRY(sb_check_seams(scratch, draft, warnings));
  SB_TRY(number_pieces(scratch, draft, &domain->pieces));
  sb_arena_free(scratch);
  return SB_OK;
}
