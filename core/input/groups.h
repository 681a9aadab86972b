/* The sides that a name or a number of a problem file means in its geometry file. */
#ifndef SB_CORE_INPUT_GROUPS_H
#define SB_CORE_INPUT_GROUPS_H

#include "core/input/geometry_file.h"

/* For each patch of the file, a bit for each side. */
typedef struct {
  unsigned *bits; /* NULL if the name means nothing */
} sb_side_set;

/* 0 if the name is no number. */
int sb_boundary_number(const char *name);

/* A number counts the file's boundaries, or with one patch its sides. That gets a warning if the
 * file gives the number to other sides. A name is matched in any letter case. */
sb_status sb_sides_named(const sb_geometry_file *file, int patches, const char *name,
                         sb_side_set *set);

static inline bool sb_side_set_has(sb_side_set set, const sb_shape *shape, int side) {
  return set.bits && (set.bits[shape->origin] >> (unsigned)side & 1U);
}

/* "boundary.1 to boundary.3 and boundary.lid", or nothing if the file has none. */
void sb_list_boundaries(const sb_geometry_file *file, int patches, char *text, size_t size);

#endif
