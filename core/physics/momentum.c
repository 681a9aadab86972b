#include "core/physics/momentum.h"

sb_status sb_momentum_form(const sb_settings *settings, sb_weak_form *form) {
  (void)settings;
  *form = sb_form_of_term(SB_ON_VELOCITY, &sb_viscous_term);
  return SB_OK;
}
