/* The terms of the momentum equation, whose matrix is A. */
#ifndef SB_CORE_PHYSICS_MOMENTUM_H
#define SB_CORE_PHYSICS_MOMENTUM_H

#include "core/physics/weak_form.h"

typedef enum { SB_PICARD, SB_NEWTON, SB_LINEARIZATIONS } sb_linearization;

/* Those that these settings have, but for convection. */
sb_status sb_momentum_form(const sb_settings *settings, sb_weak_form *form);

/* With convection too, linearized at the wind. */
sb_status sb_linearized_form(const sb_settings *settings, sb_linearization linearization,
                             sb_weak_form *form);

/* σ(u):∇v, with Nitsche's terms on walls and interfaces. */
extern const sb_term sb_viscous_term;

/* On one side of an interface: a lower bound of that term, whatever the other side does. */
extern const sb_term sb_viscous_bound_term;

extern const sb_term sb_reaction_term;

/* ρ (w·∇)u·v with upwinding, and its derivative in w. The latter belongs in a matrix alone:
 * Newton's load is that matrix times the flow, plus the residual. */
extern const sb_term sb_convective_term, sb_newton_term;

#endif
