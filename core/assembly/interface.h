/* The terms of an interface: −∫ {σ(u)m}·[v] − ∫ {σ(v)m}·[u] + ∫ {penalty} [u]·[v]. They involve two
 * layers of functions on each side, which are numbered as a thin patch of four layers. */
#ifndef SB_CORE_ASSEMBLY_INTERFACE_H
#define SB_CORE_ASSEMBLY_INTERFACE_H

#include "core/discretization/discretization.h"

typedef struct {
  const sb_interface *joint;
  sb_space layers;
  sb_link *links;
  double *fixed; /* the known coefficient of each function that has no link; NULL if all are 0 */
  sb_csr matrix;
} sb_joint;

/* All but the matrix. */
sb_status sb_joint_create(sb_arena *arena, const sb_discretization *discretization,
                          const sb_interface *joint, sb_joint *result);

sb_status sb_assemble_joints(sb_arena *arena, const sb_discretization *discretization,
                             sb_joint *joints, int count);

#endif
