/* The mass matrices of the pressure: ∫ w p q, for some weights w. */
#ifndef SB_CORE_PHYSICS_PRESSURE_MASS_H
#define SB_CORE_PHYSICS_PRESSURE_MASS_H

#include "core/physics/weak_form.h"

/* With c = 2, or 1 in the Laplace form. */
typedef enum {
  SB_UNWEIGHTED,      /* Q */
  SB_OVER_VISCOSITY,  /* Q_ν, with 1/(cν) */
  SB_OVER_PLAIN_NU,   /* the same without the factor of a viscosity that varies */
  SB_TIMES_VISCOSITY, /* cν */
  SB_MASS_WEIGHT_COUNT
} sb_mass_weight;

sb_weak_form sb_pressure_mass_form(sb_mass_weight weight);

#endif
