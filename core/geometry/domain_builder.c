#include "core/geometry/domain_builder.h"

#include "core/base/classes.h"
#include "core/geometry/cutting.h"
#include "core/geometry/matching.h"
#include "core/geometry/seams.h"

sb_status sb_domain_builder_create(sb_arena *arena, int dim, int count,
                                   sb_domain_builder *builder) {
  *builder = (sb_domain_builder){.dim = dim, .count = count};
  SB_ALLOC(arena, builder->shapes, count);
  SB_ALLOC(arena, builder->interfaces, (size_t)count * dim);
  return SB_OK;
}

sb_domain sb_domain_builder_view(const sb_domain_builder *builder) {
  return (sb_domain){.dim = builder->dim,
                     .count = builder->count,
                     .interface_count = builder->interface_count,
                     .shapes = builder->shapes,
                     .interfaces = builder->interfaces,
                     .gap = builder->gap};
}

void sb_domain_builder_join(sb_domain_builder *builder, const sb_interface *joint) {
  builder->interfaces[builder->interface_count++] = *joint;
  for (int i = 0; i < 2; i++)
    sb_domain_builder_side(builder, joint->face[i])->kind = SB_JOINED;
}

static sb_status number_pieces(sb_arena *arena, const sb_domain_builder *builder, int *pieces) {
  sb_index *parent = NULL;
  SB_TRY(sb_classes_create(arena, builder->count, &parent));
  for (int i = 0; i < builder->interface_count; i++)
    sb_merge_classes(parent, builder->interfaces[i].face[0].patch,
                     builder->interfaces[i].face[1].patch);
  for (int p = 0; p < builder->count; p++) {
    const sb_index first = sb_class_of(parent, p);
    builder->shapes[p].piece = first == p ? (*pieces)++ : builder->shapes[first].piece;
  }
  return SB_OK;
}

/* Cutting can bring out sides that match: the halves of one side, with two others. */
sb_status sb_domain_builder_finish(sb_arena *arena, sb_domain_builder *builder,
                                   sb_warnings *warnings, sb_domain *domain) {
  sb_arena *scratch = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_join_matching_sides(scratch, builder));
  SB_TRY(sb_share_breaks(arena, builder));
  SB_TRY(sb_cut_at_kinks(arena, builder));
  SB_TRY(sb_join_matching_sides(scratch, builder));
  SB_TRY(sb_share_breaks(arena, builder));
  *domain = sb_domain_builder_view(builder);
  SB_TRY(sb_check_seams(scratch, builder, warnings));
  SB_TRY(number_pieces(scratch, builder, &domain->pieces));
  sb_arena_free(scratch);
  return SB_OK;
}
