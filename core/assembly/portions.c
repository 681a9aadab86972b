#include "core/assembly/portions.h"

static sb_status link_portion(sb_arena *arena, const sb_discretization *d, sb_portion *portion) {
  const sb_patch *patch = portion->patch;
  sb_link *rows = NULL;
  sb_link *pressures = NULL;
  SB_ALLOC(arena, rows, portion->rows.n_u + portion->rows.n_p);
  SB_ALLOC(arena, pressures, patch->space.n_p);
  portion->row_links[SB_VELOCITIES] = rows;
  portion->row_links[SB_PRESSURES] = rows + portion->rows.n_u;
  portion->column_links[SB_VELOCITIES] = patch->velocity.to;
  portion->column_links[SB_PRESSURES] = pressures;
  for (int f = 0; f <= d->dim; f++) {
    const sb_field *field = sb_space_field(&portion->rows, f);
    for (sb_index i = 0; i < field->count; i++) {
      sb_index index[SB_MAX_DIM];
      sb_field_index(field, i, index);
      *rows++ = sb_own_row(d, patch, f, index);
    }
  }
  for (sb_index i = 0; i < patch->space.n_p; i++)
    pressures[i] = sb_link_to(patch->first_pressure + i);
  return SB_OK;
}

sb_status sb_find_portions(sb_arena *arena, const sb_discretization *discretization,
                           sb_portions *portions) {
  const sb_discretization *d = discretization;
  portions->count = 0;
  SB_ALLOC(arena, portions->at, d->patch_count);
  for (const sb_patch *patch = d->patches; patch < d->patches + d->patch_count; patch++) {
    if (!sb_gives_rows(patch))
      continue;
    sb_portion *portion = &portions->at[portions->count++];
    portion->patch = patch;
    portion->rows = patch->duty ? sb_space_box(&patch->space, &patch->duty->rows) : patch->space;
    if (d->share || !sb_is_single(d))
      SB_TRY(link_portion(arena, d, portion));
  }
  return SB_OK;
}
