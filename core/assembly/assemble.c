#include "core/assembly/assemble.h"

#include "core/assembly/interface.h"
#include "core/assembly/patch_load.h"
#include "core/assembly/patch_matrix.h"
#include "core/assembly/portions.h"
#include "core/base/parallel.h"
#include "core/discretization/nodes.h"
#include "core/linalg/product.h"
#include "core/stencils/stencil_rows.h"

typedef struct {
  sb_layers layers;
  sb_csr matrix;
} joint;

typedef struct {
  sb_arena *arena, *scratch;
  const sb_discretization *discretization;
  bool direct; /* one patch gives all rows, so that its matrices are the global ones */
  sb_portions portions;
  int joint_count;
  joint *joints;
  sb_summand *summands; /* room for those of one matrix */
} assembly;

/* Without portions or joints yet. */
static sb_status begin(sb_arena *arena, const sb_discretization *d, assembly *a) {
  *a = (assembly){.arena = arena, .discretization = d, .direct = !d->share && sb_is_single(d)};
  SB_TRY(sb_arena_child(arena, &a->scratch));
  SB_ALLOC(a->scratch, a->summands, d->patch_count + sb_junction_count(d));
  return SB_OK;
}

static sb_status find_portions(assembly *a) {
  return sb_find_portions(a->scratch, a->discretization, &a->portions);
}

typedef struct {
  joint *joints;
  const sb_weak_form *form;
} joint_work;

static sb_status assemble_joint(sb_arena *arena, void *context, int number) {
  const joint_work *work = context;
  joint *j = &work->joints[number];
  return sb_layers_matrix(arena, &j->layers, work->form, &j->matrix);
}

typedef enum { ALL_JOINTS, LIFTED_JOINTS } joint_choice;

static sb_status assemble_joints(assembly *a, const sb_weak_form *form, joint_choice choice) {
  const sb_discretization *d = a->discretization;
  SB_ALLOC(a->scratch, a->joints, sb_junction_count(d));
  for (int i = 0; i < sb_junction_count(d); i++) {
    joint *j = &a->joints[a->joint_count];
    SB_TRY(sb_layers_create(a->scratch, d, sb_junction_at(d, i), &j->layers));
    if (choice == ALL_JOINTS || j->layers.fixed)
      a->joint_count++;
  }
  return sb_for_each_in_parallel(a->scratch, a->joint_count, assemble_joint,
                                 &(joint_work){a->joints, form});
}

/* Where the matrix of a portion goes. */
static sb_arena *home(const assembly *a) {
  return a->direct ? a->arena : a->scratch;
}

/* Adds up the first `count` summands, whose matrices are there, with those of the joints if the
 * block is the velocity's. */
static sb_status sum_up(const assembly *a, int count, sb_unknown_kind rows, sb_unknown_kind columns,
                        sb_csr *sum) {
  const sb_discretization *d = a->discretization;
  if (a->direct) {
    *sum = a->summands->matrix;
    return SB_OK;
  }
  for (int i = 0; i < count; i++) {
    a->summands[i].rows = a->portions.at[i].row_links[rows];
    a->summands[i].columns = a->portions.at[i].column_links[columns];
  }
  if (rows == SB_VELOCITIES)
    for (const joint *j = a->joints; j < a->joints + a->joint_count; j++)
      a->summands[count++] = (sb_summand){j->matrix, j->layers.rows, j->layers.links};
  return sb_csr_merge(a->arena, a->summands, count, sb_own_count(a->discretization, rows),
                      columns == SB_VELOCITIES ? d->n_u : d->n_p, sum);
}

/* From the patches' stencils, or with NULL from new ones. */
static sb_status collect_matrix(const assembly *a, const sb_weak_form *form,
                                const sb_grid_matrix *stencils, sb_csr *matrix) {
  const sb_unknown_kind kind = form->unknowns == SB_ON_VELOCITY ? SB_VELOCITIES : SB_PRESSURES;
  for (int i = 0; i < a->portions.count; i++) {
    const sb_portion *p = &a->portions.at[i];
    const sb_field_list fields = sb_fields_of(&p->patch->space, form->unknowns);
    sb_csr *own = &a->summands[i].matrix;
    SB_TRY(stencils ? sb_stencil_rows(home(a), &stencils->layout.grids[i], &stencils->stencils[i],
                                      fields, fields, own)
                    : sb_patch_matrix(home(a), p->patch, &p->patch->space, &p->rows, form, own));
  }
  SB_TRY(sum_up(a, a->portions.count, kind, kind, matrix));
  matrix->symmetric = !a->discretization->share && sb_is_symmetric(form);
  return SB_OK;
}

static sb_status collect_interfaces(const assembly *a, sb_arena *arena, const sb_weak_form *form,
                                    sb_csr *matrix) {
  assembly elsewhere = *a;
  elsewhere.arena = arena;
  elsewhere.direct = false;
  SB_TRY(sum_up(&elsewhere, 0, SB_VELOCITIES, SB_VELOCITIES, matrix));
  matrix->symmetric = sb_is_symmetric(form);
  return SB_OK;
}

/* B comes from the portions of Q_ν, which have just been collected, unless the viscosity varies. */
static sb_status collect_coupling(const assembly *a, sb_csr *b) {
  const sb_settings *settings = &a->discretization->settings;
  const sb_weak_form plain = sb_pressure_mass_form(SB_OVER_PLAIN_NU);
  for (int i = 0; i < a->portions.count; i++) {
    const sb_portion *p = &a->portions.at[i];
    sb_csr mass = a->summands[i].matrix;
    if (sb_viscosity_varies(settings))
      SB_TRY(sb_patch_matrix(a->scratch, p->patch, &p->patch->space, &p->rows, &plain, &mass));
    SB_TRY(sb_patch_coupling(home(a), &p->patch->space, &p->rows, sb_stress_factor(settings), &mass,
                             &a->summands[i].matrix));
  }
  return sum_up(a, a->portions.count, SB_PRESSURES, SB_VELOCITIES, b);
}

/* Of the values of all a portion's functions, adds those of its rows. */
static void scatter_rows(const sb_portion *p, int f, const double *values, double *global) {
  const sb_field *rows = sb_space_field(&p->rows, f);
  const sb_link *links =
      p->row_links[f < p->patch->space.dim ? SB_VELOCITIES : SB_PRESSURES] + rows->offset;
  for (sb_index i = 0; i < rows->count; i++) {
    sb_index index[SB_MAX_DIM];
    sb_field_index(rows, i, index);
    if (links[i])
      global[sb_link_target(links[i])] +=
          sb_link_sign(links[i]) *
          values[sb_field_unknown(sb_space_field(&p->patch->space, f), index)];
  }
}

static sb_status add_portion_load(const assembly *a, const sb_portion *p, const sb_blocks *load) {
  const sb_weak_form *momentum = &a->discretization->momentum;
  double *f = NULL;
  double *g = NULL;
  if (a->direct)
    return sb_patch_load(a->scratch, p->patch, momentum, load->f, load->g);
  SB_ALLOC(a->scratch, f, p->patch->space.n_u);
  SB_ALLOC(a->scratch, g, p->patch->space.n_p);
  SB_TRY(sb_patch_load(a->scratch, p->patch, momentum, f, g));
  for (int c = 0; c < p->patch->space.dim; c++)
    scatter_rows(p, c, f, load->f);
  scatter_rows(p, p->patch->space.dim, g, load->g);
  return SB_OK;
}

/* As on a wall, the known part of the velocity moves to the right-hand side. */
static sb_status add_joint_load(const assembly *a, const joint *j, const sb_blocks *load) {
  double *f = NULL;
  SB_ALLOC(a->scratch, f, j->layers.count);
  sb_csr_multiply_add(&j->matrix, -1, j->layers.fixed, f);
  sb_scatter((sb_links){j->layers.count, j->layers.rows}, f, load->f);
  return SB_OK;
}

static sb_status collect_load(const assembly *a, sb_blocks *load) {
  SB_ALLOC(a->arena, load->f, sb_own_count(a->discretization, SB_VELOCITIES));
  SB_ALLOC(a->arena, load->g, sb_own_count(a->discretization, SB_PRESSURES));
  for (int i = 0; i < a->portions.count; i++)
    SB_TRY(add_portion_load(a, &a->portions.at[i], load));
  for (int i = 0; i < a->joint_count; i++)
    if (a->joints[i].layers.fixed)
      SB_TRY(add_joint_load(a, &a->joints[i], load));
  return SB_OK;
}

/* Without the interfaces. */
static sb_status patch_stencils(sb_arena *arena, const sb_discretization *d,
                                const sb_weak_form *form, sb_grid_matrix *matrix) {
  *matrix = (sb_grid_matrix){0};
  SB_TRY(sb_layout_create(arena, d, form->unknowns, &matrix->layout));
  SB_TRY(sb_grid_matrix_prepare(arena, sb_is_symmetric(form), matrix));
  for (int p = 0; p < d->patch_count; p++)
    SB_TRY(sb_patch_stencil(arena, &d->patches[p], &matrix->layout.grids[p], form,
                            &matrix->stencils[p]));
  return SB_OK;
}

static sb_status collect_with_stencils(const assembly *a, const sb_weak_form *form,
                                       sb_grid_matrix *stencils, sb_csr *matrix) {
  sb_csr interfaces;
  SB_TRY(patch_stencils(a->arena, a->discretization, form, stencils));
  SB_TRY(collect_matrix(a, form, stencils, matrix));
  if (a->joint_count == 0)
    return SB_OK;
  SB_TRY(collect_interfaces(a, a->scratch, form, &interfaces));
  return sb_grid_matrix_absorb(a->arena, &interfaces, stencils);
}

sb_status sb_assemble(sb_arena *arena, const sb_discretization *discretization,
                      sb_grid_matrix *stencils, sb_blocks *blocks) {
  const sb_weak_form *momentum = &discretization->momentum;
  const sb_weak_form mass = sb_pressure_mass_form(SB_OVER_VISCOSITY);
  assembly a;
  SB_TRY(begin(arena, discretization, &a));
  SB_TRY(find_portions(&a));
  SB_TRY(assemble_joints(&a, momentum, ALL_JOINTS));
  SB_TRY(stencils ? collect_with_stencils(&a, momentum, stencils, &blocks->a)
                  : collect_matrix(&a, momentum, NULL, &blocks->a));
  SB_TRY(collect_matrix(&a, &mass, NULL, &blocks->q));
  SB_TRY(collect_coupling(&a, &blocks->b));
  SB_TRY(collect_load(&a, blocks));
  sb_arena_free(a.scratch);
  return SB_OK;
}

sb_status sb_assemble_load(sb_arena *arena, const sb_discretization *discretization,
                           sb_blocks *load) {
  assembly a;
  *load = (sb_blocks){0};
  SB_TRY(begin(arena, discretization, &a));
  SB_TRY(find_portions(&a));
  SB_TRY(assemble_joints(&a, &discretization->momentum, LIFTED_JOINTS));
  SB_TRY(collect_load(&a, load));
  sb_arena_free(a.scratch);
  return SB_OK;
}

sb_status sb_assemble_matrix(sb_arena *arena, const sb_discretization *discretization,
                             const sb_weak_form *form, sb_csr *matrix) {
  assembly a;
  SB_TRY(begin(arena, discretization, &a));
  SB_TRY(find_portions(&a));
  if (form->unknowns == SB_ON_VELOCITY)
    SB_TRY(assemble_joints(&a, form, ALL_JOINTS));
  SB_TRY(collect_matrix(&a, form, NULL, matrix));
  sb_arena_free(a.scratch);
  return SB_OK;
}

sb_status sb_assemble_mass(sb_arena *arena, const sb_discretization *discretization,
                           sb_mass_weight weight, sb_csr *matrix) {
  const sb_weak_form form = sb_pressure_mass_form(weight);
  return sb_assemble_matrix(arena, discretization, &form, matrix);
}

sb_status sb_assemble_interfaces(sb_arena *arena, const sb_discretization *discretization,
                                 const sb_weak_form *form, sb_csr *matrix) {
  assembly a;
  SB_TRY(begin(arena, discretization, &a));
  if (sb_acts_on_faces(form))
    SB_TRY(assemble_joints(&a, form, ALL_JOINTS));
  SB_TRY(collect_interfaces(&a, arena, form, matrix));
  sb_arena_free(a.scratch);
  return SB_OK;
}

static sb_status add_interfaces(sb_arena *arena, const sb_weak_form *form, const sb_csr *known,
                                sb_grid_matrix *matrix) {
  const sb_discretization *discretization = matrix->layout.discretization;
  sb_arena *scratch = NULL;
  sb_csr terms;
  SB_TRY(sb_arena_child(arena, &scratch));
  if (known)
    terms = *known;
  else
    SB_TRY(sb_assemble_interfaces(scratch, discretization, form, &terms));
  if (form->unknowns == SB_ON_STREAM) {
    const sb_csr on_velocity = terms;
    sb_csr curl;
    SB_TRY(sb_curl_matrix(scratch, discretization, &curl));
    SB_TRY(sb_csr_sandwich(scratch, &curl, &on_velocity, &terms));
  }
  SB_TRY(sb_grid_matrix_absorb(arena, &terms, matrix));
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_assemble_stencils(sb_arena *arena, const sb_discretization *discretization,
                               const sb_weak_form *form, const sb_csr *interfaces,
                               sb_grid_matrix *matrix) {
  const bool may_jump = form->unknowns == SB_ON_VELOCITY || form->unknowns == SB_ON_STREAM;
  SB_TRY(patch_stencils(arena, discretization, form, matrix));
  if (!may_jump || sb_domain_of(discretization)->interface_count == 0)
    return SB_OK;
  return add_interfaces(arena, form, interfaces, matrix);
}

sb_sizes sb_block_sizes(const sb_blocks *blocks) {
  return (sb_sizes){blocks->a.rows, blocks->b.rows, sb_csr_entries(&blocks->a),
                    sb_csr_entries(&blocks->b), sb_csr_entries(&blocks->q)};
}
