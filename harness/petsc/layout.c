#include "harness/petsc/layout.h"

#include "core/discretization/numbering.h"

typedef struct {
  const sb_patch *patch;
  sb_index *owner[2];
  double from, to; /* the patch's part of all the pressures, in ranks */
} division;

/* A box of pressures gets the velocities of the same indices, and at the far end one layer more. */
static void give_box(const division *v, sb_box box, int rank) {
  const sb_patch *patch = v->patch;
  for (int d = 0; d < SB_MAX_DIM; d++)
    box.size[d] += box.size[d] > 0 && box.begin[d] + box.size[d] == patch->space.pressure.size[d];
  const sb_space part = sb_space_box(&patch->space, &box);
  for (int f = 0; f <= part.dim; f++)
    for (sb_index i = 0; i < sb_space_field(&part, f)->count; i++) {
      sb_index index[SB_MAX_DIM];
      sb_field_index(sb_space_field(&part, f), i, index);
      if (f == part.dim)
        v->owner[SB_PRESSURES]
                [patch->first_pressure + sb_field_unknown(&patch->space.pressure, index)] = rank;
      else if (sb_followed_side(patch, f, index) < 0)
        v->owner[SB_VELOCITIES][sb_link_target(sb_velocity_link(patch, f, index))] = rank;
    }
}

// NOLINTNEXTLINE(misc-no-recursion): the depth is the logarithm of the number of ranks
static void divide(const division *v, sb_box box, int first, int end) {
  if (end - first <= 1) {
    give_box(v, box, first);
    return;
  }
  const int middle = (first + end) / 2;
  const double from = fmax(first, v->from);
  int longest = 0;
  for (int d = 1; d < SB_MAX_DIM; d++)
    longest = box.size[d] >= box.size[longest] ? d : longest;
  sb_box rest = box;
  box.size[longest] =
      (sb_index)floor(box.size[longest] * (middle - from) / (fmin(end, v->to) - from) + 0.499);
  rest.begin[longest] += box.size[longest];
  rest.size[longest] -= box.size[longest];
  divide(v, box, first, middle);
  divide(v, rest, middle, end);
}

/* Turns the owners into numbers. */
static sb_status number_block(sb_arena *arena, int block, sb_index count, sb_index *owner,
                              layout *l) {
  sb_index *next = NULL;
  SB_ALLOC(arena, l->first[block], l->ranks + 1);
  SB_ALLOC(arena, next, l->ranks);
  for (sb_index i = 0; i < count; i++)
    l->first[block][owner[i] + 1]++;
  for (int r = 0; r < l->ranks; r++) {
    next[r] = l->first[block][r];
    l->first[block][r + 1] += next[r];
  }
  for (sb_index i = 0; i < count; i++)
    owner[i] = next[owner[i]]++;
  l->rows.number[block] = owner;
  l->rows.own[block] = (sb_range){l->first[block][l->rank], l->first[block][l->rank + 1]};
  return SB_OK;
}

sb_status layout_create(sb_arena *arena, const sb_discretization *discretization, layout *result) {
  const sb_discretization *d = discretization;
  division v = {0};
  int64_t before = 0;
  *result = (layout){.ranks = rank_count(), .rank = own_rank()};
  SB_ALLOC(arena, v.owner[SB_VELOCITIES], d->n_u);
  SB_ALLOC(arena, v.owner[SB_PRESSURES], d->n_p);
  for (v.patch = d->patches; v.patch < d->patches + d->patch_count; v.patch++) {
    const sb_index *size = v.patch->space.pressure.size;
    before += v.patch->space.n_p;
    v.from = v.to;
    v.to = (double)(before * result->ranks) / d->n_p;
    divide(&v, (sb_box){.size = {size[0], size[1], size[2]}}, (int)v.from, (int)ceil(v.to));
  }
  SB_TRY(number_block(arena, SB_PRESSURES, d->n_p, v.owner[SB_PRESSURES], result));
  return number_block(arena, SB_VELOCITIES, d->n_u, v.owner[SB_VELOCITIES], result);
}

sb_status check_every_rank_has_rows(const layout *l) {
  for (int block = SB_PRESSURES; block >= SB_VELOCITIES; block--)
    for (int r = 0; r < l->ranks; r++)
      if (l->first[block][r + 1] == l->first[block][r])
        return SB_FAIL(SB_BAD_INPUT, "this mesh has %d %s, too few for %d ranks",
                       l->first[block][l->ranks],
                       block == SB_PRESSURES ? "pressures" : "velocities", l->ranks);
  return SB_OK;
}

PetscInt place_in_vector(const layout *l, int block, sb_index unknown) {
  const sb_index number = l->rows.number[block][unknown];
  int low = 0;
  int high = l->ranks;
  while (high - low > 1) {
    const int middle = (low + high) / 2;
    if (number < l->first[block][middle])
      high = middle;
    else
      low = middle;
  }
  return (PetscInt)number +
         (block == SB_PRESSURES ? l->first[SB_VELOCITIES][low + 1] : l->first[SB_PRESSURES][low]);
}
