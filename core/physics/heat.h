/* The terms of the temperature's equation. */
#ifndef SB_CORE_PHYSICS_HEAT_H
#define SB_CORE_PHYSICS_HEAT_H

#include "core/physics/weak_form.h"

/* ∫ κ ∇T·∇φ + (w·∇T) φ */
sb_weak_form sb_heat_form(void);

#endif
