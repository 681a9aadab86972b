#include "harness/solve.h"

#include "core/base/threads.h"
#include "harness/commands.h"
#include "harness/common_options.h"
#include "harness/worker.h"
#include "plots/figure.h"

enum { MAX_REPEATS = 10000, MAX_CURVES = 16 };

static const option solve_options[] = {
    {"solver", "LIST", "ideal (the default), pcg, ideal-diag, pcg-diag, diag, ic0-pcg, gmres-ilut, umfpack, fd, stream"},
    {"tol", "X", "true relative residual at which to stop (1e-12)"},
    {"inner-tol", "LIST", "relative residual of an inner PCG (1e-6)"},
    {"max-iterations", "N", "limit of outer iterations (50000)"},
    {"repeat", "N", "run N times and give the median times (1)"},
    {"history", NULL, "add the residual history and the times of each repeat to the JSON"},
    {0}};

static const char *solver_name(int position) { return sb_solver_at(position) ? sb_solver_at(position)->name : NULL; }

json_t *run_solve(const json_t *job) {
  static const char *const echoed[] = {"case", "degree", "elements", "cpen", "nu", "form", "solver", "inner_tol", "tol"};
  json_t *record = kept(json_object());
  for (int i = 0; i < SB_COUNT(echoed); i++) {
    json_t *value = json_object_get(job, echoed[i]);
    json_object_set(record, echoed[i], value ? value : json_null());
  }
  put_number(record, "threads", sb_thread_count());
  (void)sb_put_solve(record, NULL);
  json_object_update(record, run_job(job));
  return record;
}

/* A solver with no inner iteration runs once, whatever the list of inner tolerances. */
static sb_status add_solvers(const arguments *given, json_t **jobs) {
  json_t *solvers = NULL;
  json_t *tolerances = NULL;
  SB_TRY(read_list(given, "solver", &(value_rule){NAME, .name_at = solver_name}, "ideal", &solvers));
  SB_TRY(read_list(given, "inner-tol", &(value_rule){REAL_NUMBER, SB_MIN_INNER_TOLERANCE, tolerance_rule.max}, "1e-6", &tolerances));
  SB_TRY(combine(jobs, "solver", solvers));
  SB_TRY(combine(jobs, "inner_tol", tolerances));
  json_t *distinct = kept(json_array());
  FOR_EACH(job, *jobs) {
    const bool inner = sb_solver_uses_inner_tolerance(sb_solver_named(sb_text(job, "solver")));
    if (!inner)
      json_object_del(job, "inner_tol");
    if (inner || job_index % json_array_size(tolerances) == 0)
      json_array_append(distinct, job);
  }
  *jobs = distinct;
  return SB_OK;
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
  FOR_EACH(job, *jobs) {
    put_number(job, "tol", tolerance);
    put_number(job, "max_iterations", limit);
    put_number(job, "repeat", repeats);
  }
  return SB_OK;
}

static sb_status draw_histories(const record_output *output) {
  json_t *lines = kept(json_array());
  const char *titles = "";
  int curves = 0;
  FOR_EACH(record, output->records)
    if (json_object_get(record, "history") && curves < MAX_CURVES) {
      json_array_extend(lines, json_object_get(record, "history"));
      json_array_extend(lines, kept(json_pack("[[], []]")));
      titles = text_of("%s%s/", titles, describe_job(record));
      curves++;
    }
  const sb_figure figure = {output->directory, "residuals", "histories.gp", kept(json_pack("{s:O, s:i}", "histories", lines, "curves", curves))};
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
  SB_TRY(read_threads(given));
  SB_TRY(read_output(given, SB_SOLVE_RECORDS, &output));
  const size_t total = json_array_size(jobs);
  size_t failures = 0;
  const json_t *last_failed = NULL;
  FOR_EACH(job, jobs) {
    if (total > 1 && !output.json)
      say("[%zu/%zu] %s", job_index + 1, total, describe_job(job));
    json_t *record = run_solve(job);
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
  return status == SB_OK || total == 1 ? status : SB_FAIL(status, "%zu of %zu runs failed", failures, total);
}

const command solve_command = {
    .name = "solve",
    .summary = "solve systems, and record iterations, errors, time and memory",
    .details = "Solves each combination of the lists in a process of its own. A solve has converged when its\n"
               "recomputed true residual meets the tolerance.",
    .examples = "  stokesbench solve --case square -k 2,3 -n 8,16,32\n"
                "  stokesbench solve -k 3 -n 64 --solver ideal,ic0-pcg --inner-tol 1e-3,1e-6 --json\n",
    .options = {system_options, solve_options, format_options, thread_options},
    .run = solve};
