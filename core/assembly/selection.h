/* The rows that are wanted of the global blocks, and the parts of the patches that give them. A
 * rank of a parallel run wants only its own. */
#ifndef SB_CORE_ASSEMBLY_SELECTION_H
#define SB_CORE_ASSEMBLY_SELECTION_H

#include "core/discretization/discretization.h"

typedef enum { SB_VELOCITIES, SB_PRESSURES, SB_UNKNOWN_KINDS } sb_unknown_kind;

/* New numbers for the velocities and for the pressures, or NULL, and the range of each that is
 * wanted. It is fast if the rows fill a box in each patch. */
typedef struct {
  const sb_index *number[SB_UNKNOWN_KINDS];
  sb_range own[SB_UNKNOWN_KINDS];
} sb_selection;

static inline sb_selection sb_select_all(const sb_discretization *discretization) {
  return (sb_selection){.own = {{0, discretization->n_u}, {0, discretization->n_p}}};
}

static inline sb_index sb_selected_count(const sb_selection *selection, sb_unknown_kind kind) {
  return selection->own[kind].end - selection->own[kind].begin;
}

/* From a link to a global unknown to its column, and from that to its row or 0. */
sb_link sb_selected_column(const sb_selection *selection, sb_unknown_kind kind, sb_link link);
sb_link sb_selected_row(const sb_selection *selection, sb_unknown_kind kind, sb_link column);

/* A box of one patch's functions, with the elements that they live on. */
typedef struct {
  const sb_patch *patch;
  sb_region region;
  sb_space space, rows; /* the functions of the region, and those of the box */
  /* For the velocities and the pressures. */
  sb_link *column_links[SB_UNKNOWN_KINDS], *row_links[SB_UNKNOWN_KINDS];
} sb_portion;

typedef struct {
  int count;
  sb_portion *at;
} sb_portions;

/* Each wanted row of each patch is in exactly one of them. With all rows they are the patches. */
sb_status sb_find_portions(sb_arena *arena, const sb_discretization *discretization,
                           const sb_selection *selection, sb_portions *portions);

#endif
