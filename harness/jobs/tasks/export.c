/* The blocks in Matrix Market form. */
#include "harness/jobs/tasks/tasks.h"

#include "core/assembly/coercivity.h"
#include "core/base/file.h"
#include "core/linalg/vector.h"
#include "plots/text.h"

typedef struct {
  sb_arena *arena;
  const char *directory;
  const sb_settings *settings;
} destination;

static sb_status begin(const destination *to, const char *name, const char *layout,
                       const char *meaning, sb_output **output) {
  const sb_settings *s = to->settings;
  SB_TRY(sb_output_open(to->arena, output, "%s/%s.mtx", to->directory, name));
  fprintf((*output)->stream,
          "%%%%MatrixMarket matrix %s real general\n%% [A B'; B 0] [u; p] = [f; g]. %s\n%% ",
          layout, meaning);
  sb_write_text((*output)->stream, SB_PLAIN, s->problem->name);
  fprintf((*output)->stream, ", degree %d, elements %d, cpen %.17g, nu %.17g, form %s\n", s->degree,
          s->elements, s->cpen, s->nu, sb_form_name(s->form));
  return SB_OK;
}

static sb_status save_matrix(const destination *to, const char *name, const char *meaning,
                             double scale, const sb_csr *matrix) {
  sb_output *output = NULL;
  SB_TRY(begin(to, name, "coordinate", meaning, &output));
  fprintf(output->stream, "%d %d %d\n", matrix->rows, matrix->columns, sb_csr_entries(matrix));
  for (sb_index row = 0; row < matrix->rows; row++)
    for (sb_index e = matrix->start[row]; e < matrix->start[row + 1]; e++)
      fprintf(output->stream, "%d %d %.17g\n", row + 1, matrix->column[e] + 1,
              scale * matrix->value[e]);
  return sb_output_commit(output);
}

static sb_status save_vector(const destination *to, const char *name, const char *meaning,
                             const double *values, sb_index count) {
  sb_output *output = NULL;
  SB_TRY(begin(to, name, "array", meaning, &output));
  fprintf(output->stream, "%d 1\n", count);
  for (sb_index i = 0; i < count; i++)
    fprintf(output->stream, "%.17g\n", values[i]);
  return sb_output_commit(output);
}

sb_status export_task(sb_arena *arena, const job *j, sb_record *record) {
  sb_settings settings;
  sb_discretization discretization;
  sb_blocks blocks;
  const destination to = {arena, j->directory, &settings};
  SB_TRY(job_settings(arena, j, record, &settings));
  SB_TRY(sb_discretize(arena, &settings, &discretization));
  SB_TRY(sb_put_warnings(program_arena(), record, &discretization.warnings));
  SB_TRY(sb_assembly_fits(&discretization.space));
  const sb_status coercivity = sb_check_coercivity(arena, &discretization);
  if (coercivity != SB_OK)
    say("warning: %s", sb_error_message());
  SB_TRY(sb_assemble(arena, &discretization, SB_ALL_TERMS, &blocks));
  if (!isfinite(sb_norm(blocks.a.rows, blocks.f) + sb_norm(blocks.b.rows, blocks.g)))
    return SB_FAIL(SB_BAD_INPUT, "the right-hand side is not finite");
  SB_TRY(save_matrix(&to, "A", "A is the viscous block, with Nitsche's terms.", 1, &blocks.a));
  SB_TRY(save_matrix(&to, "B", "B is minus the integral of q div v.", 1, &blocks.b));
  SB_TRY(save_matrix(&to, "Q", "Q is the pressure mass matrix, not scaled by the viscosity.",
                     sb_stress_factor(&settings), &blocks.q));
  SB_TRY(save_vector(&to, "f", "f is the right-hand side of the momentum rows.", blocks.f,
                     blocks.a.rows));
  SB_TRY(save_vector(&to, "g", "g is the right-hand side of the divergence rows.", blocks.g,
                     blocks.b.rows));
  const sb_sizes sizes = sb_pattern_sizes(&discretization.space);
  sb_put_sizes(record, &sizes);
  return SB_OK;
}
