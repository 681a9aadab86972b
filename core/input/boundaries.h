/* Which of a problem file's sections governs which side. */
#ifndef SB_CORE_INPUT_BOUNDARIES_H
#define SB_CORE_INPUT_BOUNDARIES_H

#include "core/input/entries.h"
#include "core/input/geometry_file.h"
#include "core/input/user_problem.h"

/* Finishes the geometry as the problem's domain, and gives each outer side its kind and its data.
 * `body` is the entry that names the body, or NULL. */
sb_status sb_place_boundaries(sb_user_problem *user, sb_geometry_file *geometry,
                              const sb_entry *body);

#endif
