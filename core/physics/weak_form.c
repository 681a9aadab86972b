#include "core/physics/weak_form.h"

sb_status sb_add_term(sb_weak_form *form, const sb_term *term) {
  if (form->count == SB_MAX_TERMS)
    return SB_FAIL(SB_BAD_INPUT, "a weak form has at most %d terms", SB_MAX_TERMS);
  form->terms[form->count++] = term;
  return SB_OK;
}

bool sb_is_symmetric(const sb_weak_form *form) {
  for (int t = 0; t < form->count; t++)
    if (!form->terms[t]->symmetric)
      return false;
  return true;
}

bool sb_uses_wind(const sb_weak_form *form) {
  for (int t = 0; t < form->count; t++)
    if (form->terms[t]->uses_wind)
      return true;
  return false;
}

bool sb_acts_inside(const sb_weak_form *form) {
  for (int t = 0; t < form->count; t++)
    if (form->terms[t]->inside)
      return true;
  return false;
}

bool sb_acts_on_faces(const sb_weak_form *form) {
  for (int t = 0; t < form->count; t++)
    if (form->terms[t]->on_face)
      return true;
  return false;
}

sb_weak_form sb_symmetric_terms(const sb_weak_form *form) {
  sb_weak_form kept = {.unknowns = form->unknowns};
  for (int t = 0; t < form->count; t++)
    if (form->terms[t]->symmetric)
      kept.terms[kept.count++] = form->terms[t];
  return kept;
}

sb_weak_form sb_without_term(const sb_weak_form *form, const sb_term *term) {
  sb_weak_form kept = {.unknowns = form->unknowns};
  for (int t = 0; t < form->count; t++)
    if (form->terms[t] != term)
      kept.terms[kept.count++] = form->terms[t];
  return kept;
}
