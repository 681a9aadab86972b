/* The kernels that the paper's solvers share, beside the memory bandwidth that limits them. */
#include "harness/tasks/tasks.h"

#include "core/base/resources.h"
#include "core/base/simd.h"
#include "core/linalg/ic0.h"
#include "core/linalg/vector.h"

enum { CALLS = 5, AHEAD = 64 * SB_LANES, BANDWIDTH_DOUBLES = 1 << 26 };

typedef struct {
  const sb_csr *matrix;
  sb_operator sliced, ic0;
  double *x, *y, *z, *stream;
} operands;

/* Reads, as the sparse product mostly does, with the same prefetch. */
static sb_status read_memory(const operands *o) {
  double total = 0;
#pragma omp parallel reduction(+ : total)
  {
    sb_lanes sum = {0};
#pragma omp for schedule(static)
    for (size_t i = 0; i < BANDWIDTH_DOUBLES; i += (size_t)2 * SB_LANES) {
      __builtin_prefetch(o->stream + i + AHEAD);
      __builtin_prefetch(o->stream + i + AHEAD + SB_LANES);
      sum += SB_READ(o->stream + i) + SB_READ(o->stream + i + SB_LANES);
    }
    for (int lane = 0; lane < SB_LANES; lane++)
      total += sum[lane];
  }
  o->z[0] = total;
  return SB_OK;
}

static sb_status plain_product(const operands *o) {
  sb_csr_multiply(o->matrix, o->x, o->y);
  return SB_OK;
}

static sb_status sliced_product(const operands *o) {
  return sb_apply(&o->sliced, o->x, o->y);
}

static sb_status triangular_solves(const operands *o) {
  return sb_apply(&o->ic0, o->x, o->y);
}

sb_status kernels_task(sb_arena *arena, const json_t *job, json_t *record) {
  sb_settings settings;
  sb_discretization discretization;
  sb_system system;
  operands o = {&system.blocks.a};
  int64_t factor_entries = 0;
  SB_TRY(job_settings(arena, job, &settings));
  SB_TRY(sb_discretize(arena, &settings, SB_NORMAL_FIXED, &discretization));
  SB_TRY(sb_system_assemble(arena, &discretization, &system));
  SB_TRY(sb_ic0_operator(arena, o.matrix, &o.ic0, &factor_entries));
  SB_ALLOC(arena, o.x, system.n_u);
  SB_ALLOC(arena, o.y, system.n_u);
  SB_ALLOC(arena, o.z, 1);
  SB_ALLOC(arena, o.stream, BANDWIDTH_DOUBLES + 2 * AHEAD);
  o.sliced = system.a;
  sb_fill_random(system.n_u, 0, o.x);
  sb_zero(BANDWIDTH_DOUBLES, o.stream);

  /* Only the bytes that no format can avoid count: the entries and the two vectors. */
  const double vectors = 16.0 * system.n_u;
  const struct {
    const char *name;
    sb_status (*run)(const operands *);
    double bytes;
  } kernels[] = {
      {"reading memory", read_memory, 8.0 * BANDWIDTH_DOUBLES},
      {"product with A, sliced", sliced_product, 8.0 * sb_csr_entries(o.matrix) + vectors},
      {"product with A, plain CSR", plain_product, 8.0 * sb_csr_entries(o.matrix) + vectors},
      {"IC(0) solves, one thread", triangular_solves, 16.0 * (double)factor_entries + vectors}};
  json_t *rows = kept(json_array());
  for (int i = 0; i < SB_COUNT(kernels); i++)
    json_array_append_new(rows, json_pack("{s:s, s:f, s:[]}", "kernel", kernels[i].name, "bytes",
                                          kernels[i].bytes, "samples"));
  for (int round = 0; round < job_number(job, "repeat", 1); round++)
    for (int i = 0; i < SB_COUNT(kernels); i++) {
      const double start = sb_seconds();
      for (int call = 0; call < CALLS; call++)
        SB_TRY(kernels[i].run(&o));
      json_array_append_new(json_object_get(json_array_get(rows, i), "samples"),
                            json_real((sb_seconds() - start) / CALLS));
    }
  json_object_set(record, "rows", rows);
  return SB_OK;
}
