#include "core/stencils/layout.h"

#include "core/base/loops.h"
#include "core/base/simd.h"
#include "core/discretization/edges.h"

#include <string.h>

/* Puts a grid at the end of a local vector of this length, which grows. */
static void place_grid(sb_grid *grid, int64_t *length) {
  sb_index count = 1;
  sb_index gap = (sb_index)2 * SB_CACHE_LINE;
  for (int d = 0; d < SB_MAX_DIM; d++) {
    gap += count * grid->space->axis[d].basis[SB_HIGH].degree;
    count *= grid->size[d];
  }
  gap = SB_ROUND_TO_CACHE_LINES(gap);
  grid->first = (sb_index)(*length + gap);
  grid->stride = SB_ROUND_TO_CACHE_LINES(count) + gap;
  *length += gap + (int64_t)grid->fields * grid->stride;
}

static void link_fields(const sb_patch *patch, sb_unknowns unknowns, const sb_grid *grid,
                        sb_link *links) {
  const bool velocity = unknowns == SB_ON_VELOCITY;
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

static sb_status link_nodes(sb_arena *arena, sb_layout *layout, sb_link *links) {
  const sb_discretization *d = layout->discretization;
  sb_arena *scratch = NULL;
  sb_nodes nodes;
  SB_TRY(sb_arena_child(arena, &scratch));
  if (layout->unknowns == SB_ON_EDGES)
    SB_TRY(sb_edges_create(scratch, d, &nodes));
  else if (layout->unknowns == SB_ON_STREAM)
    SB_TRY(sb_stream_nodes_create(scratch, d, &nodes));
  else
    SB_TRY(sb_scalar_nodes_create(scratch, d, &nodes));
  layout->rows = nodes.count;
  for (int p = 0; p < d->patch_count; p++) {
    const sb_grid *grid = &layout->grids[p];
    const size_t box = (size_t)(nodes.patches[p].count / grid->fields);
    for (int f = 0; f < grid->fields; f++)
      memcpy(links + grid->first + (size_t)f * grid->stride, nodes.patches[p].to + f * box,
             box * sizeof *links);
  }
  sb_arena_free(scratch);
  return SB_OK;
}

static sb_status link_unknowns(sb_arena *arena, sb_layout *layout, sb_link *links) {
  const sb_discretization *d = layout->discretization;
  if (layout->unknowns != SB_ON_VELOCITY && layout->unknowns != SB_ON_PRESSURE)
    return link_nodes(arena, layout, links);
  layout->rows = layout->unknowns == SB_ON_VELOCITY ? d->n_u : d->n_p;
  for (int p = 0; p < d->patch_count; p++)
    link_fields(&d->patches[p], layout->unknowns, &layout->grids[p], links);
  return SB_OK;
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
  sb_link *links = NULL;
  int64_t length = 0;
  *layout = (sb_layout){.discretization = d, .unknowns = unknowns};
  SB_ALLOC(arena, layout->grids, d->patch_count);
  for (int p = 0; p < d->patch_count; p++) {
    layout->grids[p] = sb_grid_of(&d->patches[p].space, unknowns);
    place_grid(&layout->grids[p], &length);
  }
  if (length >= SB_INDEX_MAX)
    return SB_FAIL(SB_TOO_LARGE, "%.3g grid points are too many for the 32-bit index type",
                   (double)length);
  SB_ALLOC(arena, links, length);
  SB_TRY(link_unknowns(arena, layout, links));
  layout->links = (sb_links){(sb_index)length, links};
  SB_TRY(sb_find_sharers(arena, &layout->links, 1, layout->rows, &layout->sharers));
  layout->stretch_count = list_stretches(layout);
  SB_ALLOC(arena, layout->stretches, layout->stretch_count);
  (void)list_stretches(layout);
  return SB_OK;
}

/* By bisection. */
static int patch_of_place(const sb_layout *layout, sb_index place) {
  int low = 0;
  int high = layout->discretization->patch_count;
  while (high - low > 1) {
    const int middle = (low + high) / 2;
    if (place < layout->grids[middle].first)
      high = middle;
    else
      low = middle;
  }
  return low;
}

sb_grid_point sb_layout_point(const sb_layout *layout, sb_index sharer) {
  const sb_link local = layout->sharers.at[sharer].local;
  const int patch = patch_of_place(layout, sb_link_target(local));
  const sb_grid *grid = &layout->grids[patch];
  const sb_index place = sb_link_target(local) - grid->first;
  sb_grid_point point = {
      .patch = patch, .field = place / grid->stride, .sign = sb_link_sign(local)};
  sb_index rest = place % grid->stride;
  for (int d = 0; d < SB_MAX_DIM; d++) {
    point.index[d] = rest % grid->size[d];
    rest /= grid->size[d];
  }
  return point;
}

static void spread_stretch(const sb_sharers *sharers, sb_stretch s, const double *global,
                           double *local) {
  if (s.length > 0) {
    memcpy(local + s.local, global + s.global, s.length * sizeof *local);
    return;
  }
  for (sb_index i = sharers->start[s.global]; i < sharers->start[s.global + 1]; i++)
    local[sb_link_target(sharers->at[i].local)] =
        sb_link_sign(sharers->at[i].local) * global[s.global];
}

static void collect_stretch(const sb_sharers *sharers, sb_stretch s, const double *local,
                            double *global) {
  if (s.length > 0) {
    memcpy(global + s.global, local + s.local, s.length * sizeof *local);
    return;
  }
  global[s.global] = 0;
  for (sb_index i = sharers->start[s.global]; i < sharers->start[s.global + 1]; i++)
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
