#include "harness/common_options.h"

#include "core/base/file.h"
#include "core/input/problem_file.h"
#include "harness/engine.h"

#include <omp.h>
#include <stdlib.h>

enum { MAX_THREADS = 1024, MAX_ITERATIONS = 100000000 };

const option system_options[] = {
    {"case", "LIST", "cavity (the default), square, annulus, annulus-polar, cavity3d, cube"},
    {"problem", "FILE", "a problem file, in place of --case; --nu and --form override its own"},
    {"degree", "LIST", "pressure degree k', 1 to 8 (2)", 'k'},
    {"elements", "LIST", "elements a direction, in each knot span of a geometry file (16)", 'n'},
    {"cpen", "LIST",
     "Nitsche penalty (5(k'+1)); an item may be a range such as 2:1024:log20 or 4:8:5, or auto: "
     "the default, or twice the critical penalty if that is more"},
    {"nu", "LIST", "viscosity (1)"},
    {"form", "NAME", "symmetric (the default) or laplace"},
    {0}};

const option format_options[] = {{"json", NULL, "print one JSON object a line"},
                                 {"csv", NULL, "print CSV, with every field"},
                                 {"latex", NULL, "print a booktabs table"},
                                 {"out", "DIR", "also write data, LaTeX and figures there"},
                                 {0}};

const option thread_options[] = {
    {"threads", "N",
     "bound all threads (OMP_NUM_THREADS, or every core; one a rank under mpiexec)"},
    {0}};

const value_rule tolerance_rule = {REAL_NUMBER, 1e-30, 0.999};
const value_rule penalty_rule = {REAL_NUMBER, 0, SB_MAX_CPEN, .may_be_automatic = true};
const value_rule iteration_rule = {WHOLE_NUMBER, 1, MAX_ITERATIONS};

static const char *case_name(int position) {
  return sb_case_at(position) ? sb_case_at(position)->name : NULL;
}

static const char *form_name(int position) {
  return position < SB_FORM_COUNT ? sb_form_name(position) : NULL;
}

sb_status read_systems(const arguments *given, const char *task, bool with_penalties,
                       json_t **jobs) {
  const char *path = option_value(given, "problem");
  sb_settings file = {.nu = 1, .form = SB_SYMMETRIC};
  SB_TRY(exclude_options(given, "case", "problem"));
  if (path)
    SB_TRY(sb_problem_file_read(program_arena(), path, NAN, &file));
  const struct {
    const char *name, *otherwise;
    value_rule rule;
  } axes[] = {{"case", "cavity", {NAME, .name_at = case_name}},
              {"degree", "2", {WHOLE_NUMBER, 1, SB_MAX_DEGREE}},
              {"elements", "16", {WHOLE_NUMBER, 1, SB_INDEX_MAX}},
              {"nu", text_of("%.17g", file.nu), {REAL_NUMBER, SB_MIN_NU, SB_MAX_NU}},
              {"cpen", NULL, penalty_rule}};
  int form = file.form;
  SB_TRY(read_name(given, "form", form_name, &form));
  *jobs = kept(json_pack("[{s:s, s:s}]", "task", task, "form", form_name(form)));
  for (int i = 0; i < SB_COUNT(axes) - !with_penalties; i++) {
    json_t *values = NULL;
    SB_TRY(read_list(given, axes[i].name, &axes[i].rule, axes[i].otherwise, &values));
    SB_TRY(combine(jobs, axes[i].name, values));
  }
  FOR_EACH (job, *jobs) {
    if (json_object_get(job, "cpen") == json_null())
      put_number(job, "cpen", sb_default_cpen((int)sb_number(job, "degree")));
    if (path) {
      put_text(job, "case", path);
      put_path(job, "problem", path);
    }
  }
  return SB_OK;
}

sb_status read_threads(const arguments *given) {
  double threads = launcher_size() > 1 && !getenv("OMP_NUM_THREADS") ? 1 : omp_get_max_threads();
  SB_TRY(read_number(given, "threads", &(value_rule){WHOLE_NUMBER, 1, MAX_THREADS}, &threads));
  omp_set_num_threads((int)threads);
  /* The libraries size their pools when they are loaded. Only the limit binds a CHOLMOD that PETSc
   * calls. */
  const char *count = text_of("%.0f", threads);
  if (setenv("OMP_NUM_THREADS", count, true) != 0 ||
      setenv("OPENBLAS_NUM_THREADS", count, true) != 0 ||
      setenv("OMP_THREAD_LIMIT", count, true) != 0)
    return SB_FAIL(SB_NO_MEMORY, "cannot set the workers' environment");
  return SB_OK;
}

sb_status read_output(const arguments *given, sb_record_kind kind, record_output *output) {
  SB_TRY(exclude_options(given, "json", "csv"));
  SB_TRY(exclude_options(given, "json", "latex"));
  SB_TRY(exclude_options(given, "csv", "latex"));
  *output = (record_output){option_value(given, "json") != NULL,
                            option_value(given, "csv")     ? SB_CSV
                            : option_value(given, "latex") ? SB_LATEX
                                                           : SB_PLAIN,
                            kind, option_value(given, "out"), kept(json_array())};
  return output->directory ? sb_make_directory(output->directory) : SB_OK;
}

void show_warning(const json_t *record) {
  static const char *last = "";
  if (sb_text(record, "warning") && !sb_text_is(record, "warning", last))
    say("warning: %s", last = sb_text(record, "warning"));
}

void output_record(record_output *output, json_t *record, bool with_lists) {
  show_warning(record);
  json_array_append(output->records, record);
  if (!output->json)
    return;
  json_t *shown = kept(json_object());
  const char *key = NULL;
  json_t *value = NULL;
  json_object_foreach (record, key, value)
    if (with_lists || !json_is_array(value))
      json_object_set(shown, key, value);
  puts(json_text(shown, false));
  fflush(stdout);
}

sb_status output_finish(const record_output *output, const char *stem) {
  if (!output->json)
    SB_TRY(sb_records_write(stdout, output->format, output->kind, output->records));
  if (!output->directory)
    return SB_OK;
  sb_output *file = NULL;
  SB_TRY(sb_output_open(program_arena(), &file, "%s/%s.json", output->directory, stem));
  FOR_EACH (record, output->records)
    fprintf(file->stream, "%s\n", json_text(record, false));
  SB_TRY(sb_output_commit(file));
  for (int latex = 0; latex < 2; latex++) {
    SB_TRY(sb_output_open(program_arena(), &file, "%s/%s.%s", output->directory, stem,
                          latex ? "tex" : "csv"));
    SB_TRY(
        sb_records_write(file->stream, latex ? SB_LATEX : SB_CSV, output->kind, output->records));
    SB_TRY(sb_output_commit(file));
  }
  return SB_OK;
}

const char *describe_job(const json_t *job) {
  const int degree = (int)sb_number(job, "degree");
  const char *text =
      text_of("%s k=%d n=%.0f", sb_text(job, "case"), degree, sb_number(job, "elements"));
  const double cpen = sb_number(job, "cpen");
  if (!isnan(cpen) && cpen != sb_default_cpen(degree))
    text = text_of("%s cpen=%g", text, cpen);
  if (!isnan(sb_number(job, "nu")) && sb_number(job, "nu") != 1)
    text = text_of("%s nu=%g", text, sb_number(job, "nu"));
  if (sb_text(job, "solver"))
    text = joined(text, " ", sb_text(job, "solver"));
  if (sb_text(job, "preset"))
    text = joined(text, " ", sb_text(job, "preset"));
  return isnan(sb_number(job, "inner_tol")) ? text
                                            : text_of("%s(%g)", text, sb_number(job, "inner_tol"));
}

const char *job_suffix(const json_t *jobs, const json_t *job) {
  if (json_array_size(jobs) == 1)
    return "";
  const char *suffix =
      text_of("-%s-k%.0f-n%.0f", json_object_get(job, "problem") ? "problem" : sb_text(job, "case"),
              sb_number(job, "degree"), sb_number(job, "elements"));
  if (sb_text_is(job, "cpen", AUTOMATIC))
    suffix = text_of("%s-cpen" AUTOMATIC, suffix);
  if (!isnan(sb_number(job, "cpen")))
    suffix = text_of("%s-cpen%.12g", suffix, sb_number(job, "cpen"));
  return sb_number(job, "nu") == 1 ? suffix : text_of("%s-nu%.12g", suffix, sb_number(job, "nu"));
}
