/* Where the Laplace form is not Stokes flow. */
#ifndef SB_CORE_DISCRETIZATION_FORM_CHECK_H
#define SB_CORE_DISCRETIZATION_FORM_CHECK_H

#include "core/discretization/discretization.h"

/* Warns if it is used with a viscosity that varies, or with slip on a curved side. */
sb_status sb_check_form(sb_discretization *discretization);

#endif
