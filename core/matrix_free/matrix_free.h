/* A and Q_ν with no global matrix. */
#ifndef SB_CORE_MATRIX_FREE_MATRIX_FREE_H
#define SB_CORE_MATRIX_FREE_MATRIX_FREE_H

#include "core/discretization/discretization.h"
#include "core/linalg/operator.h"

typedef struct {
  sb_operator a, q;
  sb_operator plain_q; /* Q_ν without the viscosity's factor */
} sb_forms;

/* On an affine patch the coefficients are constant, and they are sums of Kronecker products. */
sb_status sb_affine_forms(sb_arena *arena, const sb_patch *patch, sb_forms *forms);

/* The geometry at the quadrature points is stored, or found again for each product. */
typedef enum { SB_STORE_GEOMETRY, SB_REPEAT_GEOMETRY } sb_geometry_policy;

/* On any patch: sum factorization. */
sb_status sb_curved_forms(sb_arena *arena, const sb_patch *patch, sb_geometry_policy policy,
                          sb_forms *forms);

/* The sums over the patches, with the matrix of the interfaces' terms, which it borrows. */
sb_status sb_domain_forms(sb_arena *arena, const sb_discretization *discretization,
                          const sb_csr *interfaces, sb_geometry_policy policy, sb_forms *forms);

/* Adds ∫ f·v to the load of the velocities. */
sb_status sb_add_force(sb_arena *arena, const sb_discretization *discretization, double *load);

#endif
