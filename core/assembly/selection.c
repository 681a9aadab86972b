#include "core/assembly/selection.h"

#include "core/discretization/numbering.h"

/* A patch's rows come in parts: its own, and those of each side that follows another. A rank that
 * has the one seldom has the others near it. */
enum { OWN_PART = SB_MAX_SIDES, PARTS };

sb_link sb_selected_column(const sb_selection *selection, sb_unknown_kind kind, sb_link link) {
  const sb_index *number = selection->number[kind];
  return number && link ? sb_link_sign(link) * sb_link_to(number[sb_link_target(link)]) : link;
}

sb_link sb_selected_row(const sb_selection *selection, sb_unknown_kind kind, sb_link column) {
  const sb_range own = selection->own[kind];
  const sb_index unknown = sb_link_target(column);
  return unknown >= own.begin && unknown < own.end
             ? sb_link_sign(column) * sb_link_to(unknown - own.begin)
             : 0;
}

/* A function of a patch, in the selection's numbers. */
typedef struct {
  sb_unknown_kind kind;
  sb_link row, column;
  int part;
} placement;

static placement locate(const sb_selection *selection, const sb_patch *patch, int f,
                        const sb_index index[SB_MAX_DIM]) {
  placement p = {.kind = f < patch->space.dim ? SB_VELOCITIES : SB_PRESSURES, .part = OWN_PART};
  const sb_link link =
      p.kind == SB_VELOCITIES
          ? sb_velocity_link(patch, f, index)
          : sb_link_to(patch->first_pressure + sb_field_unknown(&patch->space.pressure, index));
  p.column = sb_selected_column(selection, p.kind, link);
  p.row = sb_selected_row(selection, p.kind, p.column);
  if (p.kind == SB_VELOCITIES && selection->number[p.kind] &&
      sb_followed_side(patch, f, index) >= 0)
    p.part = sb_followed_side(patch, f, index);
  return p;
}

static void grow_box(const sb_index index[SB_MAX_DIM], sb_box *box) {
  for (int d = 0; d < SB_MAX_DIM; d++) {
    const sb_index end = SB_MAX(box->begin[d] + box->size[d], index[d] + 1);
    box->begin[d] = box->size[d] ? SB_MIN(box->begin[d], index[d]) : index[d];
    box->size[d] = end - box->begin[d];
  }
}

static void find_boxes(const sb_selection *selection, const sb_patch *patch, sb_box boxes[PARTS]) {
  for (int f = 0; f <= patch->space.dim; f++) {
    const sb_field *field = sb_space_field(&patch->space, f);
    for (sb_index i = 0; i < field->count; i++) {
      sb_index index[SB_MAX_DIM];
      sb_field_index(field, i, index);
      const placement p = locate(selection, patch, f, index);
      if (p.row)
        grow_box(index, &boxes[p.part]);
    }
  }
}

static sb_status link_portion(sb_arena *arena, const sb_selection *selection, int part,
                              sb_portion *portion) {
  SB_ALLOC(arena, portion->column_links[SB_VELOCITIES], portion->space.n_u);
  SB_ALLOC(arena, portion->column_links[SB_PRESSURES], portion->space.n_p);
  SB_ALLOC(arena, portion->row_links[SB_VELOCITIES], portion->rows.n_u);
  SB_ALLOC(arena, portion->row_links[SB_PRESSURES], portion->rows.n_p);
  for (int f = 0; f <= portion->space.dim; f++) {
    const sb_field *field = sb_space_field(&portion->space, f);
    for (sb_index i = 0; i < field->count; i++) {
      sb_index index[SB_MAX_DIM];
      sb_field_index(field, i, index);
      const placement p = locate(selection, portion->patch, f, index);
      const sb_index row = sb_field_unknown(sb_space_field(&portion->rows, f), index);
      portion->column_links[p.kind][field->offset + i] = p.column;
      if (row >= 0 && p.part == part)
        portion->row_links[p.kind][row] = p.row;
    }
  }
  return SB_OK;
}

sb_status sb_find_portions(sb_arena *arena, const sb_discretization *discretization,
                           const sb_selection *selection, sb_portions *portions) {
  sb_box(*boxes)[PARTS] = NULL;
  int count = 0;
  SB_ALLOC(arena, boxes, discretization->patch_count);
  for (int p = 0; p < discretization->patch_count; p++) {
    find_boxes(selection, &discretization->patches[p], boxes[p]);
    for (int part = 0; part < PARTS; part++)
      count += boxes[p][part].size[0] > 0;
  }
  portions->count = 0;
  SB_ALLOC(arena, portions->at, count);
  for (int p = 0; p < discretization->patch_count; p++)
    for (int part = 0; part < PARTS; part++) {
      const sb_box *box = &boxes[p][part];
      if (box->size[0] == 0)
        continue;
      sb_portion *portion = &portions->at[portions->count++];
      portion->patch = &discretization->patches[p];
      portion->region = sb_region_under(&portion->patch->space, box);
      portion->space = sb_space_region(&portion->patch->space, &portion->region, SB_LIVING_THERE);
      portion->rows = sb_space_box(&portion->space, box);
      SB_TRY(link_portion(arena, selection, part, portion));
    }
  return SB_OK;
}
