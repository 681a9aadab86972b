#include "core/input/boundaries.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_DIGITS = 6 };

int sb_boundary_number(const char *name) {
  return strlen(name) <= MOST_DIGITS && !name[strspn(name, "0123456789")]
             ? (int)strtol(name, NULL, 10)
             : 0;
}

#define FAIL_IN(user, section, ...) SB_FAIL_AT(&(user)->source, (section)->heading - 1, __VA_ARGS__)

static sb_status check_section(const sb_user_problem *user, const sb_geometry_file *geometry,
                               const sb_section *section) {
  if (section->kind == SB_SLIP && !sb_section_is_zero(section))
    return FAIL_IN(user, section, "%s", "a slip side takes no velocity and no traction");
  if (section == &user->rest || section->component[SB_WHERE_KEY] ||
      (section->number >= 1 && section->number <= geometry->boundaries))
    return SB_OK;
  if (!geometry->boundaries)
    return FAIL_IN(user, section,
                   "[boundary.%.40s] needs a line `where = ...`, since the geometry file numbers "
                   "no boundaries",
                   section->name);
  return FAIL_IN(user, section,
                 "unknown section [boundary.%.40s]; the geometry has boundary.1 to boundary.%d, "
                 "and any other name needs a line `where = ...`",
                 section->name, geometry->boundaries);
}

static bool selects(const sb_user_problem *user, const sb_section *section, const sb_shape *shape,
                    int side) {
  if (!section->component[SB_WHERE_KEY])
    return shape->sides[side].boundary == section->number;
  const sb_side_point middle = sb_point_on_side(&shape->map, side, (const double[]){0.5, 0.5});
  return fabs(sb_expression_value(section->component[SB_WHERE_KEY], middle.x, user->nu)) > 0;
}

static void give(const sb_section *section, sb_side *side) {
  side->kind = section->kind;
  side->name = section->name;
  side->data = section;
  side->has_data = !sb_section_is_zero(section);
}

static sb_status claim_sides(const sb_user_problem *user, const sb_draft *draft,
                             const sb_section *section) {
  bool any = false;
  for (int p = 0; p < draft->count; p++)
    for (int s = 0; s < 2 * draft->dim; s++) {
      sb_side *side = &draft->shapes[p].sides[s];
      if (side->kind == SB_JOINED || !selects(user, section, &draft->shapes[p], s))
        continue;
      if (side->data)
        return FAIL_IN(
            user, section, "%s is claimed twice, by [boundary.%.40s] and by [boundary.%.40s]",
            sb_name_face(&user->problem.domain, (sb_face){p, s}).text, side->name, section->name);
      give(section, side);
      any = true;
    }
  if (any)
    return SB_OK;
  return section->component[SB_WHERE_KEY]
             ? SB_FAIL_AT(&user->source, section->line[SB_WHERE_KEY],
                          "this `where` of [boundary.%.40s] selects nothing: it holds at the "
                          "midpoint of no outer side",
                          section->name)
             : FAIL_IN(user, section, "boundary %d has no outer side", section->number);
}

static sb_status mark_body(const sb_user_problem *user, const sb_draft *draft,
                           const sb_entry *body) {
  bool has_section = false;
  bool any = false;
  for (int i = 0; i < user->boundary_count; i++)
    has_section = has_section || strcasecmp(user->boundaries[i].name, body->value) == 0;
  for (int p = 0; p < draft->count; p++)
    for (sb_side *side = draft->shapes[p].sides;
         side < draft->shapes[p].sides + 2 * (size_t)draft->dim; side++) {
      side->on_body =
          side->kind != SB_JOINED &&
          (has_section ? side->name && strcasecmp(side->name, body->value) == 0
                       : side->boundary && side->boundary == sb_boundary_number(body->value));
      any = any || side->on_body;
    }
  return any ? SB_OK
             : SB_FAIL_AT(&user->source, body->line,
                          "the body '%.40s' is neither the name of a [boundary.NAME] nor the "
                          "number of an outer boundary",
                          body->value);
}

/* A side that is named by its number stays apart from one that it meets. */
static void name_numbered_sides(const sb_user_problem *user, const sb_draft *draft,
                                const sb_section *section) {
  for (int p = 0; p < draft->count && !section->component[SB_WHERE_KEY]; p++)
    for (int s = 0; s < 2 * draft->dim; s++)
      if (selects(user, section, &draft->shapes[p], s))
        draft->shapes[p].sides[s].name = section->name;
}

sb_status sb_place_boundaries(sb_user_problem *user, sb_geometry_file *geometry,
                              const sb_entry *body) {
  sb_draft *draft = &geometry->draft;
  SB_TRY(check_section(user, geometry, &user->rest));
  for (int i = 0; i < user->boundary_count; i++) {
    SB_TRY(check_section(user, geometry, &user->boundaries[i]));
    name_numbered_sides(user, draft, &user->boundaries[i]);
  }
  const sb_status status =
      sb_draft_finish(geometry->arena, draft, geometry->warnings, &user->problem.domain);
  if (status != SB_OK)
    return SB_FAIL(status, "%s: %s", geometry->source->path, sb_error_message());
  for (int i = 0; i < user->boundary_count; i++)
    SB_TRY(claim_sides(user, draft, &user->boundaries[i]));
  for (int p = 0; p < draft->count; p++)
    for (sb_side *side = draft->shapes[p].sides;
         side < draft->shapes[p].sides + 2 * (size_t)draft->dim; side++)
      if (side->kind != SB_JOINED && !side->data)
        give(&user->rest, side);
  return body ? mark_body(user, draft, body) : SB_OK;
}
