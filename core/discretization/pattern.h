/* The sparsity pattern, known from the supports alone: in each field, the columns of a row fill a
 * box of indices. */
#ifndef SB_CORE_DISCRETIZATION_PATTERN_H
#define SB_CORE_DISCRETIZATION_PATTERN_H

#include "core/linalg/csr.h"
#include "core/physics/weak_form.h"
#include "core/splines/space.h"

/* The fields of the rows or of the columns of a block. */
typedef struct {
  const sb_field *field;
  int count;
} sb_field_list;

typedef struct {
  int64_t n_u, n_p, nnz_a, nnz_b, nnz_q; /* both triangles */
} sb_sizes;

static inline sb_field_list sb_velocity_fields(const sb_space *space) {
  return (sb_field_list){space->velocity, space->dim};
}

static inline sb_field_list sb_pressure_fields(const sb_space *space) {
  return (sb_field_list){&space->pressure, 1};
}

/* For the velocity or the pressure. */
static inline sb_field_list sb_fields_of(const sb_space *space, sb_unknowns unknowns) {
  return unknowns == SB_ON_PRESSURE ? sb_pressure_fields(space) : sb_velocity_fields(space);
}

/* The functions of `columns` whose support overlaps that of function `index` of `rows`. */
sb_box sb_pattern_box(const sb_space *space, const sb_field *rows, const sb_index index[SB_MAX_DIM],
                      const sb_field *columns);

int64_t sb_pattern_entries(const sb_space *space, sb_field_list rows, sb_field_list columns);

sb_sizes sb_pattern_sizes(const sb_space *space);

/* A matrix of zeros with the block's pattern. */
sb_status sb_pattern_create(sb_arena *arena, const sb_space *space, sb_field_list rows,
                            sb_field_list columns, sb_csr *matrix);

#endif
