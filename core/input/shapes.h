/* The sections [shape.NAME] of a problem file, which stand in place of a geometry file. */
#ifndef SB_CORE_INPUT_SHAPES_H
#define SB_CORE_INPUT_SHAPES_H

#include "core/input/geometry_file.h"
#include "core/input/sections.h"

bool sb_has_shapes(const sb_entry *entries, int count);

/* Fills the builder, and makes each hole a boundary. */
sb_status sb_shapes_read(const sb_user_problem *user, const sb_entry *entries, int count,
                         sb_geometry_file *file);

#endif
