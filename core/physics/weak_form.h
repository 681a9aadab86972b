/* A weak form is a sum of terms, each written once, at a point. Assembled matrices, stencils,
 * matrix-free products, loads and fits all come from these functions. */
#ifndef SB_CORE_PHYSICS_WEAK_FORM_H
#define SB_CORE_PHYSICS_WEAK_FORM_H

#include "core/physics/point.h"

/* Each function may be NULL. It is linear in u, and adds to the flux. */
typedef struct {
  const char *name;
  bool symmetric, uses_wind;
  void (*inside)(const sb_point *at, const sb_state *restrict u, sb_state *restrict flux);
  /* For the test functions of the patch that `at` lies in. */
  void (*on_face)(const sb_face_values *face, sb_state *restrict flux);
} sb_term;

/* The functions that a form is on. */
typedef enum {
  SB_ON_VELOCITY,
  SB_ON_STREAM, /* in 2D: the velocities that are curls */
  SB_ON_PRESSURE,
  SB_ON_SCALAR, /* of degree k + 1, continuous across interfaces, and 0 where a side has a
                   temperature */
  SB_ON_EDGES   /* the vector potentials of edges.h, whose matrices come from the velocity's */
} sb_unknowns;

enum { SB_MAX_TERMS = 4 };

/* Start from the unknowns alone, and add the terms. */
typedef struct {
  sb_unknowns unknowns;
  int count;
  const sb_term *terms[SB_MAX_TERMS];
} sb_weak_form;

sb_status sb_add_term(sb_weak_form *form, const sb_term *term);

static inline sb_weak_form sb_form_of_term(sb_unknowns unknowns, const sb_term *term) {
  return (sb_weak_form){.unknowns = unknowns, .count = 1, .terms = {term}};
}

/* The same terms on other functions. */
static inline sb_weak_form sb_form_on(sb_unknowns unknowns, sb_weak_form form) {
  form.unknowns = unknowns;
  return form;
}

bool sb_is_symmetric(const sb_weak_form *form);
bool sb_uses_wind(const sb_weak_form *form);

sb_weak_form sb_without_term(const sb_weak_form *form, const sb_term *term);

/* Only the terms that are symmetric. */
sb_weak_form sb_symmetric_terms(const sb_weak_form *form);

/* Whether any term is integrated inside the patches, or else on walls and interfaces. */
bool sb_acts_inside(const sb_weak_form *form);
bool sb_acts_on_faces(const sb_weak_form *form);

static inline void sb_clear_state(sb_state *state) {
  for (int i = 0; i < SB_MAX_DIM; i++) {
    state->value[i] = SB_BROADCAST(0);
    for (int j = 0; j < SB_MAX_DIM; j++)
      state->gradient[i][j] = SB_BROADCAST(0);
  }
}

/* The sum of the terms' fluxes on a face. */
static inline void sb_face_flux(const sb_weak_form *form, const sb_face_values *face,
                                sb_state *flux) {
  sb_clear_state(flux);
  for (int t = 0; t < form->count; t++)
    if (form->terms[t]->on_face)
      form->terms[t]->on_face(face, flux);
}

/* The same inside a patch, or on a wall that is at rest. */
static inline void sb_flux(const sb_weak_form *form, bool on_wall, const sb_point *at,
                           const sb_state *u, sb_state *flux) {
  static const sb_state at_rest;
  if (on_wall) {
    sb_face_flux(form, &(sb_face_values){.at = at, .u = u, .u_beyond = &at_rest}, flux);
    return;
  }
  sb_clear_state(flux);
  for (int t = 0; t < form->count; t++)
    if (form->terms[t]->inside)
      form->terms[t]->inside(at, u, flux);
}

#endif
