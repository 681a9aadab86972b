/* The kernels that the paper's solvers share, beside the memory bandwidth that limits them. */
#include "harness/tasks/tasks.h"

#include "core/base/resources.h"
#include "core/base/simd.h"
#include "core/linalg/ic0.h"
#include "core/linalg/sliced.h"
#include "core/linalg/vector.h"
#include "core/multigrid/incomplete.h"

enum { ENTRIES_IN_ALL_CALLS = 400000000, MOST_CALLS = 10000, VECTOR_STEPS = 10 };
enum { CALLS = 5, AHEAD = 64 * SB_CACHE_LINE, BANDWIDTH_DOUBLES = 1 << 26 };

typedef struct {
  const sb_csr *matrix;
  sb_operator product; /* as the solvers take it */
  sb_operator sliced, ic0;
  sb_grid_matrix stencils;
  sb_incomplete line_factor; /* of the first component */
  const sb_discretization *discretization;
  int64_t factor_entries;
  double *x, *y, *z, *stream;
} operands;

/* Reads, as the sparse product mostly does, with the same prefetch. */
static sb_status read_memory(const operands *o) {
  double total = 0;
#pragma omp parallel reduction(+ : total)
  {
    sb_lanes sums[2 * SB_VECTORS_IN_CACHE_LINE] = {{0}};
#pragma omp for schedule(static)
    for (size_t i = 0; i < BANDWIDTH_DOUBLES; i += (size_t)2 * SB_CACHE_LINE) {
      __builtin_prefetch(o->stream + i + AHEAD);
      __builtin_prefetch(o->stream + i + AHEAD + SB_CACHE_LINE);
      for (int v = 0; v < SB_COUNT(sums); v++)
        sums[v] += SB_READ(o->stream + i + v * SB_LANES);
    }
    for (int v = 0; v < SB_COUNT(sums); v++)
      total += sb_lane_sum(&sums[v]);
  }
  o->z[0] = total;
  return SB_OK;
}

static sb_status plain_product(const operands *o) {
  sb_csr_multiply(o->matrix, o->x, o->y);
  return SB_OK;
}

static sb_status usual_product(const operands *o) {
  return sb_apply(&o->product, o->x, o->y);
}

static sb_status sliced_product(const operands *o) {
  return sb_apply(&o->sliced, o->x, o->y);
}

static sb_status triangular_solves(const operands *o) {
  return sb_apply(&o->ic0, o->x, o->y);
}

static sb_status stencil_product(const operands *o) {
  sb_grid_multiply(&o->stencils, o->x, o->y);
  return SB_OK;
}

static sb_status line_solves(const operands *o) {
  sb_incomplete_solve(&o->line_factor, o->stencils.x, o->stencils.y);
  return SB_OK;
}

static sb_status vector_steps(const operands *o) {
  const sb_index n = o->matrix->rows;
  for (int step = 0; step < VECTOR_STEPS; step++) {
    sb_axpby(n, sb_dot(n, o->x, o->x) / n, o->x, 0.5, o->y);
    (void)sb_krylov_step(n, 1e-3, o->y, o->z, 1e-3, o->x, 0.5, o->z + n);
  }
  return SB_OK;
}

static sb_status prepare(sb_arena *arena, const job *j, operands *o, sb_record *record) {
  sb_settings settings;
  sb_run *run = NULL;
  SB_ALLOC(arena, run, 1);
  SB_TRY(job_settings(arena, j, record, &settings));
  SB_TRY(sb_discretize(arena, &settings, &run->discretization));
  const sb_sizes sizes = sb_discretization_sizes(&run->discretization);
  sb_put_sizes(record, &sizes);
  const double start = sb_seconds();
  SB_TRY(sb_system_assemble(arena, &run->discretization, &run->system));
  record->assembly_seconds = sb_seconds() - start;
  *o = (operands){&run->system.blocks.a, run->system.a, .discretization = &run->discretization};
  SB_TRY(sb_ic0_operator(arena, o->matrix, &o->ic0, &o->factor_entries));
  SB_ALLOC(arena, o->x, sizes.n_u);
  SB_ALLOC(arena, o->y, sizes.n_u);
  SB_ALLOC(arena, o->z, 2 * sizes.n_u);
  sb_fill_random(o->matrix->rows, 0, o->x);
  return SB_OK;
}

typedef sb_status kernel(const operands *o);

static sb_status time_calls(kernel *run, const operands *o, int calls, double *seconds) {
  const double start = sb_seconds();
  for (int call = 0; call < calls; call++)
    SB_TRY(run(o));
  *seconds = sb_seconds() - start;
  return SB_OK;
}

sb_status kernels_task(sb_arena *arena, const job *j, sb_record *record) {
  const struct {
    double *seconds;
    kernel *run;
  } kernels[] = {{&record->product_seconds, usual_product},
                 {&record->ic0_seconds, triangular_solves},
                 {&record->vectors_seconds, vector_steps}};
  operands o;
  SB_TRY(prepare(arena, j, &o, record));
  const int calls = SB_MIN(ENTRIES_IN_ALL_CALLS / sb_csr_entries(o.matrix) + 1, MOST_CALLS);
  record->calls = calls;
  for (int i = 0; i < SB_COUNT(kernels); i++) {
    SB_TRY(kernels[i].run(&o));
    SB_TRY(time_calls(kernels[i].run, &o, calls, kernels[i].seconds));
  }
  record->peak_mb = sb_peak_megabytes();
  return SB_OK;
}

static sb_status prepare_stencils(sb_arena *arena, operands *o) {
  const sb_field *field = o->discretization->patches->space.velocity;
  const sb_box box = {{field->begin[0], field->begin[1], field->begin[2]},
                      {field->size[0], field->size[1], field->size[2]}};
  double *work = NULL;
  SB_TRY(sb_assemble_stencils(arena, o->discretization, &o->discretization->momentum, NULL,
                              &o->stencils));
  SB_TRY(sb_incomplete_create(arena, o->stencils.stencils, o->stencils.layout.grids, 0, &box,
                              &o->line_factor));
  SB_ALLOC(arena, work, sb_incomplete_work(&o->line_factor));
  return sb_incomplete_factor(&o->line_factor, 0.1, work)
             ? SB_OK
             : SB_FAIL(SB_BREAKDOWN, "IC(0) broke down");
}

sb_status bandwidth_task(sb_arena *arena, const job *j, sb_record *record) {
  operands o;
  SB_TRY(prepare(arena, j, &o, record));
  SB_TRY(prepare_stencils(arena, &o));
  SB_TRY(sb_sliced_operator(arena, o.matrix, &o.sliced));
  SB_ALLOC(arena, o.stream, BANDWIDTH_DOUBLES + 2 * AHEAD);
  sb_zero(BANDWIDTH_DOUBLES, o.stream);

  /* Only the bytes that no format can avoid count: the entries and the two vectors. */
  const double vectors = 16.0 * o.matrix->rows;
  const struct {
    const char *name;
    kernel *run;
    double bytes;
  } kernels[] = {
      {"reading memory", read_memory, 8.0 * BANDWIDTH_DOUBLES},
      {"product with A, sliced", sliced_product, 8.0 * sb_csr_entries(o.matrix) + vectors},
      {"product with A, plain CSR", plain_product, 8.0 * sb_csr_entries(o.matrix) + vectors},
      {"IC(0) solves, one thread", triangular_solves, 16.0 * (double)o.factor_entries + vectors},
      {"product with A, stencils of one triangle", stencil_product,
       4.0 * sb_csr_entries(o.matrix) + vectors},
      {"the smoother's IC(0) solves, one thread", line_solves,
       (8.0 * o.line_factor.block->stored + 16) *
           o.discretization->patches->space.velocity->count}};
  json_t *rows = kept(json_array());
  for (int i = 0; i < SB_COUNT(kernels); i++)
    json_array_append_new(rows, json_pack("{s:s, s:f, s:[]}", "kernel", kernels[i].name, "bytes",
                                          kernels[i].bytes, "samples"));
  for (int round = 0; round < SB_MAX(j->repeat, 1); round++)
    for (int i = 0; i < SB_COUNT(kernels); i++) {
      double seconds = 0;
      SB_TRY(time_calls(kernels[i].run, &o, CALLS, &seconds));
      json_array_append_new(json_object_get(json_array_get(rows, i), "samples"),
                            json_real(seconds / CALLS));
    }
  record->picture = rows;
  return SB_OK;
}
