/* The systems of a survey, in series that each vary one thing, and what became of its runs. */
#ifndef SB_LIBRARY_SURVEY_PLAN_H
#define SB_LIBRARY_SURVEY_PLAN_H

#include "library/survey/survey.h"

typedef enum {
  SB_MESH,
  SB_DEGREE,
  SB_PENALTY,
  SB_CONTRAST,
  SB_LENGTH,
  SB_GRADING,
  SB_DRAG, /* the reaction */
  SB_REYNOLDS,
  SB_QUESTIONS
} sb_question;
enum { SB_MOST_VALUES = 4, SB_MOST_SOLVERS = 64, SB_MOST_PROBLEMS = 256 };

/* On fewer elements across a patch even IC(0) of A, whose iterations grow like n, looks level. */
enum { SB_CONVINCING_ELEMENTS = 32 };

/* It runs beside the solvers that a user names. */
#define SB_BASELINE "mg"

typedef struct {
  const char *name, *symbol, *axis;
} sb_question_words;

extern const sb_question_words sb_questions[SB_QUESTIONS];

typedef struct {
  sb_question question;
  const char *problem;
  int count;
  double values[SB_MOST_VALUES];
  int systems[SB_MOST_VALUES];
  bool too_coarse; /* to show that iterations do not grow with the mesh */
} sb_series;

typedef enum { SB_NOT_RUN, SB_SOLVED, SB_REFUSED, SB_DIFFERS, SB_TOO_SLOW, SB_FAILED } sb_outcome;

typedef struct {
  sb_outcome outcome;
  sb_record record;
  double distance; /* from the solution that is nearest to all the others */
} sb_trial;

typedef struct {
  const sb_survey_request *request;
  sb_texts solvers;
  bool has_baseline; /* the last of them was added */
  sb_survey_system *systems;
  sb_series *series;
  int system_count, series_count;
  sb_trial *trials; /* for each system: the solvers', and one that only checks them */
} sb_survey_plan;

sb_status sb_plan_survey(sb_arena *arena, const sb_survey_request *request, sb_survey_plan *plan);

/* The first that varies this, or NULL. */
const sb_series *sb_first_series(const sb_survey_plan *plan, sb_question question);

static inline sb_trial *sb_trial_of(const sb_survey_plan *plan, int system, size_t solver) {
  return &plan->trials[(size_t)system * (plan->solvers.count + 1) + solver];
}

static inline double sb_trial_seconds(const sb_trial *trial) {
  return trial->record.assembly_seconds + trial->record.setup_seconds + trial->record.solve_seconds;
}

#endif
