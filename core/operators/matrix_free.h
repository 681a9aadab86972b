/* A and Q_ν with no global matrix. */
#ifndef SB_CORE_OPERATORS_MATRIX_FREE_H
#define SB_CORE_OPERATORS_MATRIX_FREE_H

#include "core/assembly/discretization.h"
#include "core/linalg/operator.h"

typedef struct {
  sb_operator a, q;
  sb_operator plain_q; /* Q_ν without the viscosity's factor */
} sb_forms;

/* On an affine patch the coefficients are constant, and they are sums of Kronecker products. */
sb_status sb_affine_forms(sb_arena *arena, const sb_patch *patch, sb_forms *forms);

/* On any patch: sum factorization, with the geometry stored at the quadrature points. */
sb_status sb_curved_forms(sb_arena *arena, const sb_patch *patch, sb_forms *forms);

/* The sums over the patches, with the matrix of the interfaces' terms, which it borrows. */
sb_status sb_domain_forms(sb_arena *arena, const sb_discretization *discretization,
                          const sb_csr *interfaces, sb_forms *forms);

/* Adds ∫ f·v to the load of the velocities. */
sb_status sb_add_force(sb_arena *arena, const sb_discretization *discretization, double *load);

#endif
