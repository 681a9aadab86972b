#include "core/discretization/pattern.h"

#include "core/base/loops.h"

static sb_index overlap(const sb_space *space, int d, const sb_field *rows, sb_index i,
                        const sb_field *columns, sb_index *begin) {
  sb_index end = 0;
  sb_axis_overlap(&space->axis[d], rows->basis[d], i, columns->basis[d], begin, &end);
  *begin = SB_MAX(*begin, columns->begin[d]);
  return SB_MAX(SB_MIN(end, columns->begin[d] + columns->size[d]) - *begin, 0);
}

sb_box sb_pattern_box(const sb_space *space, const sb_field *rows, const sb_index index[SB_MAX_DIM],
                      const sb_field *columns) {
  sb_box box;
  for (int d = 0; d < SB_MAX_DIM; d++)
    box.size[d] = overlap(space, d, rows, index[d], columns, &box.begin[d]);
  return box;
}

/* The pattern of two fields is a Kronecker product, so the counts of the directions multiply. */
int64_t sb_pattern_entries(const sb_space *space, sb_field_list rows, sb_field_list columns) {
  int64_t total = 0;
  for (const sb_field *r = rows.field; r < rows.field + rows.count; r++)
    for (const sb_field *c = columns.field; c < columns.field + columns.count; c++) {
      int64_t product = 1;
      for (int d = 0; d < SB_MAX_DIM; d++) {
        int64_t sum = 0;
        sb_index begin = 0;
        for (sb_index i = r->begin[d]; i < r->begin[d] + r->size[d]; i++)
          sum += overlap(space, d, r, i, c, &begin);
        product *= sum;
      }
      total += product;
    }
  return total;
}

sb_sizes sb_pattern_sizes(const sb_space *space) {
  const sb_field_list velocity = sb_velocity_fields(space);
  const sb_field_list pressure = sb_pressure_fields(space);
  return (sb_sizes){space->n_u, space->n_p, sb_pattern_entries(space, velocity, velocity),
                    sb_pattern_entries(space, pressure, velocity),
                    sb_pattern_entries(space, pressure, pressure)};
}

static sb_index row_length(const sb_space *space, const sb_field *rows, sb_index position,
                           sb_field_list columns) {
  sb_index index[SB_MAX_DIM];
  sb_index length = 0;
  sb_field_index(rows, position, index);
  for (const sb_field *c = columns.field; c < columns.field + columns.count; c++) {
    const sb_box box = sb_pattern_box(space, rows, index, c);
    length += box.size[0] * box.size[1] * box.size[2];
  }
  return length;
}

static void list_row(const sb_space *space, const sb_field *rows, sb_index position,
                     sb_field_list columns, sb_index *out) {
  sb_index index[SB_MAX_DIM];
  sb_field_index(rows, position, index);
  for (const sb_field *c = columns.field; c < columns.field + columns.count; c++) {
    const sb_box box = sb_pattern_box(space, rows, index, c);
    const sb_index corner = sb_field_unknown(c, box.begin);
    for (sb_index z = 0; z < box.size[2]; z++)
      for (sb_index y = 0; y < box.size[1]; y++) {
        const sb_index first = corner + (z * c->size[1] + y) * c->size[0];
        for (sb_index x = 0; x < box.size[0]; x++)
          *out++ = first + x;
      }
  }
}

static sb_index unknowns(sb_field_list list) {
  return list.field[list.count - 1].offset + list.field[list.count - 1].count;
}

sb_status sb_pattern_create(sb_arena *arena, const sb_space *space, sb_field_list rows,
                            sb_field_list columns, sb_csr *matrix) {
  const int64_t entries = sb_pattern_entries(space, rows, columns);
  SB_TRY(sb_csr_create(arena, unknowns(rows), unknowns(columns), entries, matrix));
  for (const sb_field *r = rows.field; r < rows.field + rows.count; r++) {
    sb_index *start = matrix->start + r->offset;
    for (sb_index i = 0; i < r->count; i++)
      start[i + 1] = start[i] + row_length(space, r, i, columns);
    SB_SHARE_IF(
        entries > SB_THREADED_ENTRIES, for (sb_index i = 0; i < r->count; i++) {
          list_row(space, r, i, columns, matrix->column + start[i]);
        });
  }
  return SB_OK;
}
