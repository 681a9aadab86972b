/* The matrices and the load of one element. */
#ifndef SB_CORE_ASSEMBLY_INTEGRALS_H
#define SB_CORE_ASSEMBLY_INTEGRALS_H

#include "core/assembly/element.h"

/* A set of terms is the bitwise or of these. */
typedef unsigned sb_terms;
enum {
  SB_VISCOUS = 1U << 0U,  /* A: the volume integral */
  SB_NITSCHE = 1U << 1U,  /* A: the wall integrals */
  SB_COUPLING = 1U << 2U, /* B and Q_ν */
  SB_LOAD = 1U << 3U,     /* f and g */
  SB_STIFFNESS = SB_VISCOUS | SB_NITSCHE,
  SB_ALL_TERMS = SB_STIFFNESS | SB_COUPLING | SB_LOAD
};

/* Dense, by rows; rows and columns are padded with zeros to whole vectors. */
typedef struct {
  int rows, stride;
  double *value;
} sb_local_matrix;

typedef struct {
  sb_element element;
  sb_terms terms;
  sb_local_matrix a, b, q;
  double *f, *g;
  double *lifting; /* the local coefficients of the flow through the walls */
  bool lifted;     /* the element has some */
  /* A row for each point and component, a column for each function. */
  sb_local_matrix strain, divergence, pressure, trace, reaction;
} sb_integrals;

sb_status sb_integrals_create(sb_arena *arena, const sb_discretization *discretization,
                              sb_terms terms, sb_integrals **integrals);

/* Integrates over one element and over those of its faces that are walls. */
void sb_integrate(sb_integrals *integrals, const sb_index position[SB_MAX_DIM]);

#endif
