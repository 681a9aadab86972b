#include "harness/petsc/smoothers.h"

#include "core/multigrid/strip.h"
#include "harness/petsc/team.h"

typedef struct {
  IS strip, inside, subdomain;
  Vec places;
} objects;

static bool is_in_strip(const layout *l, const own_function *f) {
  const sb_space *space = &l->outline.patches[f->patch].space;
  const sb_basis *basis = space->velocity[f->field].basis;
  for (int side = 0; side < 2 * SB_MIN(space->dim, SB_MAX_DIM); side++)
    if (space->sides[side] == SB_JOINED &&
        sb_layer_index(space, basis[side / 2], side, f->index[side / 2]) < sb_strip_width(space))
      return true;
  return false;
}

static sb_status split_rows(sb_arena *arena, const layout *l, objects *o) {
  const int64_t *first = l->partition.first[SB_VELOCITIES] + own_rank();
  const PetscInt begin = (PetscInt)first[0];
  const PetscInt end = (PetscInt)first[1];
  own_function *functions = NULL;
  PetscInt *rows = NULL;
  PetscInt count = 0;
  SB_TRY(list_own_functions(arena, l, SB_VELOCITIES, &functions));
  SB_ALLOC(arena, rows, end - begin);
  for (PetscInt row = begin; row < end; row++)
    if (is_in_strip(l, &functions[row - begin]))
      rows[count++] = row;
  PETSC_TRY(ISCreateGeneral(PETSC_COMM_WORLD, count, rows, PETSC_COPY_VALUES, &o->strip));
  return petsc_status(ISComplement(o->strip, begin, end, &o->inside));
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

/* PETSc's own least overlap is the whole reach of the stencil. In 3D that can double a rank's
 * memory. */
static int overlap_layers(const sb_space *space) {
  const int reach = space->degree + 1;
  return space->dim == 2 ? reach : reach / 2;
}

/* Adds the functions of a lot, and those of its patch within some layers of it. */
static void add_neighbourhood(const layout *l, const sb_patch *patch, PetscInt *numbers,
                              sb_index *count) {
  const int layers = overlap_layers(&patch->space);
  sb_box box = patch->duty->rows;
  for (int d = 0; d < SB_MAX_DIM; d++) {
    box.begin[d] -= layers;
    box.size[d] += 2 * layers;
  }
  const sb_space near = sb_space_box(&patch->space, &box);
  for (int c = 0; c < SB_MIN(near.dim, SB_MAX_DIM); c++)
    for (sb_index i = 0; i < near.velocity[c].count; i++) {
      sb_index index[SB_MAX_DIM];
      sb_field_index(&near.velocity[c], i, index);
      const sb_link link = sb_velocity_link(patch, c, index);
      numbers[(*count)++] = number_in_block(l, SB_VELOCITIES, sb_link_target(link));
    }
}

/* Turns numbers of velocities into places among the rows `inside`, and drops the others. */
static sb_status keep_inside(sb_arena *arena, const layout *l, objects *o, PetscInt *numbers,
                             sb_index *count) {
  const PetscInt *rows = NULL;
  PetscInt size = 0;
  PetscInt before = 0;
  double *values = NULL;
  double *places = NULL;
  SB_ALLOC(arena, places, *count);
  PETSC_TRY(ISGetLocalSize(o->inside, &size));
  (void)MPI_Scan(&size, &before, 1, MPIU_INT, MPI_SUM, PETSC_COMM_WORLD);
  before -= size;
  PETSC_TRY(
      VecCreateMPI(PETSC_COMM_WORLD, own_count(l, SB_VELOCITIES), PETSC_DETERMINE, &o->places));
  PETSC_TRY(VecSet(o->places, -1));
  PETSC_TRY(VecGetArray(o->places, &values));
  PETSC_TRY(ISGetIndices(o->inside, &rows));
  for (PetscInt i = 0; i < size; i++)
    values[rows[i] - l->partition.first[SB_VELOCITIES][own_rank()]] = (double)(before + i);
  PETSC_TRY(ISRestoreIndices(o->inside, &rows));
  PETSC_TRY(VecRestoreArray(o->places, &values));
  SB_TRY(fetch_entries(arena, o->places, *count, numbers, places));
  sb_index kept = 0;
  for (sb_index i = 0; i < *count; i++)
    if (places[i] >= 0)
      numbers[kept++] = (PetscInt)places[i];
  *count = kept;
  return SB_OK;
}

static sb_status give_overlap(sb_arena *arena, const layout *l, objects *o, PC pc) {
  const sb_discretization *d = &l->own;
  PetscInt *numbers = NULL;
  size_t room = 0;
  sb_index count = 0;
  if (!d->share)
    return SB_OK;
  for (int p = 0; p < d->patch_count; p++)
    room += (size_t)d->patches[p].space.n_u;
  SB_ALLOC(arena, numbers, room);
  for (int p = 0; p < d->patch_count; p++)
    if (sb_holds_lot(&d->patches[p]))
      add_neighbourhood(l, &d->patches[p], numbers, &count);
  if (o->inside)
    SB_TRY(keep_inside(arena, l, o, numbers, &count));
  PETSC_TRY(ISCreateGeneral(PETSC_COMM_SELF, count, numbers, PETSC_COPY_VALUES, &o->subdomain));
  PETSC_TRY(ISSortRemoveDups(o->subdomain));
  PETSC_TRY(PCSetType(pc, PCASM));
  PETSC_TRY(PCASMSetLocalSubdomains(pc, 1, &o->subdomain, NULL));
  return petsc_status(PCASMSetOverlap(pc, 0));
}

/* Gives the preconditioner of the second split. */
static sb_status split_smoother(const objects *o, KSP smoother, PC *inside) {
  PC pc = NULL;
  KSP *splits = NULL;
  SB_TRY(allow_empty_strip(smoother, o->strip));
  PETSC_TRY(KSPGetPC(smoother, &pc));
  PETSC_TRY(PCSetType(pc, PCFIELDSPLIT));
  PETSC_TRY(PCFieldSplitSetIS(pc, "strip", o->strip));
  PETSC_TRY(PCFieldSplitSetIS(pc, "inside", o->inside));
  PETSC_TRY(PCFieldSplitGetSubKSP(pc, NULL, &splits));
  const PetscErrorCode code = KSPGetPC(splits[1], inside);
  PETSC_TRY(PetscFree(splits));
  return petsc_status(code);
}

sb_status give_subdomains(sb_arena *arena, const layout *l, KSP smoother) {
  sb_arena *scratch = NULL;
  objects *o = NULL;
  PC pc = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, o, 1);
  void *const all[] = {&o->strip, &o->inside, &o->subdomain, &o->places};
  for (int i = 0; i < SB_COUNT(all); i++)
    SB_TRY(own_object(scratch, all[i]));
  PETSC_TRY(KSPGetPC(smoother, &pc));
  if (sb_domain_of(&l->outline)->interface_count > 0) {
    SB_TRY(split_rows(scratch, l, o));
    SB_TRY(split_smoother(o, smoother, &pc));
  }
  SB_TRY(give_overlap(scratch, l, o, pc));
  sb_arena_free(scratch);
  return SB_OK;
}
