/* The product with the matrix of a weak form, with no matrix. */
#ifndef SB_CORE_MATRIX_FREE_MATRIX_FREE_H
#define SB_CORE_MATRIX_FREE_MATRIX_FREE_H

#include "core/discretization/discretization.h"
#include "core/linalg/operator.h"

/* The geometry at the quadrature points is stored, or found again for each product. With a wind it
 * is always found again. */
typedef enum { SB_STORE_GEOMETRY, SB_REPEAT_GEOMETRY } sb_geometry_policy;

/* For the velocity or the pressure of an affine patch: a sum of Kronecker products. */
sb_status sb_affine_operator(sb_arena *arena, const sb_patch *patch, const sb_weak_form *form,
                             sb_operator *product);

/* For the velocity of any patch, or of a region of one: the terms are evaluated at each quadrature
 * point. It borrows the space. */
sb_status sb_pointwise_operator(sb_arena *arena, const sb_patch *patch, const sb_space *space,
                                const sb_weak_form *form, sb_geometry_policy policy,
                                sb_operator *product);

/* For the velocity: the sum over the patches, and the matrix of the interfaces' terms. It borrows
 * that matrix, which may be NULL. */
sb_status sb_velocity_operator(sb_arena *arena, const sb_discretization *discretization,
                               const sb_weak_form *form, const sb_csr *interfaces,
                               sb_geometry_policy policy, sb_operator *product);

/* For the pressure, if every patch is affine. */
sb_status sb_pressure_operator(sb_arena *arena, const sb_discretization *discretization,
                               const sb_weak_form *form, sb_operator *product);

#endif
