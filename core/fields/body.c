#include "core/fields/body.h"

#include "core/assembly/physics.h"
#include "core/assembly/viscosity.h"
#include "core/assembly/wall_data.h"
#include "core/fields/evaluate.h"

static void add_point(sb_evaluator *evaluator, int q, sb_body_load *load) {
  const sb_flow flow = sb_flow_at_gauss_point(evaluator, q);
  const sb_element *element = &evaluator->element;
  const sb_patch *patch = element->patch;
  const sb_side *side = &patch->shape->sides[element->side];
  sb_point *point = &evaluator->element.point;
  double g[SB_WALL_VALUES] = {0};
  double force[SB_MAX_DIM];
  point->relative_nu = sb_side_viscosity(patch, element->side, &point->map);
  if (side->has_data)
    sb_wall_data_at(element, q, g);
  const double penalty = side->kind == SB_WALL ? sb_penalty(&patch->settings, point) : 0;
  for (int i = 0; i < SB_MAX_DIM; i++) {
    force[i] = -flow.weight *
               (sb_traction(&patch->settings, point, &flow.velocity, i) -
                flow.pressure * point->normal[i] - penalty * (flow.velocity.value[i] - g[i]));
    load->force[i] += force[i];
  }
  load->torque += flow.x[0] * force[1] - flow.x[1] * force[0];
}

sb_status sb_measure_body(sb_arena *arena, const sb_discretization *discretization,
                          const double *solution, sb_body_load *load) {
  sb_evaluator evaluator;
  sb_body_load sum = {0};
  *load = (sb_body_load){{NAN, NAN, NAN}, NAN};
  SB_TRY(sb_evaluator_create(arena, discretization, solution, &evaluator));
  for (int p = 0; p < discretization->patch_count; p++)
    for (int side = 0; side < 2 * discretization->dim; side++) {
      const sb_patch *patch = &discretization->patches[p];
      if (!patch->shape->sides[side].on_body)
        continue;
      sb_evaluator_use(&evaluator, p);
      for (sb_index number = 0; number < sb_side_element_count(&patch->space, side); number++) {
        sb_index position[SB_MAX_DIM];
        sb_side_element_position(&patch->space, side, number, position);
        sb_evaluator_move(&evaluator, position, side);
        for (int q = 0; q < evaluator.element.points; q++)
          add_point(&evaluator, q, &sum);
      }
      *load = sum;
    }
  if (discretization->dim == 2)
    load->force[2] = NAN;
  return SB_OK;
}
