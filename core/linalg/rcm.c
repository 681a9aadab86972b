#include "core/linalg/rcm.h"

enum { UNSEEN = -1 };

static sb_index degree(const sb_csr *graph, sb_index node) {
  return graph->start[node + 1] - graph->start[node];
}

/* Breadth-first search that queues each node's new neighbours by ascending degree.
 * Returns the number of nodes reached. */
static sb_index search(const sb_csr *graph, sb_index root, sb_index *queue, sb_index *level) {
  sb_index count = 1;
  queue[0] = root;
  level[root] = 0;
  for (sb_index head = 0; head < count; head++) {
    const sb_index node = queue[head];
    const sb_index siblings = count;
    for (sb_index e = graph->start[node]; e < graph->start[node + 1]; e++) {
      const sb_index next = graph->column[e];
      if (level[next] != UNSEEN)
        continue;
      level[next] = level[node] + 1;
      sb_index place = count++;
      for (; place > siblings && degree(graph, queue[place - 1]) > degree(graph, next); place--)
        queue[place] = queue[place - 1];
      queue[place] = next;
    }
  }
  return count;
}

/* George and Liu: move the root to the last level's node of least degree while the search gets
 * deeper. Leaves the last search in `queue` and returns its length. */
static sb_index search_from_periphery(const sb_csr *graph, sb_index root, sb_index *queue,
                                      sb_index *level) {
  for (sb_index previous_depth = -1;;) {
    const sb_index count = search(graph, root, queue, level);
    const sb_index depth = level[queue[count - 1]];
    if (depth <= previous_depth)
      return count;
    previous_depth = depth;
    root = queue[count - 1];
    for (sb_index i = count - 1; i >= 0; i--) {
      if (level[queue[i]] == depth && degree(graph, queue[i]) <= degree(graph, root))
        root = queue[i];
      level[queue[i]] = UNSEEN;
    }
  }
}

sb_status sb_rcm(sb_arena *arena, const sb_csr *matrix, sb_index **position) {
  const sb_index n = matrix->rows;
  sb_index *queue = NULL;
  sb_index *level = NULL;
  SB_ALLOC(arena, queue, n);
  SB_ALLOC(arena, level, n);
  SB_ALLOC(arena, *position, n);
  for (sb_index node = 0; node < n; node++)
    level[node] = UNSEEN;
  sb_index ordered = 0;
  for (sb_index node = 0; node < n; node++)
    if (level[node] == UNSEEN)
      ordered += search_from_periphery(matrix, node, queue + ordered, level);
  for (sb_index i = 0; i < n; i++)
    (*position)[queue[i]] = n - 1 - i;
  return SB_OK;
}
