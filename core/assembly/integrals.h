/* The matrices and the load of one element. */
#ifndef SB_CORE_ASSEMBLY_INTEGRALS_H
#define SB_CORE_ASSEMBLY_INTEGRALS_H

#include "core/assembly/tables.h"

/* A set of terms is the bitwise or of these. */
typedef unsigned sb_terms;
enum {
  SB_VISCOUS = 1U << 0U,    /* A: the volume integral */
  SB_WALLS = 1U << 1U,      /* A: Nitsche's terms */
  SB_INTERFACES = 1U << 2U, /* A: the like between patches */
  SB_COUPLING = 1U << 3U,   /* B and Q_ν */
  SB_FORCE = 1U << 4U,      /* f: the volume integral */
  SB_SIDE_DATA = 1U << 5U,  /* the rest of f, and g */
  /* Q has the viscosity's factor to the power 0 or 1, in place of −1. */
  SB_PLAIN_MASS = 1U << 6U,
  SB_VISCOUS_MASS = 1U << 7U,
  SB_INTERFACE_BOUND = 1U << 8U, /* beside SB_WALLS: a patch's lower bound of SB_INTERFACES */
  SB_NITSCHE = SB_WALLS | SB_INTERFACES,
  SB_LOAD = SB_FORCE | SB_SIDE_DATA,
  SB_STIFFNESS = SB_VISCOUS | SB_NITSCHE,
  SB_ALL_TERMS = SB_STIFFNESS | SB_COUPLING | SB_LOAD
};

typedef struct {
  sb_element element;
  sb_terms terms;
  sb_local_matrix a, b, q;
  double *f, *g;
  double *lifting; /* the local coefficients of the flow through the walls */
  bool lifted;     /* the element has some */
  /* A row for each point and component, a column for each function. */
  sb_local_matrix strain, divergence, pressure, weighted, trace, reaction;
} sb_integrals;

sb_status sb_integrals_create(sb_arena *arena, const sb_patch *patch, sb_terms terms,
                              sb_integrals **integrals);

bool sb_has_terms(const sb_integrals *integrals, const sb_index position[SB_MAX_DIM]);

/* Integrates over one element and over its faces on the sides of the patch. */
void sb_integrate(sb_integrals *integrals, const sb_index position[SB_MAX_DIM]);

#endif
