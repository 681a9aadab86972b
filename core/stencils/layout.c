#include "core/stencils/layout.h"

#include "core/base/loops.h"
#include "core/base/simd.h"
#include "core/discretization/nodes.h"

#include <string.h>

static sb_patch_grid grid_for(const sb_patch *patch, sb_unknowns unknowns, int64_t *length) {
  const sb_space *space = &patch->space;
  sb_patch_grid grid = {.patch = patch, .fields = unknowns == SB_ON_VELOCITY ? space->dim : 1};
  sb_index count = 1;
  sb_index gap = (sb_index)2 * SB_CACHE_LINE;
  for (int d = 0; d < SB_MAX_DIM; d++) {
    for (int f = 0; f < grid.fields; f++)
      grid.basis[f][d] =
          unknowns == SB_ON_STREAM || (unknowns == SB_ON_VELOCITY && d == f) ? SB_HIGH : SB_LOW;
    gap += count * space->axis[d].basis[SB_HIGH].degree;
    count *= grid.size[d] = space->axis[d].basis[SB_HIGH].count;
  }
  gap = SB_ROUND_TO_CACHE_LINES(gap);
  grid.first = (sb_index)(*length + gap);
  grid.stride = SB_ROUND_TO_CACHE_LINES(count) + gap;
  *length += gap + (int64_t)grid.fields * grid.stride;
  return grid;
}

static void link_fields(const sb_layout *layout, const sb_patch_grid *grid, sb_link *links) {
  const sb_patch *patch = grid->patch;
  const bool velocity = layout->unknowns == SB_ON_VELOCITY;
  for (int f = 0; f < grid->fields; f++) {
    const sb_field *field = velocity ? &patch->space.velocity[f] : &patch->space.pressure;
    for (sb_index i = 0; i < field->count; i++) {
      sb_index index[SB_MAX_DIM];
      sb_field_index(field, i, index);
      links[sb_grid_place(grid, f, index)] = velocity
                                                 ? sb_link_at(patch->velocity, field->offset + i)
                                                 : sb_link_to(patch->first_pressure + i);
    }
  }
}

/* Counts the stretches, and stores them if there is room yet. */
static sb_index list_stretches(const sb_layout *layout) {
  const sb_index *start = layout->sharers.start;
  sb_stretch last = {0};
  sb_index count = 0;
  for (sb_index i = 0; i < layout->rows; i++) {
    const sb_link link = layout->sharers.at[start[i]].local;
    const bool plain = start[i + 1] == start[i] + 1 && link > 0;
    if (plain && last.length > 0 && sb_link_target(link) == last.local + last.length)
      last.length++;
    else {
      last = (sb_stretch){i, sb_link_target(link), plain};
      count++;
    }
    if (layout->stretches)
      layout->stretches[count - 1] = last;
  }
  return count;
}

sb_status sb_layout_create(sb_arena *arena, const sb_discretization *discretization,
                           sb_unknowns unknowns, sb_layout *layout) {
  const sb_discretization *d = discretization;
  sb_stream_nodes nodes = {0};
  sb_link *links = NULL;
  int64_t length = 0;
  if (unknowns == SB_ON_STREAM)
    SB_TRY(sb_stream_nodes_create(arena, d, &nodes));
  *layout = (sb_layout){.discretization = d,
                        .unknowns = unknowns,
                        .rows = unknowns == SB_ON_STREAM     ? nodes.count
                                : unknowns == SB_ON_VELOCITY ? d->n_u
                                                             : d->n_p};
  SB_ALLOC(arena, layout->grids, d->patch_count);
  for (int p = 0; p < d->patch_count; p++)
    layout->grids[p] = grid_for(&d->patches[p], unknowns, &length);
  if (length >= SB_INDEX_MAX)
    return SB_FAIL(SB_TOO_LARGE, "%.3g grid points are too many for the 32-bit index type",
                   (double)length);
  SB_ALLOC(arena, links, length);
  for (int p = 0; p < d->patch_count; p++) {
    if (!nodes.patches)
      link_fields(layout, &layout->grids[p], links);
    for (sb_index i = 0; nodes.patches && i < nodes.patches[p].count; i++)
      links[layout->grids[p].first + i] = nodes.patches[p].to[i];
  }
  layout->links = (sb_links){(sb_index)length, links};
  SB_TRY(sb_find_sharers(arena, &layout->links, 1, layout->rows, &layout->sharers));
  layout->stretch_count = list_stretches(layout);
  SB_ALLOC(arena, layout->stretches, layout->stretch_count);
  (void)list_stretches(layout);
  return SB_OK;
}

sb_grid_point sb_layout_point(const sb_layout *layout, sb_index sharer) {
  const sb_link local = layout->sharers.at[sharer].local;
  sb_grid_point point = {.sign = sb_link_sign(local)};
  sb_index place = sb_link_target(local);
  for (int end = layout->discretization->patch_count; end - point.patch > 1;) {
    const int middle = (point.patch + end) / 2;
    *(place < layout->grids[middle].first ? &end : &point.patch) = middle;
  }
  const sb_patch_grid *grid = &layout->grids[point.patch];
  point.field = (place - grid->first) / grid->stride;
  place = (place - grid->first) % grid->stride;
  for (int d = 0; d < SB_MAX_DIM; place /= grid->size[d++])
    point.index[d] = place % grid->size[d];
  return point;
}

static void spread_stretch(const sb_sharers *sharers, sb_stretch s, const double *global,
                           double *local) {
  memcpy(local + s.local, global + s.global, s.length * sizeof *local);
  for (sb_index i = sharers->start[s.global]; s.length == 0 && i < sharers->start[s.global + 1];
       i++)
    local[sb_link_target(sharers->at[i].local)] =
        sb_link_sign(sharers->at[i].local) * global[s.global];
}

static void collect_stretch(const sb_sharers *sharers, sb_stretch s, const double *local,
                            double *global) {
  global[s.global] = 0;
  memcpy(global + s.global, local + s.local, s.length * sizeof *local);
  for (sb_index i = sharers->start[s.global]; s.length == 0 && i < sharers->start[s.global + 1];
       i++)
    global[s.global] += sb_link_value(sharers->at[i].local, local);
}

void sb_layout_spread(const sb_layout *layout, const double *global, double *local) {
  SB_SHARE_IF(
      layout->rows > SB_THREADED_LENGTH, for (sb_index i = 0; i < layout->stretch_count; i++) {
        spread_stretch(&layout->sharers, layout->stretches[i], global, local);
      });
}

void sb_layout_collect(const sb_layout *layout, const double *local, double *global) {
  SB_SHARE_IF(
      layout->rows > SB_THREADED_LENGTH, for (sb_index i = 0; i < layout->stretch_count; i++) {
        collect_stretch(&layout->sharers, layout->stretches[i], local, global);
      });
}
