#include "harness/solve.h"

#include "core/base/threads.h"
#include "harness/commands.h"
#include "harness/common_options.h"
#include "harness/engine.h"
#include "harness/tasks/vtk.h"
#include "harness/worker.h"
#include "plots/figure.h"

enum { MAX_REPEATS = 10000, MAX_CURVES = 16 };

static const option solve_options[] = {
    {"solver", "LIST",
     "ideal (the default), pcg, ideal-diag, pcg-diag, diag, ic0-pcg, gmres-ilut, umfpack, fd, "
     "stream, petsc"},
    {"preset", "LIST", "for petsc: boomeramg (the default), gamg, cholesky, schur, mumps"},
    {"tol", "X", "true relative residual at which to stop (1e-12)"},
    {"inner-tol", "LIST", "relative residual of an inner PCG (1e-6)"},
    {"max-iterations", "N", "limit of outer iterations (50000)"},
    {"repeat", "N", "run N times and give the median times (1)"},
    {"vtk", "FILE", "write velocity, pressure and divergence for ParaView (.vtk, .vts or .vtu)"},
    {"history", NULL, "add the residual history and the times of each repeat to the JSON"},
    {0}};

static const char *solver_name(int position) {
  if (sb_solver_at(position))
    return sb_solver_at(position)->name;
  return sb_solver_at(position - 1) ? ENGINE_SOLVER : NULL;
}

static bool for_engine(const json_t *job) {
  return sb_text_is(job, "solver", ENGINE_SOLVER);
}

static json_t *complete_record(const json_t *job, json_t *result) {
  static const char *const echoed[] = {"case", "degree", "elements",  "cpen", "nu",
                                       "form", "solver", "inner_tol", "tol"};
  json_t *record = kept(json_object());
  for (int i = 0; i < SB_COUNT(echoed); i++) {
    json_t *value = json_object_get(job, echoed[i]);
    json_object_set(record, echoed[i],
                    value && !sb_text_is(job, echoed[i], AUTOMATIC) ? value : json_null());
  }
  put_number(record, "threads", sb_thread_count());
  if (for_engine(job))
    put_text(record, "preset", sb_text(job, "preset"));
  (void)sb_put_solve(record, NULL);
  json_object_update(record, result);
  return record;
}

json_t *run_solve(json_t *job) {
  return complete_record(job, for_engine(job)
                                  ? json_array_get(run_engine(kept(json_pack("[O]", job))), 0)
                                  : run_job(job));
}

static bool has_inner_iteration(const json_t *job) {
  return !for_engine(job) &&
         sb_solver_uses_inner_tolerance(sb_solver_named(sb_text(job, "solver")));
}

/* A job that the option does not apply to runs once, whatever the list. */
static sb_status combine_where(json_t **jobs, const char *key, json_t *values,
                               bool (*applies)(const json_t *job)) {
  json_t *distinct = kept(json_array());
  SB_TRY(combine(jobs, key, values));
  FOR_EACH (job, *jobs) {
    if (!applies(job))
      json_object_del(job, key);
    if (applies(job) || job_index % json_array_size(values) == 0)
      json_array_append(distinct, job);
  }
  *jobs = distinct;
  return SB_OK;
}

static sb_status add_solvers(const arguments *given, json_t **jobs) {
  json_t *solvers = NULL;
  json_t *tolerances = NULL;
  json_t *presets = NULL;
  SB_TRY(
      read_list(given, "solver", &(value_rule){NAME, .name_at = solver_name}, "ideal", &solvers));
  SB_TRY(read_list(given, "inner-tol",
                   &(value_rule){REAL_NUMBER, SB_MIN_INNER_TOLERANCE, tolerance_rule.max}, "1e-6",
                   &tolerances));
  SB_TRY(read_list(given, "preset", &(value_rule){NAME, .name_at = preset_name}, preset_name(0),
                   &presets));
  SB_TRY(combine(jobs, "solver", solvers));
  SB_TRY(combine_where(jobs, "inner_tol", tolerances, has_inner_iteration));
  return combine_where(jobs, "preset", presets, for_engine);
}

static sb_status prepare_engine(const arguments *given, json_t *jobs) {
  json_t *words = kept(json_array());
  const char *path = NULL;
  bool any = false;
  for (char **word = given->rest; word && *word; word++)
    json_array_append_new(words, sb_json_text(*word));
  FOR_EACH (job, jobs) {
    if (!for_engine(job) && launcher_size() > 1)
      return SB_FAIL(SB_BAD_INPUT, "%s runs in one process; under mpiexec use --solver petsc",
                     sb_text(job, "solver"));
    if (for_engine(job))
      json_object_set(job, "petsc_arguments", words);
    any = any || for_engine(job);
  }
  if (!any && (json_array_size(words) || option_value(given, "preset")))
    return SB_FAIL(SB_BAD_INPUT, "--preset and the options after -- are for --solver petsc");
  return any ? find_engine(&path) : SB_OK;
}

/* MPI starts once in a launch, so there the engine gets all its jobs together. */
static json_t *run_launched(json_t *jobs) {
  json_t *own = kept(json_array());
  FOR_EACH (job, under_launcher() ? jobs : NULL)
    if (for_engine(job))
      json_array_append(own, job);
  return json_array_size(own) ? run_engine(own) : own;
}

static sb_status read_jobs(const arguments *given, json_t **jobs) {
  const sb_solver_options defaults = SB_DEFAULT_SOLVER_OPTIONS;
  double tolerance = defaults.tolerance;
  double limit = defaults.max_iterations;
  double repeats = 1;
  SB_TRY(read_systems(given, "solve", true, jobs));
  SB_TRY(add_solvers(given, jobs));
  SB_TRY(read_number(given, "tol", &tolerance_rule, &tolerance));
  SB_TRY(read_number(given, "max-iterations", &iteration_rule, &limit));
  SB_TRY(read_number(given, "repeat", &(value_rule){WHOLE_NUMBER, 1, MAX_REPEATS}, &repeats));
  FOR_EACH (job, *jobs) {
    put_number(job, "tol", tolerance);
    put_number(job, "max_iterations", limit);
    put_number(job, "repeat", repeats);
  }
  const char *vtk = option_value(given, "vtk");
  if (!vtk)
    return SB_OK;
  if (json_array_size(*jobs) > 1)
    return SB_FAIL(SB_BAD_INPUT, "--vtk writes one solution, but the lists make %zu runs",
                   json_array_size(*jobs));
  put_path(json_array_get(*jobs, 0), "vtk", vtk);
  return check_vtk_name(vtk);
}

static sb_status draw_histories(const record_output *output) {
  json_t *lines = kept(json_array());
  const char *titles = "";
  int curves = 0;
  FOR_EACH (record, output->records)
    if (json_object_get(record, "history") && curves < MAX_CURVES) {
      json_array_extend(lines, json_object_get(record, "history"));
      json_array_extend(lines, kept(json_pack("[[], []]")));
      char *title = text_of("%s", describe_job(record));
      for (char *c = strchr(title, '|'); c; c = strchr(c, '|'))
        *c = '/';
      titles = text_of("%s%s|", titles, title);
      curves++;
    }
  const sb_figure figure = {output->directory, "residuals", "histories.gp",
                            kept(json_pack("{s:O, s:i}", "histories", lines, "curves", curves))};
  put_text(figure.variables, "titles", titles);
  if (curves == 0)
    return sb_figure_remove(&figure);
  SB_TRY(sb_figure_save(program_arena(), &figure));
  return sb_figure_draw(program_arena(), &figure, true);
}

static sb_status solve(const arguments *given) {
  json_t *jobs = NULL;
  record_output output;
  SB_TRY(read_jobs(given, &jobs));
  SB_TRY(prepare_engine(given, jobs));
  SB_TRY(read_threads(given));
  SB_TRY(read_output(given, SB_SOLVE_RECORDS, &output));
  json_t *launched = run_launched(jobs);
  if (launcher_rank() > 0)
    return SB_OK;
  size_t taken = 0;
  const size_t total = json_array_size(jobs);
  size_t failures = 0;
  const json_t *last_failed = NULL;
  FOR_EACH (job, jobs) {
    if (total > 1 && !output.json)
      say("[%zu/%zu] %s", job_index + 1, total, describe_job(job));
    json_t *record = under_launcher() && for_engine(job)
                         ? complete_record(job, json_array_get(launched, taken++))
                         : run_solve(job);
    output_record(&output, record, option_value(given, "history") != NULL);
    if (status_of(record) == SB_OK)
      continue;
    failures++;
    last_failed = record;
    if (total > 1)
      say("%s: %s", describe_job(job), sb_error_message());
  }
  SB_TRY(output_finish(&output, "solves"));
  if (output.directory)
    SB_TRY(draw_histories(&output));
  const sb_status status = last_failed ? status_of(last_failed) : SB_OK;
  return status == SB_OK || total == 1 ? status
                                       : SB_FAIL(status, "%zu of %zu runs failed", failures, total);
}

const command solve_command = {
    .name = "solve",
    .operands = "[-- PETSc options]",
    .summary = "solve systems, and record iterations, errors, time and memory",
    .details = "Solves each combination of the lists in a process of its own. A solve has "
               "converged when its\n"
               "recomputed true residual meets the tolerance.",
    .examples =
        "  stokesbench solve --case square -k 2,3 -n 8,16,32\n"
        "  stokesbench solve -k 3 -n 64 --solver ideal,ic0-pcg --inner-tol 1e-3,1e-6 --json\n"
        "  mpiexec -n 4 stokesbench solve --case cavity3d -n 32 --solver petsc --preset schur -- "
        "-ksp_view\n",
    .options = {system_options, solve_options, format_options, thread_options},
    .run = solve};
