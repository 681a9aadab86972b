#include "harness/petsc/levels.h"

#include "core/discretization/coarsening.h"
#include "core/multigrid/strip.h"
#include "core/multigrid/transfer.h"

enum { MOST_LEVELS = 32, COARSEST_ROWS = 1200 };

/* One of the functions that have a row of this rank. */
typedef struct {
  int patch, component, sign;
  sb_index index[SB_MAX_DIM];
} own_function;

typedef struct {
  sb_discretization discretization;
  layout layout;
  own_function *functions; /* by row */
  Mat prolongation;        /* from the next coarser level */
  Mat matrix;              /* of a coarse level, unless that is left to PETSc's Galerkin product */
  IS strip, inside;
} level;

static sb_status list_functions(sb_arena *arena, level *l) {
  sb_portions portions;
  SB_ALLOC(arena, l->functions, own_count(&l->layout, SB_VELOCITIES));
  SB_TRY(sb_find_portions(arena, &l->discretization, &l->layout.rows, &portions));
  for (const sb_portion *p = portions.at; p < portions.at + portions.count; p++)
    for (int c = 0; c < SB_MIN(p->rows.dim, SB_MAX_DIM); c++)
      for (sb_index i = 0; i < p->rows.velocity[c].count; i++) {
        const sb_link row = p->row_links[SB_VELOCITIES][p->rows.velocity[c].offset + i];
        if (!row)
          continue;
        own_function *f = &l->functions[sb_link_target(row)];
        *f = (own_function){(int)(p->patch - l->discretization.patches), c, sb_link_sign(row)};
        sb_field_index(&p->rows.velocity[c], i, f->index);
      }
  return SB_OK;
}

typedef struct {
  const level *fine, *coarse;
  sb_insertions *insertions;
} transfer;

static void prolong_row(const void *context, sb_index number, const sb_row *row) {
  const transfer *t = context;
  const own_function *f = &t->fine->functions[number];
  const sb_patch *patch = &t->coarse->discretization.patches[f->patch];
  sb_coarse_function parents[SB_MOST_PARENTS];
  const int count = sb_find_parents(&t->insertions[f->patch],
                                    patch->space.velocity[f->component].basis, f->index, parents);
  for (int i = 0; i < count; i++) {
    const sb_link link = sb_velocity_link(patch, f->component, parents[i].index);
    const sb_link column = sb_selected_column(&t->coarse->layout.rows, SB_VELOCITIES, link);
    if (column)
      sb_row_add(row, sb_link_target(column), f->sign * sb_link_sign(column) * parents[i].weight);
  }
}

static sb_status create_prolongation(sb_arena *scratch, level *fine, const level *coarse) {
  transfer t = {fine, coarse};
  sb_csr rows;
  SB_TRY(
      sb_insertions_create(scratch, &fine->discretization, &coarse->discretization, &t.insertions));
  SB_TRY(sb_csr_build(scratch, own_count(&fine->layout, SB_VELOCITIES), coarse->discretization.n_u,
                      prolong_row, &t, &rows));
  return to_petsc(scratch, &rows, own_count(&coarse->layout, SB_VELOCITIES), &fine->prolongation);
}

static bool is_in_strip(const level *l, const own_function *f) {
  const sb_space *space = &l->discretization.patches[f->patch].space;
  const sb_basis *basis = space->velocity[f->component].basis;
  for (int side = 0; side < 2 * SB_MIN(space->dim, SB_MAX_DIM); side++)
    if (space->sides[side] == SB_JOINED &&
        sb_layer_index(space, basis[side / 2], side, f->index[side / 2]) < sb_strip_width(space))
      return true;
  return false;
}

static sb_status split_rows(sb_arena *scratch, level *l) {
  const sb_range own = l->layout.rows.own[SB_VELOCITIES];
  PetscInt *rows = NULL;
  PetscInt count = 0;
  SB_ALLOC(scratch, rows, own.end - own.begin);
  for (sb_index row = own.begin; row < own.end; row++)
    if (is_in_strip(l, &l->functions[row - own.begin]))
      rows[count++] = row;
  PETSC_TRY(ISCreateGeneral(PETSC_COMM_WORLD, count, rows, PETSC_COPY_VALUES, &l->strip));
  return petsc_status(ISComplement(l->strip, own.begin, own.end, &l->inside));
}

/* A rank may have no rows on a coarse level. */
static sb_status add_coarser(sb_arena *arena, level *fine, level *coarse) {
  sb_arena *scratch = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(own_object(arena, &fine->prolongation));
  SB_TRY(own_object(arena, &fine->strip));
  SB_TRY(own_object(arena, &fine->inside));
  SB_TRY(sb_coarsen(arena, &fine->discretization, INFINITY, &coarse->discretization));
  SB_TRY(layout_create(arena, &coarse->discretization, &coarse->layout));
  SB_TRY(list_functions(scratch, fine));
  SB_TRY(create_prolongation(scratch, fine, coarse));
  if (sb_domain_of(&fine->discretization)->interface_count > 0)
    SB_TRY(split_rows(scratch, fine));
  sb_arena_free(scratch);
  return SB_OK;
}

/* A Gauss rule on a coarse element would miss a coefficient that varies, or a knot of the map. */
static bool coarse_rules_suffice(const sb_discretization *d) {
  for (sb_coefficient which = 0; which < SB_COEFFICIENT_COUNT; which++)
    if (d->settings.problem->variation[which])
      return false;
  for (int p = 0; p < d->patch_count; p++)
    for (int direction = 0; direction < SB_MAX_DIM; direction++)
      if (d->patches[p].shape->map.breaks[direction].count > 0)
        return false;
  return true;
}

/* That is several times cheaper than the Galerkin product, and with the penalty doubled on each
 * level it is the same matrix but for the quadrature. */
static sb_status assemble_level(sb_arena *arena, PC pc, PetscInt number, double cpen, level *l) {
  sb_discretization *d = &l->discretization;
  sb_arena *scratch = NULL;
  sb_csr rows;
  KSP solver = NULL;
  sb_set_penalty(d, cpen);
  SB_TRY(own_object(arena, &l->matrix));
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(sb_assemble_matrix(scratch, d, l->layout.ranks == 1 ? NULL : &l->layout.rows, &d->momentum,
                            &rows));
  remove_units_of_a(d, &rows);
  SB_TRY(to_petsc(scratch, &rows, rows.rows, &l->matrix));
  sb_arena_free(scratch);
  PETSC_TRY(PCMGGetSmoother(pc, number, &solver));
  return petsc_status(KSPSetOperators(solver, l->matrix, l->matrix));
}

/* CHOLMOD refuses a matrix with no rows, so a rank without any of the strip keeps PETSc's own
 * solver. */
static sb_status allow_empty_strip(KSP smoother, IS strip) {
  const char *prefix = NULL;
  PetscInt rows = 0;
  PETSC_TRY(ISGetLocalSize(strip, &rows));
  if (rows > 0)
    return SB_OK;
  PETSC_TRY(KSPGetOptionsPrefix(smoother, &prefix));
  return petsc_status(PetscOptionsSetValue(
      NULL, text_of("-%sfieldsplit_strip_sub_pc_factor_mat_solver_type", prefix), MATSOLVERPETSC));
}

static sb_status give_level(PC pc, PetscInt number, const level *l) {
  KSP smoother = NULL;
  PC inner = NULL;
  PETSC_TRY(PCMGSetInterpolation(pc, number, l->prolongation));
  if (!l->strip)
    return SB_OK;
  PETSC_TRY(PCMGGetSmoother(pc, number, &smoother));
  SB_TRY(allow_empty_strip(smoother, l->strip));
  PETSC_TRY(KSPGetPC(smoother, &inner));
  PETSC_TRY(PCSetType(inner, PCFIELDSPLIT));
  PETSC_TRY(PCFieldSplitSetIS(inner, "strip", l->strip));
  return petsc_status(PCFieldSplitSetIS(inner, "inside", l->inside));
}

/* For a mesh with no coarser one. */
static sb_status solve_exactly(const distributed_system *system, PC pc) {
  PETSC_TRY(PCSetType(pc, PCCHOLESKY));
  return petsc_status(
      PCFactorSetMatSolverType(pc, system->layout.ranks == 1 ? MATSOLVERCHOLMOD : MATSOLVERMUMPS));
}

static bool needs_coarser(const level *l, bool finest) {
  return (finest || l->discretization.n_u > COARSEST_ROWS) && sb_can_coarsen(&l->discretization);
}

sb_status give_levels(sb_arena *arena, const distributed_system *system, PC pc) {
  level *levels = NULL; /* the finest first, where PETSc starts from the coarsest */
  int count = 1;
  SB_ALLOC(arena, levels, MOST_LEVELS);
  *levels = (level){*system->discretization, system->layout};
  for (; count < MOST_LEVELS && needs_coarser(&levels[count - 1], count == 1); count++)
    SB_TRY(add_coarser(arena, &levels[count - 1], &levels[count]));
  if (count == 1)
    return solve_exactly(system, pc);
  PETSC_TRY(PCMGSetLevels(pc, count, NULL));
  const bool assembled = coarse_rules_suffice(system->discretization);
  PETSC_TRY(PCMGSetGalerkin(pc, assembled ? PC_MG_GALERKIN_NONE : PC_MG_GALERKIN_BOTH));
  for (int i = 1; i < count; i++) {
    SB_TRY(give_level(pc, count - i, &levels[i - 1]));
    if (assembled)
      SB_TRY(assemble_level(arena, pc, count - 1 - i,
                            ldexp(levels->discretization.settings.cpen, i), &levels[i]));
  }
  return petsc_status(PCSetFromOptions(pc));
}
