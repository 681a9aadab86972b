/* The blocks in Matrix Market form. */
#include "harness/tasks/tasks.h"

#include "core/base/embedded.h"
#include "core/base/file.h"
#include "core/coercivity/coercivity.h"
#include "core/discretization/nodes.h"
#include "core/linalg/vector.h"
#include "core/multigrid/cycle.h"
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
  fprintf((*output)->stream, ", degree %d, elements %d", s->degree, s->elements);
  for (int d = 1; d < SB_MAX_DIM && s->by_direction[d]; d++)
    fprintf((*output)->stream, "x%d", s->by_direction[d]);
  fprintf((*output)->stream, ", cpen %.17g, nu %.17g, form %s", s->cpen, s->nu,
          sb_viscous_form_name(s->form));
  if (s->reaction > 0)
    fprintf((*output)->stream, ", reaction %.17g", s->reaction);
  if (s->density > 0)
    fprintf((*output)->stream, ", density %.17g", s->density);
  if (s->grading > 1)
    fprintf((*output)->stream, ", grading %.17g", s->grading);
  for (int i = 0; i < s->problem->parameters.count; i++)
    fprintf((*output)->stream, ", %s %.17g", s->problem->parameters.at[i].name,
            s->problem->parameters.at[i].value);
  fputc('\n', (*output)->stream);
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

/* What an earlier export left would pass for this one's. */
static sb_status remove_matrix(const destination *to, const char *name) {
  return sb_remove_file(text_of("%s/%s.mtx", to->directory, name));
}

static sb_status save_prolongations(const destination *to, const sb_discretization *discretization,
                                    sb_unknowns unknowns, bool any) {
  enum { MOST_LEVELS = 32 };
  for (int level = 0; level < MOST_LEVELS; level++) {
    const char *name = text_of("%s%d", unknowns == SB_ON_STREAM ? "Ppsi" : "P", level + 1);
    sb_csr p = {0};
    if (any)
      SB_TRY(sb_level_prolongation(to->arena, discretization, unknowns, level, &p));
    any = p.rows > 0;
    SB_TRY(any ? save_matrix(
                     to, name,
                     text_of("%s prolongs %s from level %d to level %d; level 0 is this mesh.",
                             name, unknowns == SB_ON_STREAM ? "stream functions" : "velocities",
                             level + 1, level),
                     1, &p)
               : remove_matrix(to, name));
  }
  return SB_OK;
}

static sb_status save_hierarchy(const destination *to, const sb_discretization *discretization) {
  sb_csr curl;
  const sb_status status = sb_curl_matrix(to->arena, discretization, &curl);
  if (status == SB_BAD_INPUT && discretization->dim == 2)
    say("warning: there is no C.mtx: %s", sb_error_message());
  SB_TRY(status == SB_BAD_INPUT ? remove_matrix(to, "C")
         : status != SB_OK
             ? status
             : save_matrix(to, "C",
                           "C is the curl, from stream functions to the velocities with B u = 0.",
                           1, &curl));
  SB_TRY(save_prolongations(to, discretization, SB_ON_STREAM, status == SB_OK));
  return save_prolongations(to, discretization, SB_ON_VELOCITY, true);
}

/* Those of a nonlinear problem are linearized at its solution, which solves their system. */
static sb_status find_blocks(sb_arena *arena, sb_system_cache *cache, sb_blocks *blocks) {
  const sb_system *system = NULL;
  if (!cache->is_linearized)
    return sb_assemble(arena, &cache->discretization, NULL, blocks);
  SB_TRY(sb_cached_system(cache, SB_ASSEMBLED, &system));
  *blocks = system->blocks;
  blocks->f = system->rhs;
  blocks->g = system->rhs + system->n_u;
  return SB_OK;
}

static sb_status save_blocks(const destination *to, sb_system_cache *cache, sb_record *record) {
  const sb_discretization *d = &cache->discretization;
  sb_blocks blocks;
  SB_TRY(find_blocks(to->arena, cache, &blocks));
  const sb_sizes sizes = sb_block_sizes(&blocks);
  sb_put_sizes(record, &sizes);
  if (!isfinite(sb_norm(d->n_u, blocks.f) + sb_norm(d->n_p, blocks.g)))
    return SB_FAIL(SB_BAD_INPUT, "the right-hand side is not finite");
  SB_TRY(save_matrix(to, "A",
                     cache->is_linearized
                         ? "A is the velocity block, linearized at the solution."
                         : "A is the velocity block, with Nitsche's terms and any reaction.",
                     1, &blocks.a));
  SB_TRY(save_matrix(to, "B", "B is minus the integral of q div v.", 1, &blocks.b));
  SB_TRY(save_matrix(to, "Qnu",
                     "Qnu is the pressure mass matrix over 2 nu, or over nu in the Laplace form.",
                     1, &blocks.q));
  SB_TRY(save_vector(to, "f", "f is the right-hand side of the momentum rows.", blocks.f, d->n_u));
  SB_TRY(
      save_vector(to, "g", "g is the right-hand side of the divergence rows.", blocks.g, d->n_p));
  if (sb_viscosity_varies(&d->settings))
    SB_TRY(sb_assemble_mass(to->arena, d, SB_OVER_PLAIN_NU, &blocks.q));
  return save_matrix(to, "Q", "Q is the pressure mass matrix, not scaled by the viscosity.",
                     sb_stress_factor(&d->settings), &blocks.q);
}

static sb_status save_solution(const destination *to, const job *j, sb_system_cache *cache,
                               sb_record *record) {
  const sb_discretization *d = &cache->discretization;
  sb_run run;
  if (!record->solver)
    record->solver = sb_default_solver(&d->settings);
  SB_TRY(job_run_with_cache(to->arena, j, cache, record, &run));
  SB_TRY(save_vector(to, "u", "u is the velocity.", run.solution, d->n_u));
  return save_vector(to, "p", "p is the pressure; without an outflow its mean is 0.",
                     run.solution + d->n_u, d->n_p);
}

/* Its MINRES needs a symmetric matrix. */
static sb_status save_script(const destination *to) {
  sb_output *script = NULL;
  if (to->settings->density > 0)
    return sb_remove_file(text_of("%s/ideal.m", to->directory));
  SB_TRY(sb_output_open(to->arena, &script, "%s/ideal.m", to->directory));
  fputs(sb_embedded_text("ideal.m"), script->stream);
  return sb_output_commit(script);
}

sb_status export_task(sb_arena *arena, const job *j, sb_record *record) {
  sb_settings settings;
  sb_system_cache *cache = NULL;
  const destination to = {arena, j->directory, &settings};
  SB_TRY(job_settings(arena, j, record, &settings));
  SB_TRY(sb_system_cache_create(arena, &settings, &cache));
  const sb_discretization *d = &cache->discretization;
  const bool nonlinear = sb_is_nonlinear(&settings);
  SB_TRY(sb_put_warnings(program_arena(), record, &d->warnings));
  SB_TRY(sb_assembly_fits(d));
  if (!j->solver && !nonlinear && sb_check_coercivity(d) != SB_OK)
    say("warning: %s", sb_error_message());
  if (nonlinear)
    SB_TRY(save_solution(&to, j, cache, record));
  else {
    SB_TRY(remove_matrix(&to, "u"));
    SB_TRY(remove_matrix(&to, "p"));
  }
  SB_TRY(save_blocks(&to, cache, record));
  SB_TRY(save_hierarchy(&to, d));
  SB_TRY(save_script(&to));
  return j->solver && !nonlinear ? save_solution(&to, j, cache, record) : SB_OK;
}
