#include "core/assembly/interface.h"

#include "core/assembly/tables.h"
#include "core/base/threads.h"
#include "core/discretization/numbering.h"

#include <omp.h>

/* The first patch's layers at the depths 1 and 0, then the second's at 0 and 1. Those at depth 1
 * vanish on the interface, so they do not meet, just as the outer two of these four splines. */
enum { LAYERS = 4 };
static const double layer_knots[] = {0, 0, 0, 0.5, 1, 1, 1};

/* A function of one of the two patches. */
typedef struct {
  int side, component;
  sb_index index[SB_MAX_DIM];
} origin;

static origin origin_of(const sb_discretization *d, const sb_interface *joint, int component,
                        const sb_index index[SB_MAX_DIM]) {
  const sb_space *first = &d->patches[joint->face[0].patch].space;
  const sb_basis *basis = first->velocity[component].basis;
  const int normal = joint->face[0].side / 2;
  SB_ASSUME(normal >= 0 && normal < SB_MAX_DIM);
  origin o = {index[normal] >= LAYERS / 2, component, {index[0], index[1], index[2]}};
  if (o.side) {
    o.component = sb_interface_direction(joint, component);
    sb_across_interface(d, joint, basis, index, index[normal] - LAYERS / 2, o.index);
  } else
    o.index[normal] =
        sb_layer_index(first, basis[normal], joint->face[0].side, LAYERS / 2 - 1 - index[normal]);
  return o;
}

sb_status sb_joint_create(sb_arena *arena, const sb_discretization *discretization,
                          const sb_interface *joint, sb_joint *result) {
  sb_space space = discretization->patches[joint->face[0].patch].space;
  sb_axis *across = &space.axis[joint->face[0].side / 2];
  bool any_fixed = false;
  across->basis[SB_LOW] = across->basis[SB_HIGH] = (sb_bspline){2, LAYERS, layer_knots};
  *result = (sb_joint){.joint = joint, .layers = sb_space_with_trace(&space, SB_NORMAL_FREE)};
  SB_ALLOC(arena, result->links, result->layers.n_u);
  SB_ALLOC(arena, result->fixed, result->layers.n_u);
  for (int c = 0; c < space.dim; c++) {
    const sb_field *field = &result->layers.velocity[c];
    for (sb_index i = 0; i < field->count; i++) {
      sb_index index[SB_MAX_DIM];
      sb_field_index(field, i, index);
      const origin o = origin_of(discretization, joint, c, index);
      const sb_patch *patch = &discretization->patches[joint->face[o.side].patch];
      result->links[field->offset + i] = sb_velocity_link(patch, o.component, o.index);
      result->fixed[field->offset + i] = sb_velocity_coefficient(patch, o.component, o.index, NULL);
      any_fixed = any_fixed || result->fixed[field->offset + i] != 0;
    }
  }
  result->fixed = any_fixed ? result->fixed : NULL;
  return SB_OK;
}

/* One thread's work on one face of an element. */
typedef struct {
  const sb_discretization *discretization;
  const sb_joint *joint;
  sb_element elements[2];
  sb_index first[SB_MAX_DIM];
  sb_local_field fields[SB_MAX_DIM];
  int count;
  int *source[2];             /* each local function's number in the element of its side, or −1 */
  sb_local_matrix jump, mean; /* of σ(u)m; a row for each point and component */
  sb_local_matrix matrix;
  double *row, weight[SB_MAX_ORDER * SB_MAX_ORDER], penalty[SB_MAX_ORDER * SB_MAX_ORDER];
} face;

static void face_index(const face *f, int c, int a, sb_index index[SB_MAX_DIM]) {
  for (int d = 0; d < SB_MAX_DIM; a /= f->fields[c].order[d++])
    index[d] = f->first[d] + a % f->fields[c].order[d];
}

static void move_to(face *f, sb_index number) {
  const sb_interface *joint = f->joint->joint;
  const sb_space *space = &f->elements[0].patch->space;
  const int normal = joint->face[0].side / 2;
  sb_index position[2][SB_MAX_DIM] = {{0}};
  sb_side_element_position(space, joint->face[0].side, number, position[0]);
  sb_interface_index(joint, sb_whole_region(space).end, position[0], position[1]);
  for (int s = 0; s < 2; s++)
    sb_element_move(&f->elements[s], position[s], joint->face[s].side);
  for (int d = 0; d < SB_MAX_DIM; d++)
    f->first[d] = d == normal ? 0 : f->elements[0].along[d]->first;
  f->count = 0;
  for (int c = 0; c < space->dim; c++) {
    sb_local_field *local = &f->fields[c];
    *local = f->elements[0].velocity[c];
    local->field = &f->joint->layers.velocity[c];
    local->count = local->count / local->order[normal] * LAYERS;
    local->order[normal] = LAYERS;
    local->offset = f->count;
    for (int a = 0; a < local->count; a++, f->count++) {
      sb_index index[SB_MAX_DIM];
      face_index(f, c, a, index);
      const origin o = origin_of(f->discretization, joint, c, index);
      const sb_element *element = &f->elements[o.side];
      const sb_local_field *own = &element->velocity[o.component];
      int place = 0;
      for (int d = SB_MAX_DIM - 1; d >= 0; d--)
        place = place * own->order[d] + o.index[d] - element->along[d]->first;
      f->source[o.side][f->count] = own->offset + place;
      f->source[!o.side][f->count] = -1;
    }
  }
}

/* The number on the first side of the point that an element has just visited. */
static int point_number(const face *f, int s) {
  const sb_interface *joint = f->joint->joint;
  int number = 0;
  for (int i = SB_MAX_DIM - 2; i >= 0; i--) {
    const int d = sb_side_direction(joint->face[0].side, i);
    const int count = f->elements[0].along[d]->count;
    const int q = f->elements[s].q[s ? sb_interface_direction(joint, d) : d];
    number = number * count + (s && joint->reversed[i] ? count - 1 - q : q);
  }
  return number;
}

/* With each side's own outward normal, [u] = u₁ − u₂ and {σm} = ½(σ₁m₁ − σ₂m₂). */
static void tabulate_point(face *f, int s) {
  const sb_element *element = &f->elements[s];
  const sb_settings *settings = &element->patch->settings;
  const sb_point *point = &element->point;
  const int dim = element->patch->space.dim;
  const int number = point_number(f, s);
  sb_functionals functionals = {0};
  f->weight[number] = s ? f->weight[number] : point->weight;
  f->penalty[number] = (s ? f->penalty[number] : 0) + sb_penalty(settings, point) / 2;
  for (int c = 0; c < dim; c++)
    for (int slot = 0; slot <= dim; slot++)
      for (int i = 0; i < dim; i++) {
        functionals.on[c][slot][i] = point->piola.mode[c][slot].value[i];
        functionals.on[c][slot][dim + i] =
            sb_traction(settings, point, &point->piola.mode[c][slot], i) / 2;
      }
  for (int which = 0; which < 2 * dim; which++) {
    double *target = sb_local_row(which < dim ? &f->jump : &f->mean, number * dim + which % dim);
    sb_tabulate(element, &functionals, which, s ? -1 : 1, false, f->row);
    for (int a = 0; a < f->count; a++)
      target[a] = f->source[s][a] < 0 ? target[a] : f->row[f->source[s][a]];
  }
}

static void integrate_face(face *f) {
  const int dim = f->discretization->dim;
  const int rows = f->elements[0].points * dim;
  for (int s = 0; s < 2; s++)
    for (int q = 0; q < f->elements[s].points; q++) {
      sb_element_visit_fluid(&f->elements[s], q);
      tabulate_point(f, s);
    }
  /* As on a wall, the form is r(u)·[v] + r(v)·[u]. The table of the mean becomes that of r. */
  for (int row = 0; row < rows; row++)
    for (int a = 0; a < f->count; a++)
      sb_local_row(&f->mean, row)[a] =
          f->weight[row / dim] * (f->penalty[row / dim] / 2 * sb_local_row(&f->jump, row)[a] -
                                  sb_local_row(&f->mean, row)[a]);
  sb_local_clear(&f->matrix);
  sb_add_product(&f->jump, &f->mean, rows, 1, true, &f->matrix);
  sb_add_product(&f->mean, &f->jump, rows, 1, true, &f->matrix);
  sb_mirror_upper(&f->matrix);
}

static void assemble_joint(face *f, const sb_joint *joint) {
  const sb_discretization *d = f->discretization;
  f->joint = joint;
  for (int s = 0; s < 2; s++)
    sb_element_use(&f->elements[s], &d->patches[joint->joint->face[s].patch]);
  for (sb_index number = 0;
       number < sb_side_element_count(&f->elements[0].patch->space, joint->joint->face[0].side);
       number++) {
    move_to(f, number);
    integrate_face(f);
    for (int c = 0; c < d->dim; c++)
      for (int a = 0; a < f->fields[c].count; a++) {
        sb_index index[SB_MAX_DIM];
        face_index(f, c, a, index);
        sb_scatter_row(&joint->layers, f->first, f->fields[c].field, index, f->fields, d->dim,
                       sb_local_row(&f->matrix, f->fields[c].offset + a),
                       joint->matrix.value +
                           joint->matrix.start[sb_field_unknown(f->fields[c].field, index)]);
      }
  }
}

static sb_status create_face(sb_arena *arena, const sb_discretization *d, face *f) {
  const int order = d->settings.degree + 1;
  const int points = d->patches->space.axis->gauss->count;
  const int rows = d->dim * points * (d->dim == 3 ? points : 1);
  const int count = LAYERS * (d->dim == 3 ? order * (3 * order + 2) : 2 * order + 1);
  f->discretization = d;
  for (int s = 0; s < 2; s++) {
    SB_TRY(sb_element_create(arena, d->patches, &f->elements[s]));
    SB_ALLOC(arena, f->source[s], count);
  }
  SB_ALLOC(arena, f->row, f->elements->velocity_count);
  SB_TRY(sb_local_create(arena, true, rows, count, &f->jump));
  SB_TRY(sb_local_create(arena, true, rows, count, &f->mean));
  return sb_local_create(arena, true, count, count, &f->matrix);
}

sb_status sb_assemble_joints(sb_arena *arena, const sb_discretization *discretization,
                             sb_joint *joints, int count) {
  face *faces = NULL;
  SB_ALLOC(arena, faces, sb_thread_count());
  for (int thread = 0; thread < sb_thread_count() && count > 0; thread++)
    SB_TRY(create_face(arena, discretization, &faces[thread]));
  for (sb_joint *joint = joints; joint < joints + count; joint++)
    SB_TRY(sb_pattern_create(arena, &joint->layers, sb_velocity_fields(&joint->layers),
                             sb_velocity_fields(&joint->layers), &joint->matrix));
#pragma omp parallel for schedule(dynamic)
  for (int i = 0; i < count; i++)
    assemble_joint(&faces[omp_get_thread_num()], &joints[i]);
  return SB_OK;
}
