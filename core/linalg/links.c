#include "core/linalg/links.h"

#include "core/base/loops.h"

void sb_gather(sb_links links, const double *global, double *local) {
  SB_SHARE_IF(
      links.count > SB_THREADED_LENGTH, for (sb_index i = 0; i < links.count; i++) {
        local[i] = sb_link_value(sb_link_at(links, i), global);
      });
}

void sb_scatter(sb_links links, const double *local, double *global) {
  for (sb_index i = 0; i < links.count; i++) {
    const sb_link link = sb_link_at(links, i);
    if (link)
      global[sb_link_target(link)] += link > 0 ? local[i] : -local[i];
  }
}

sb_status sb_find_sharers(sb_arena *arena, const sb_links *maps, int count, sb_index unknowns,
                          sb_sharers *sharers) {
  SB_ALLOC(arena, sharers->start, (size_t)unknowns + 1);
  for (int m = 0; m < count; m++)
    for (sb_index i = 0; i < maps[m].count; i++)
      if (sb_link_at(maps[m], i))
        sharers->start[sb_link_target(sb_link_at(maps[m], i))]++;
  for (sb_index i = 0; i < unknowns; i++)
    sharers->start[i + 1] += sharers->start[i];
  /* Each start now marks its list's end, and moves down as the list fills from the back. */
  SB_ALLOC(arena, sharers->at, sharers->start[unknowns]);
  for (int m = count - 1; m >= 0; m--)
    for (sb_index i = maps[m].count - 1; i >= 0; i--) {
      const sb_link link = sb_link_at(maps[m], i);
      if (!link)
        continue;
      const sb_index place = --sharers->start[sb_link_target(link)];
      sharers->at[place].map = m;
      sharers->at[place].local = sb_link_sign(link) * sb_link_to(i);
    }
  return SB_OK;
}

typedef struct {
  const sb_summand *summands;
  sb_sharers sharers;
} merger;

static void merge_row(const void *context, sb_index number, const sb_row *row) {
  const merger *m = context;
  const sb_row own = *row;
  for (sb_index s = m->sharers.start[number]; s < m->sharers.start[number + 1]; s++) {
    const sb_summand summand = m->summands[m->sharers.at[s].map];
    const sb_link local = m->sharers.at[s].local;
    const sb_index *start = summand.matrix.start + sb_link_target(local);
    for (sb_index e = start[0]; e < start[1]; e++) {
      const sb_link link = sb_link_at((sb_links){.to = summand.columns}, summand.matrix.column[e]);
      if (link)
        sb_row_add(&own, sb_link_target(link),
                   (link > 0) == (local > 0) ? summand.matrix.value[e] : -summand.matrix.value[e]);
    }
  }
}

sb_status sb_csr_merge(sb_arena *arena, const sb_summand *summands, int count, sb_index rows,
                       sb_index columns, sb_csr *sum) {
  sb_arena *scratch = NULL;
  sb_links *maps = NULL;
  merger m = {.summands = summands};
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, maps, count);
  for (int i = 0; i < count; i++)
    maps[i] = (sb_links){summands[i].matrix.rows, summands[i].rows};
  SB_TRY(sb_find_sharers(scratch, maps, count, rows, &m.sharers));
  SB_TRY(sb_csr_build(arena, rows, columns, merge_row, &m, sum));
  sb_arena_free(scratch);
  return SB_OK;
}
