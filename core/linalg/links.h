/* Signed maps from local unknowns to global ones, and the sums of local matrices that they give. */
#ifndef SB_CORE_LINALG_LINKS_H
#define SB_CORE_LINALG_LINKS_H

#include "core/linalg/builder.h"

/* ±(i + 1) stands for ± the global unknown i, and 0 for none. */
typedef sb_index sb_link;

static inline sb_link sb_link_to(sb_index unknown) {
  return unknown + 1;
}

/* −1 for none. */
static inline sb_index sb_link_target(sb_link link) {
  return (link < 0 ? -link : link) - 1;
}

static inline sb_index sb_link_sign(sb_link link) {
  return (link > 0) - (link < 0);
}

static inline double sb_link_value(sb_link link, const double *global) {
  return link ? sb_link_sign(link) * global[sb_link_target(link)] : 0;
}

/* A map of `count` local unknowns. */
typedef struct {
  sb_index count;
  const sb_link *to; /* NULL keeps the numbers */
} sb_links;

static inline sb_link sb_link_at(sb_links links, sb_index local) {
  return links.to ? links.to[local] : sb_link_to(local);
}

void sb_gather(sb_links links, const double *global, double *local);

/* global += its local values */
void sb_scatter(sb_links links, const double *local, double *global);

/* Some maps the other way round: for each global unknown, the local ones that stand for it. */
typedef struct {
  sb_index *start;
  struct {
    int map;
    sb_link local;
  } * at;
} sb_sharers;

sb_status sb_find_sharers(sb_arena *arena, const sb_links *maps, int count, sb_index unknowns,
                          sb_sharers *sharers);

typedef struct {
  sb_csr matrix;
  const sb_link *rows, *columns; /* as in sb_links */
} sb_summand;

/* The sum of the summands, with every entry of their patterns. */
sb_status sb_csr_merge(sb_arena *arena, const sb_summand *summands, int count, sb_index rows,
                       sb_index columns, sb_csr *sum);

#endif
