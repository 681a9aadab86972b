/* A global matrix as the patches' stencils, plus a sparse matrix for what crosses the interfaces.
 */
#ifndef SB_CORE_STENCILS_GRID_MATRIX_H
#define SB_CORE_STENCILS_GRID_MATRIX_H

#include "core/linalg/operator.h"
#include "core/stencils/layout.h"
#include "core/stencils/stencil.h"

typedef struct {
  sb_layout layout;
  bool symmetric;
  sb_stencil *stencils;
  sb_csr interfaces; /* without a `start` if there are none */
  /* For products. */
  sb_slab *slabs;
  int slab_count;
  bool *backward; /* the order of the next one's slabs */
  double *x, *y;  /* local vectors; x stays 0 where there is no unknown */
} sb_grid_matrix;

/* For a matrix that has its layout: room for the stencils, which are not created yet. */
sb_status sb_grid_matrix_prepare(sb_arena *arena, bool symmetric, sb_grid_matrix *matrix);

/* Adds a sparse matrix, once. What fits no stencil becomes `interfaces`. */
sb_status sb_grid_matrix_absorb(sb_arena *arena, const sb_csr *sparse, sb_grid_matrix *matrix);

/* The same entries as a sparse matrix has. */
sb_status sb_grid_matrix_split(sb_arena *arena, const sb_discretization *discretization,
                               sb_unknowns unknowns, const sb_csr *whole, sb_grid_matrix *matrix);

/* Gives a matrix that has its layout the work space of products. */
sb_status sb_grid_prepare_products(sb_arena *arena, sb_grid_matrix *matrix);

/* y = matrix x */
void sb_grid_multiply(const sb_grid_matrix *matrix, const double *x, double *y);

/* r = b − matrix x */
void sb_grid_residual(const sb_grid_matrix *matrix, const double *b, const double *x, double *r);

sb_operator sb_grid_operator(sb_grid_matrix *matrix);

/* The same for local vectors, with each field of each patch on its own. */
void sb_grid_multiply_fields(const sb_grid_matrix *matrix, const double *x, double *y);

/* For local vectors: one field of y −= what some other fields of x give it within its patch. */
void sb_grid_uncouple(const sb_grid_matrix *matrix, int field, sb_range others, const double *x,
                      double *y);

/* The rows of a list, or with NULL the first `count`. */
sb_status sb_grid_rows(sb_arena *arena, const sb_grid_matrix *matrix, const sb_index *list,
                       sb_index count, sb_csr *rows);

#endif
