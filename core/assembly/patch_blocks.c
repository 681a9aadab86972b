#include "core/assembly/patch_blocks.h"

#include "core/base/resources.h"
#include "core/base/threads.h"

/* The functions whose index in the last direction is in [begin, end). */
typedef struct {
  sb_index begin, end;
  const sb_space *rows; /* numbers them */
} layers;

static void scatter_field(const sb_integrals *in, const sb_local_field *local, layers owned,
                          const sb_blocks *blocks) {
  const sb_element *element = &in->element;
  const sb_space *space = &element->patch->space;
  const int dim = space->dim;
  const sb_index first[SB_MAX_DIM] = {element->along[0]->first, element->along[1]->first,
                                      element->along[2]->first};
  for (int a = 0; a < local->count; a++) {
    sb_index index[SB_MAX_DIM];
    sb_element_index(element, local, a, index);
    const sb_index row = sb_field_unknown(local == &element->pressure
                                              ? &owned.rows->pressure
                                              : &owned.rows->velocity[local - element->velocity],
                                          index);
    if (row < 0 || index[dim - 1] < owned.begin || index[dim - 1] >= owned.end)
      continue;
    const size_t from = (size_t)local->offset + a;
    if (local == &element->pressure) {
      if (blocks->g)
        blocks->g[row] += in->g[from];
      if (!blocks->b.start || !blocks->q.start)
        continue;
      sb_scatter_row(space, first, local->field, index, element->velocity, dim,
                     in->b.value + from * in->b.stride, blocks->b.value + blocks->b.start[row]);
      sb_scatter_row(space, first, local->field, index, local, 1, in->q.value + from * in->q.stride,
                     blocks->q.value + blocks->q.start[row]);
      continue;
    }
    if (blocks->a.start)
      sb_scatter_row(space, first, local->field, index, element->velocity, dim,
                     in->a.value + from * in->a.stride, blocks->a.value + blocks->a.start[row]);
    if (blocks->f)
      blocks->f[row] += in->f[from];
  }
}

static bool reaches(const sb_space *space, const sb_index position[SB_MAX_DIM], const sb_box *box) {
  for (int d = 0; d < SB_MAX_DIM; d++) {
    const sb_index first = space->axis[d].gauss[position[d]].first;
    if (first >= box->begin[d] + box->size[d] || first + space->degree + 1 < box->begin[d])
      return false;
  }
  return true;
}

static void assemble_layers(sb_integrals *in, layers owned, const sb_blocks *blocks) {
  const sb_space *space = &in->element.patch->space;
  sb_box box = sb_space_extent(owned.rows);
  box.begin[space->dim - 1] = owned.begin;
  box.size[space->dim - 1] = owned.end - owned.begin;
  for (sb_index number = 0; number < sb_element_count(space); number++) {
    sb_index position[SB_MAX_DIM];
    sb_element_position(space, number, position);
    if (!reaches(space, position, &box) || !sb_has_terms(in, position))
      continue;
    sb_integrate(in, position);
    for (int c = 0; c < space->dim; c++)
      scatter_field(in, &in->element.velocity[c], owned, blocks);
    scatter_field(in, &in->element.pressure, owned, blocks);
  }
}

static sb_status create_blocks(sb_arena *arena, const sb_space *space, const sb_space *rows,
                               sb_terms terms, sb_blocks *blocks) {
  *blocks = (sb_blocks){0};
  if (terms & (SB_VISCOUS | SB_WALLS))
    SB_TRY(sb_pattern_create(arena, space, sb_velocity_fields(rows), sb_velocity_fields(space),
                             &blocks->a));
  if (terms & SB_COUPLING) {
    SB_TRY(sb_pattern_create(arena, space, sb_pressure_fields(rows), sb_velocity_fields(space),
                             &blocks->b));
    SB_TRY(sb_pattern_create(arena, space, sb_pressure_fields(rows), sb_pressure_fields(space),
                             &blocks->q));
  }
  if (terms & SB_LOAD) {
    SB_ALLOC(arena, blocks->f, rows->n_u);
    SB_ALLOC(arena, blocks->g, rows->n_p);
  }
  return SB_OK;
}

sb_status sb_assemble_patch(sb_arena *arena, const sb_patch *patch, const sb_space *rows,
                            sb_terms terms, sb_blocks *blocks) {
  const sb_space *space = &patch->space;
  const sb_box extent = sb_space_extent(rows);
  const sb_index first = extent.begin[space->dim - 1];
  const int64_t layer_count = extent.size[space->dim - 1];
  const int workers = (int)SB_MIN(sb_thread_count(), layer_count);
  sb_arena *scratch = NULL;
  struct {
    sb_integrals *integrals;
  } *worker = NULL;
  SB_TRY(create_blocks(arena, space, rows, terms, blocks));
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, worker, workers);
  for (int w = 0; w < workers; w++)
    SB_TRY(sb_integrals_create(scratch, patch, terms, &worker[w].integrals));
#pragma omp parallel for schedule(static)
  for (int w = 0; w < workers; w++) {
    const layers owned = {first + (sb_index)(layer_count * w / workers),
                          first + (sb_index)(layer_count * (w + 1) / workers), rows};
    assemble_layers(worker[w].integrals, owned, blocks);
  }
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_sizes_fit(const sb_sizes *sizes) {
  const double bytes_per_entry = 12 + 9; /* CSR, and the sliced copy */
  if (sizes->nnz_a > SB_INDEX_MAX)
    return SB_FAIL(SB_TOO_LARGE, "the %.3g entries of A are too many for the 32-bit index type",
                   (double)sizes->nnz_a);
  return sb_memory_require(
      bytes_per_entry * (double)(sizes->nnz_a + 2 * sizes->nnz_b + sizes->nnz_q), "the matrices");
}
