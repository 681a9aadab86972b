/* A survey runs some solvers over problems, changes one thing at a time, and judges how their
 * counts grow. Its owner says how a run is made: in a worker, or in a program's own process. */
#ifndef SB_LIBRARY_SURVEY_SURVEY_H
#define SB_LIBRARY_SURVEY_SURVEY_H

#include "core/input/problem_file.h"
#include "library/records/results.h"

#define SB_SURVEY_TOLERANCE 1e-10
#define SB_SURVEY_SECONDS 5.0
#define SB_QUICK_SURVEY_SECONDS 1.0

typedef struct {
  sb_problem_choice problem;
  sb_settings settings; /* without their problem */
  uint64_t digest;
  int dim;
} sb_survey_system;

/* Fills the record, which has the solver, and with sb_put_projections() a solved one. Only its
 * failure ends the survey. */
typedef sb_status sb_survey_runner(void *context, const sb_survey_system *system,
                                   sb_record *record);

typedef struct {
  sb_texts solvers;      /* none: the paper's and the newer ones */
  sb_texts cases, paths; /* neither: every built-in case of Stokes flow */
  bool quick;
  double tolerance, seconds; /* the runner's, for the report */
  const char *directory;
  sb_survey_runner *run;
  void (*progress)(void *context, size_t done, size_t total, const char *what); /* or NULL */
  void *context;
} sb_survey_request;

/* A row for each run, for each solver and thing that was varied, and for each solver. */
typedef struct {
  json_t *runs, *verdicts, *ranking;
  sb_table speed, robustness; /* of the ranking */
  sb_table transport;         /* the same on the reaction and the Reynolds number alone */
} sb_survey_result;

/* Runs it, and writes the tables and the report. `machine` holds further rows for the report, or is
 * NULL. */
sb_status sb_survey(sb_arena *arena, const sb_survey_request *request, json_t *machine,
                    sb_survey_result *result);

/* The norms of a solution's velocity and pressure, and their products with a few random vectors,
 * from which its distance to another is estimated. */
sb_status sb_put_projections(sb_arena *arena, sb_record *record, const sb_run *run);

/* The larger of the two relative distances. */
double sb_projected_distance(const sb_record *record, const sb_record *reference);

#endif
