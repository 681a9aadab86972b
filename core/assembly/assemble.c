#include "core/assembly/assemble.h"

#include "core/assembly/pattern.h"
#include "core/base/resources.h"
#include "core/base/threads.h"

/* The functions whose index in the last direction is in [begin, end). */
typedef struct {
  sb_index begin, end;
  const sb_space *rows; /* numbers them */
} layers;

/* Adds a row of a local matrix to the global row that starts at `target`. */
static void scatter_row(const sb_element *element, const sb_field *rows,
                        const sb_index index[SB_MAX_DIM], const sb_local_field *columns, int fields,
                        const double *source, double *target) {
  for (const sb_local_field *c = columns; c < columns + fields; c++) {
    const sb_box box = sb_pattern_box(&element->discretization->space, rows, index, c->field);
    int shift[SB_MAX_DIM]; /* from a local index to one in the box */
    int low[SB_MAX_DIM];
    int high[SB_MAX_DIM];
    for (int d = 0; d < SB_MAX_DIM; d++) {
      shift[d] = element->along[d]->first - box.begin[d];
      low[d] = SB_MAX(0, -shift[d]);
      high[d] = SB_MIN(c->order[d], box.size[d] - shift[d]);
    }
    for (int z = low[2]; z < high[2]; z++)
      for (int y = low[1]; y < high[1]; y++) {
        const int from = c->offset + (z * c->order[1] + y) * c->order[0];
        const sb_index to = ((z + shift[2]) * box.size[1] + y + shift[1]) * box.size[0] + shift[0];
        for (int x = low[0]; x < high[0]; x++)
          target[to + x] += source[from + x];
      }
    target += (size_t)box.size[0] * box.size[1] * box.size[2];
  }
}

static void scatter_field(const sb_integrals *in, const sb_local_field *local, layers owned,
                          const sb_blocks *blocks) {
  const sb_element *element = &in->element;
  const int dim = element->discretization->space.dim;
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
      scatter_row(element, local->field, index, element->velocity, dim,
                  in->b.value + from * in->b.stride, blocks->b.value + blocks->b.start[row]);
      scatter_row(element, local->field, index, local, 1, in->q.value + from * in->q.stride,
                  blocks->q.value + blocks->q.start[row]);
      continue;
    }
    if (blocks->a.start)
      scatter_row(element, local->field, index, element->velocity, dim,
                  in->a.value + from * in->a.stride, blocks->a.value + blocks->a.start[row]);
    if (blocks->f)
      blocks->f[row] += in->f[from];
  }
}

static bool contributes(const sb_integrals *in, const sb_index position[SB_MAX_DIM]) {
  const sb_discretization *d = in->element.discretization;
  return (in->terms & (SB_VISCOUS | SB_COUPLING)) ||
         ((in->terms & SB_LOAD) && d->settings.problem->force) ||
         sb_element_on_wall(&d->space, position);
}

static void assemble_layers(sb_integrals *in, layers owned, const sb_blocks *blocks) {
  const sb_space *space = &in->element.discretization->space;
  const sb_axis *last = &space->axis[space->dim - 1];
  const sb_index per_layer = sb_element_count(space) / last->elements;
  for (sb_index e = 0; e < last->elements; e++) {
    const sb_index first = last->gauss[e].first;
    if (first >= owned.end || first + space->degree + 1 < owned.begin)
      continue;
    for (sb_index number = e * per_layer; number < (e + 1) * per_layer; number++) {
      sb_index position[SB_MAX_DIM];
      sb_element_position(space, number, position);
      if (!contributes(in, position))
        continue;
      sb_integrate(in, position);
      for (int c = 0; c < space->dim; c++)
        scatter_field(in, &in->element.velocity[c], owned, blocks);
      scatter_field(in, &in->element.pressure, owned, blocks);
    }
  }
}

static sb_status create_blocks(sb_arena *arena, const sb_space *space, const sb_space *rows,
                               sb_terms terms, sb_blocks *blocks) {
  *blocks = (sb_blocks){0};
  if (terms & SB_STIFFNESS)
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

sb_status sb_assemble(sb_arena *arena, const sb_discretization *discretization, sb_terms terms,
                      sb_blocks *blocks) {
  return sb_assemble_rows(arena, discretization, &discretization->space, terms, blocks);
}

sb_status sb_assemble_rows(sb_arena *arena, const sb_discretization *discretization,
                           const sb_space *rows, sb_terms terms, sb_blocks *blocks) {
  const sb_space *space = &discretization->space;
  const int last = space->dim - 1;
  const sb_index first = rows->pressure.begin[last];
  const int64_t layer_count =
      SB_MAX(first + rows->pressure.size[last],
             rows->velocity[last].begin[last] + rows->velocity[last].size[last]) -
      first;
  const int workers = (int)SB_MIN(sb_thread_count(), layer_count);
  sb_arena *scratch = NULL;
  struct {
    sb_integrals *integrals;
  } *worker = NULL;
  SB_TRY(create_blocks(arena, space, rows, terms, blocks));
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_ALLOC(scratch, worker, workers);
  for (int w = 0; w < workers; w++)
    SB_TRY(sb_integrals_create(scratch, discretization, terms, &worker[w].integrals));
#pragma omp parallel for schedule(static)
  for (int w = 0; w < workers; w++) {
    const layers owned = {first + (sb_index)(layer_count * w / workers),
                          first + (sb_index)(layer_count * (w + 1) / workers), rows};
    assemble_layers(worker[w].integrals, owned, blocks);
  }
  sb_arena_free(scratch);
  return SB_OK;
}

sb_status sb_assembly_fits(const sb_space *space) {
  const double bytes_per_entry = 12 + 9; /* CSR, and the sliced copy */
  const sb_sizes sizes = sb_pattern_sizes(space);
  if (sizes.nnz_a > SB_INDEX_MAX)
    return SB_FAIL(SB_TOO_LARGE, "the %.3g entries of A are too many for the 32-bit index type",
                   (double)sizes.nnz_a);
  return sb_memory_require(bytes_per_entry * (double)(sizes.nnz_a + 2 * sizes.nnz_b + sizes.nnz_q),
                           "the matrices");
}
