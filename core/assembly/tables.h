/* Small dense matrices: an element's functions tabulated at its points, and products of such
 * tables. */
#ifndef SB_CORE_ASSEMBLY_TABLES_H
#define SB_CORE_ASSEMBLY_TABLES_H

#include "core/assembly/physics.h"
#include "core/discretization/element.h"

/* By rows. Zeros pad the rows to whole cache lines, and their number to whole vectors. */
typedef struct {
  int rows, stride;
  double *value;
} sb_local_matrix;

/* Linear functions of the velocity at a point, by their values on the Piola modes. */
typedef struct {
  double on[SB_MAX_DIM][SB_MAX_SLOTS][SB_MAX_STRAINS + 1];
} sb_functionals;

/* With no rows, unless it is `wanted`. */
sb_status sb_local_create(sb_arena *arena, bool wanted, int rows, int columns,
                          sb_local_matrix *matrix);

static inline double *sb_local_row(const sb_local_matrix *matrix, int row) {
  return matrix->value + (size_t)row * matrix->stride;
}

void sb_local_clear(const sb_local_matrix *matrix);

/* row[a] = keep row[a] + scale × functional number `which` of velocity function a. */
void sb_tabulate(const sb_element *element, const sb_functionals *f, int which, double scale,
                 bool keep, double *restrict row);

/* sum += scale × leftᵀ right over `count` rows; with `upper`, at least the upper triangle. */
void sb_add_product(const sb_local_matrix *left, const sb_local_matrix *right, int count,
                    double scale, bool upper, const sb_local_matrix *sum);

void sb_mirror_upper(const sb_local_matrix *matrix);

/* Adds a row of a local matrix to the row of function `index` of `rows` in the space's pattern,
 * which starts at `target`. The local functions start at the indices `first`. */
void sb_scatter_row(const sb_space *space, const sb_index first[SB_MAX_DIM], const sb_field *rows,
                    const sb_index index[SB_MAX_DIM], const sb_local_field *columns, int fields,
                    const double *source, double *target);

#endif
