/* A weak form in parametric coordinates. It is Σ c_st ∂^s v̂ ∂^t û over some partials s and t: the
 * values and derivatives of the parametric fields. The field that a unit of one partial gives is
 * its mode, and the factor c_st is the flux of mode t times mode s. */
#ifndef SB_CORE_QUADRATURE_FACTORS_H
#define SB_CORE_QUADRATURE_FACTORS_H

#include "core/physics/weak_form.h"
#include "core/quadrature/points.h"

/* Whether a patch's own part of a form has an integral inside (SB_INTERIOR), or over that side. */
static inline bool sb_acts_on(const sb_weak_form *form, const sb_space *space, int side) {
  return side == SB_INTERIOR ? sb_acts_inside(form)
                             : space->sides[side] == SB_WALL && sb_acts_on_faces(form);
}

typedef struct {
  int field;
  int order[SB_MAX_DIM]; /* of the derivative in each direction */
} sb_partial;

enum { SB_MAX_MODES = SB_MAX_DIM * SB_MAX_PARTIALS };

/* Field by field. An interface has the fields of both sides. */
typedef struct {
  int count;
  sb_partial at[2 * SB_MAX_MODES];
} sb_partials;

/* Each field's value and then its first derivatives; the pressure's value alone; or these: */
enum { SB_PSI_0, SB_PSI_00, SB_PSI_1, SB_PSI_01, SB_PSI_11, SB_STREAM_PARTIALS };
sb_partials sb_partials_of(sb_unknowns unknowns, int dim);

/* Those of the velocity. They must arrive as zeros, or from an earlier call in this dimension. */
void sb_velocity_modes(int dim, const sb_transform *transform, sb_state modes[SB_MAX_MODES]);

/* Work space, which starts as zeros and serves one form in one dimension. */
typedef struct {
  sb_state modes[SB_MAX_MODES], curls[SB_STREAM_PARTIALS];
} sb_mode_space;

/* c_st with the point's weight, at factors[(s × count + t) × step]. */
void sb_find_factors(const sb_weak_form *form, int dim, bool on_wall,
                     const sb_quadrature_point *point, sb_mode_space *work, size_t step,
                     double *factors);

/* value·v + gradient:∇v */
SB_INLINE void sb_flux_times(const int dim, const sb_state *flux, const sb_state *v,
                             sb_lanes *product) {
  sb_lanes rows[SB_MAX_DIM];
  for (int i = 0; i < dim; i++) {
    rows[i] = flux->value[i] * v->value[i];
    for (int j = 0; j < dim; j++)
      rows[i] += flux->gradient[i][j] * v->gradient[i][j];
  }
  for (int i = 1; i < dim; i++)
    rows[0] += rows[i];
  *product = rows[0];
}

#endif
