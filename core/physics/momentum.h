/* The terms of the momentum equation, whose matrix is A. */
#ifndef SB_CORE_PHYSICS_MOMENTUM_H
#define SB_CORE_PHYSICS_MOMENTUM_H

#include "core/physics/weak_form.h"

/* Those that these settings have. */
sb_status sb_momentum_form(const sb_settings *settings, sb_weak_form *form);

/* σ(u):∇v, with Nitsche's terms on walls and interfaces. */
extern const sb_term sb_viscous_term;

/* On one side of an interface: a lower bound of that term, whatever the other side does. */
extern const sb_term sb_viscous_bound_term;

extern const sb_term sb_reaction_term;

#endif
