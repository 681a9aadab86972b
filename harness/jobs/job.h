/* What a worker is asked to do: the settings of a record, and the keys below. */
#ifndef SB_HARNESS_JOBS_JOB_H
#define SB_HARNESS_JOBS_JOB_H

#include "harness/support/rows.h"
#include "library/records/spectrum.h"

typedef enum {
  SOLVE_TASK,
  SIZES_TASK,
  FREE_CORNERS_TASK,
  EIGENVALUES_TASK,
  SWEEP_TASK,
  KERNELS_TASK,
  BANDWIDTH_TASK,
  EXPORT_TASK,
  PATTERN_TASK,
  FLOW_TASK,
  TASK_COUNT
} task_kind;
typedef enum { VELOCITY_PATTERN, SADDLE_PATTERN, REORDERED_PATTERN } pattern_kind;

const char *task_name_at(int position);
const char *pattern_name_at(int position);
const char *method_name_at(int position);

// clang-format off
#define REQUEST_KEYS(KEY) \
  KEY(NAME, task, .name_at = task_name_at) \
  KEY(PATH, problem, .option = "problem", .argument = "FILE", \
      .help = "a problem file, in place of --case; --nu, --reaction, --density and --form override its own") \
  KEY(WHOLE, max_iterations, .option = "max-iterations", .argument = "N", .min = 1, .max = 1e8, \
      .help = "limit of outer iterations (50000)") \
  KEY(WHOLE, repeat, .option = "repeat", .argument = "N", .min = 1, .max = 1e4, \
      .help = "run N times and give the median times (1)") \
  KEY(REAL, repeat_seconds, .shown = 0) \
  KEY(PATH, vtk, .option = "vtk", .argument = "FILE", \
      .help = "write velocity, pressure, divergence and any temperature for ParaView (.vtk, .vts, .vtu or .pvtu)") \
  KEY(NUMBERS, points, .shown = 0) /* of the probes, with three coordinates each */ \
  KEY(PATH, directory, .shown = 0) \
  KEY(WHOLE, launch, .shown = 0) \
  KEY(TEXTS, petsc_arguments, .shown = 0) \
  /* Of a scaling study. */ \
  KEY(TEXT, launcher, .shown = 0) \
  /* Of a survey. */ \
  KEY(REAL, time_limit, .shown = 0) \
  KEY(FLAG, project, .shown = 0) \
  KEY(TEXT, digest, .shown = 0) \
  /* Of a sweep. */ \
  KEY(NUMBERS, penalties, .option = "cpen", .argument = "LIST", .max = SB_MAX_CPEN, .automatic = true, \
      .help = SB_PENALTY_HELP) \
  KEY(TEXTS, solvers, .option = "solver", .argument = "LIST", \
      .help = "ideal (the default), mg, stream, or any other name or recipe without an inner cg") \
  KEY(FLAG, observe, .option = "observe", .help = "also solve, and give the iterations and the errors") \
  KEY(FLAG, recommend, .option = "recommend", \
      .help = "find the penalty that minimizes the iteration bound, and run it beside the default") \
  KEY(REAL, margin, .option = "margin", .argument = "X", .min = 1e-3, .max = 100, \
      .help = "keep that penalty at least 1 + X times the critical one (0.25)") \
  KEY(FLAG, ic0, .option = "ic0", \
      .help = "also give the spectra of A and Q under IC(0), which govern ic0-pcg's inner iterations") \
  KEY(FLAG, full, .option = "full", .help = "compute every eigenvalue, by a dense method; for --json and --out") \
  KEY(NAME, method, .option = "method", .argument = "NAME", .name_at = method_name_at, \
      .help = "the eigensolver (auto, which goes by size)") \
  KEY(FLAG, draw, .shown = 0) \
  KEY(FLAG, progress, .shown = 0) \
  /* Of the paper's runs. */ \
  KEY(WHOLE, extra_points, .shown = 0) \
  KEY(NAME, pattern, .name_at = pattern_name_at) \
  KEY(WHOLE, rows, .shown = 0) \
  KEY(FLAG, eddies, .shown = 0)
// clang-format on

/* What it leaves out has its default. */
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the order is that of the output
typedef struct {
  SB_SETTING_KEYS(SB_DECLARE_MEMBER)
  SB_LATER_SETTING_KEYS(SB_DECLARE_MEMBER)
  REQUEST_KEYS(SB_DECLARE_MEMBER)
} job;

typedef struct {
  job *at;
  size_t count, capacity;
} job_list;

extern const sb_schema job_schema;

/* For a name in the source. It ends the program if a job has no such key. */
const sb_key *required_key(const char *name) __attribute__((returns_nonnull));

job new_job(task_kind task, const char *case_name, int degree, int elements);
void add_job(job_list *list, const job *next);

/* Its settings, with the default penalty in place of an automatic one. */
sb_status load_problem(sb_arena *arena, const job *j, sb_settings *settings);

json_t *job_json(const job *j);

/* The same for equal jobs. */
const char *job_key(const job *j);

/* A record with the job's settings, for a run that has not reported its own. */
sb_record *record_for(const job *j);

json_t *record_json(const sb_record *record, unsigned kinds);

/* "cavity k=2 n=16 ideal" */
const char *describe_record(const sb_record *record);
const char *describe_job(const job *j);

/* "-cavity-k2-n16", for file names, or nothing if the job is the only one. */
const char *job_suffix(const job_list *jobs, const job *j);

/* Set-up plus solve: the time by which the paper compares solvers. */
static inline double solver_seconds(const sb_record *record) {
  return record->setup_seconds + record->solve_seconds;
}

#endif
