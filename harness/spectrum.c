#include "harness/commands.h"
#include "harness/common_options.h"
#include "harness/spectrum_figures.h"
#include "harness/worker.h"

static const option spectrum_options[] = {
    {"solver", "LIST", "the preconditioner: ideal (the default), none, ideal-diag, diag, fd"},
    {"observe", NULL, "also run MINRES, and give its iterations and the errors"},
    {"recommend", NULL,
     "find the penalty that minimizes the iteration bound, and run it beside the default"},
    {"margin", "X", "keep that penalty at least 1 + X times the critical one (0.25)"},
    {"ic0", NULL,
     "also give the spectra of A and Q under IC(0), which govern ic0-pcg's inner iterations"},
    {"full", NULL, "compute every eigenvalue, by a dense method; for --json and --out"},
    {"method", "NAME", "the eigensolver: auto (by size, the default), dense or iterative"},
    {"tol", "X", "residual reduction for the bound and the observed run (1e-12)"},
    {"inner-tol", "X", "the same for the bound on IC(0)-PCG (1e-6)"},
    {"max-iterations", "N", "limit of the observed run (50000)"},
    {0}};

static const char *preconditioner_name(int position) {
  return sb_linear_preconditioner_at(position) ? sb_linear_preconditioner_at(position)->name : NULL;
}

static const char *method_name(int position) {
  static const char *const names[SB_EIGEN_METHOD_COUNT + 1] = {
      [SB_BY_SIZE] = "auto", [SB_DENSE] = "dense", [SB_ITERATIVE] = "iterative"};
  return names[position];
}

static sb_status refuse_inner_iterations(const arguments *given) {
  for (char *rest = text_of("%s", option_or(given, "solver", "")); rest;) {
    const sb_solver *solver = sb_solver_named(strsep(&rest, ","));
    if (solver && sb_solver_uses_inner_tolerance(solver))
      return SB_FAIL(SB_BAD_INPUT,
                     "%s has no spectrum of its own: an inner PCG depends nonlinearly on its "
                     "right-hand side, so it is no matrix M. "
                     "It approximates %s, and --ic0 gives the spectra that govern IC(0)-PCG",
                     solver->name, solver->pressure == SB_DIAGONAL ? "ideal-diag" : "ideal");
  }
  return SB_OK;
}

static sb_status read_numbers(const arguments *given, json_t *shared) {
  const struct {
    const char *option, *key;
    value_rule rule;
    double otherwise;
  } numbers[] = {{"tol", "tol", tolerance_rule, NAN},
                 {"inner-tol", "inner_tol", tolerance_rule, NAN},
                 {"max-iterations", "max_iterations", iteration_rule, NAN},
                 {"margin", "margin", {REAL_NUMBER, 1e-3, 100}, 0.25}};
  for (int i = 0; i < SB_COUNT(numbers); i++) {
    double value = numbers[i].otherwise;
    SB_TRY(read_number(given, numbers[i].option, &numbers[i].rule, &value));
    put_number(shared, numbers[i].key, value);
  }
  return SB_OK;
}

static sb_status read_jobs(const arguments *given, json_t **jobs) {
  static const char *const flags[] = {"observe", "recommend", "ic0", "full"};
  json_t *shared = kept(json_object());
  json_t *solvers = NULL;
  json_t *penalties = NULL;
  int method = SB_BY_SIZE;
  SB_TRY(read_systems(given, "sweep", false, jobs));
  SB_TRY(refuse_inner_iterations(given));
  SB_TRY(read_list(given, "solver", &(value_rule){NAME, .name_at = preconditioner_name}, "ideal",
                   &solvers));
  SB_TRY(read_list(given, "cpen", &penalty_rule, NULL, &penalties));
  SB_TRY(read_name(given, "method", method_name, &method));
  SB_TRY(read_numbers(given, shared));
  for (int i = 0; i < SB_COUNT(flags); i++)
    put_flag(shared, flags[i], option_value(given, flags[i]) != NULL);
  put_number(shared, "method", method);
  put_flag(shared, "mode", option_value(given, "out") != NULL);
  put_flag(shared, "progress", json_array_size(penalties) > 1 && !option_value(given, "json"));
  json_object_set(shared, "solvers", solvers);
  FOR_EACH (job, *jobs) {
    json_t *own = option_value(given, "cpen") ? penalties : kept(json_array());
    if (!json_array_size(own) && !sb_flag(shared, "recommend"))
      json_array_append_new(own, sb_json_number(sb_default_cpen((int)sb_number(job, "degree"))));
    json_object_update(job, shared);
    json_object_set(job, "penalties", own);
  }
  return SB_OK;
}

/* A sweep that failed as a whole still has its rows, which say why. */
static json_t *rows_of(const json_t *job, const json_t *result) {
  json_t *rows = json_object_get(result, "rows");
  if (json_array_size(rows))
    return rows;
  rows = kept(json_array());
  FOR_EACH (penalty, json_object_get(job, "penalties"))
    FOR_EACH (name, json_object_get(job, "solvers")) {
      const sb_problem problem = {.name = sb_text(job, "case")};
      const sb_settings settings = {
          &problem,
          (int)sb_number(job, "degree"),
          (sb_index)sb_number(job, "elements"),
          sb_json_value(penalty),
          sb_number(job, "nu"),
          sb_text_is(job, "form", sb_form_name(SB_LAPLACE)) ? SB_LAPLACE : SB_SYMMETRIC};
      json_t *row = add_row(rows);
      (void)sb_put_spectrum_frame(row, &settings, json_string_value(name), &(sb_sizes){0});
      (void)sb_put_status(row, status_of(result));
    }
  return rows;
}

/* The slope of log β₀ against log C_pen, from the sweep's previous penalty. */
static void put_orders(json_t *rows, size_t solvers) {
  FOR_EACH (row, rows) {
    const json_t *before = row_index >= solvers && !sb_text(row, "role")
                               ? json_array_get(rows, row_index - solvers)
                               : NULL;
    put_number(row, "beta0_order",
               log(sb_number(row, "beta0") / sb_number(before, "beta0")) /
                   log(sb_number(row, "cpen") / sb_number(before, "cpen")));
  }
}

/* Returns the row's failure. A penalty that is not coercive is an answer, and no failure. */
static sb_status remark_on(const json_t *row) {
  if (sb_text_is(row, "role", "recommended"))
    say("%s: recommended C_pen = %g, %.2f times the critical %.4f (the margin asks for %.2f); the "
        "default is %g.",
        sb_text(row, "solver"), sb_number(row, "cpen"),
        sb_number(row, "cpen") / sb_number(row, "cpen_critical"), sb_number(row, "cpen_critical"),
        1 + sb_number(row, "margin"), sb_default_cpen((int)sb_number(row, "degree")));
  const sb_status status = status_of(row);
  return status == SB_OK || status == SB_NOT_COERCIVE
             ? SB_OK
             : SB_FAIL(status, "%s: %s", describe_job(row), sb_error_message());
}

static sb_status spectrum(const arguments *given) {
  json_t *jobs = NULL;
  json_t *results = kept(json_array());
  json_t *failure = kept(json_pack("{s:s}", "status", sb_status_name(SB_OK)));
  record_output output;
  SB_TRY(read_jobs(given, &jobs));
  SB_TRY(read_threads(given));
  SB_TRY(read_output(given, SB_SPECTRUM_RECORDS, &output));
  FOR_EACH (job, jobs) {
    if (!output.json && (json_array_size(jobs) > 1 || sb_flag(job, "progress")))
      say("%s", describe_job(job));
    json_t *result = run_job(job);
    json_t *rows = rows_of(job, result);
    json_array_append(results, result);
    put_orders(rows, json_array_size(json_object_get(job, "solvers")));
    FOR_EACH (row, rows) {
      output_record(&output, row, true);
      if (remark_on(row) != SB_OK)
        (void)sb_put_status(failure, SB_NOT_CONVERGED);
    }
    if (status_of(result) != SB_OK)
      (void)sb_put_status(failure, status_of(result));
  }
  SB_TRY(output_finish(&output, "spectrum"));
  FOR_EACH (job, output.directory ? jobs : NULL)
    SB_TRY(draw_sweep(output.directory, job_suffix(jobs, job), job,
                      json_array_get(results, job_index)));
  return status_of(failure);
}

const command spectrum_command = {
    .name = "spectrum",
    .summary = "constants, eigenvalues and iteration bounds at any penalty",
    .details = "Gives the critical penalty, the inf-sup constant, the limiting eigenvalues of the "
               "preconditioned\n"
               "matrix with the bounds of Wathen and Silvester, and the MINRES bound that follows. "
               "A penalty\n"
               "below the critical one is a row marked not coercive. pcg, pcg-diag and ic0-pcg "
               "have no spectrum:\n"
               "an inner PCG is not a linear operator.",
    .examples = "  stokesbench spectrum --cpen 4,8,16\n  stokesbench spectrum -k 3 --cpen "
                "2:1024:log20 --solver ideal,fd --out study\n"
                "  stokesbench spectrum --case annulus -k 4 --recommend\n",
    .options = {system_options, spectrum_options, format_options, thread_options},
    .run = spectrum};
