#include "core/physics/momentum.h"

sb_status sb_momentum_form(const sb_settings *settings, sb_weak_form *form) {
  *form = sb_form_of_term(SB_ON_VELOCITY, &sb_viscous_term);
  if (settings->reaction > 0)
    SB_TRY(sb_add_term(form, &sb_reaction_term));
  return SB_OK;
}

sb_status sb_linearized_form(const sb_settings *settings, sb_linearization linearization,
                             sb_weak_form *form) {
  SB_TRY(sb_momentum_form(settings, form));
  if (settings->density == 0)
    return SB_OK;
  SB_TRY(sb_add_term(form, &sb_convective_term));
  return linearization == SB_NEWTON ? sb_add_term(form, &sb_newton_term) : SB_OK;
}
