#include "library/survey/plan.h"

#include "core/coercivity/coercivity.h"
#include "library/survey/scales.h"

#include <stdlib.h>
#include <string.h>

const sb_question_words sb_questions[SB_QUESTIONS] = {
    {"mesh", "n", "n"},
    {"degree", "k′", "k′"},
    {"penalty", "penalty", "penalty over the automatic one"},
    {"contrast", "contrast", "viscosity contrast"},
    {"length", "length", "length"},
    {"grading", "grading", "grading"},
    {"reaction", "σ", "reaction σL²/ν"},
    {"reynolds", "Re", "Reynolds number"}};

static const char *const standard_solvers[] = {"ideal",
                                               "pcg",
                                               "ideal-diag",
                                               "pcg-diag",
                                               "diag",
                                               "ic0-pcg",
                                               "gmres-ilut",
                                               "umfpack",
                                               "fd",
                                               "stream(mg)",
                                               "mg",
                                               "gmres(augmented(cholesky, fd))",
                                               "gmres(triangular(mg, bfbt(mg)), restart=200)",
                                               "gmres(augmented(lu, fd))",
                                               "gmres(triangular(mg, fd), restart=200)"};
static const char *const quick_solvers[] = {"ideal", "diag", "ic0-pcg", "fd", "stream(mg)", "mg"};
static const char *const quick_cases[] = {"cavity", "cylinder", "channel", "sinker"};
/* Of the built-in cases, only these get the questions that are not about the mesh or a parameter.
 */
static const char *const thorough_cases[] = {"cavity", "cylinder"};

enum { DEGREE = 2, PLANE_ELEMENTS = 1600, SOLID_ELEMENTS = 640 };

/* The largest power of two that gives at most so many elements in all. */
static sb_index middle_mesh(const sb_domain *domain, bool quick) {
  double spans = 0;
  sb_index n = 2;
  for (const sb_shape *shape = domain->shapes; shape < domain->shapes + domain->count; shape++)
    spans += (shape->map.breaks[0].count + 1.0) * (shape->map.breaks[1].count + 1) *
             (shape->map.breaks[2].count + 1);
  while (spans * pow(2.0 * n, domain->dim) * (quick && domain->dim == 2 ? 4 : 1) <=
         (domain->dim == 2 ? PLANE_ELEMENTS : SOLID_ELEMENTS))
    n *= 2;
  return n;
}

static int fewest_spans(const sb_domain *domain) {
  int fewest = SB_INDEX_MAX;
  for (const sb_shape *shape = domain->shapes; shape < domain->shapes + domain->count; shape++)
    for (int d = 0; d < SB_MIN(domain->dim, SB_MAX_DIM); d++)
      fewest = SB_MIN(fewest, shape->map.breaks[d].count + 1);
  return fewest;
}

/* NaN if it has none of that name. */
static double parameter_of(const sb_problem *problem, const char *name) {
  for (int i = 0; i < problem->parameters.count; i++)
    if (strcmp(problem->parameters.at[i].name, name) == 0)
      return problem->parameters.at[i].value;
  return NAN;
}

/* The penalties are multiples of the automatic one. */
static sb_series values_for(sb_question question, int dim, double n) {
  switch (question) {
  case SB_MESH:
    return dim == 2 && n >= 4 ? (sb_series){.values = {n / 4, n / 2, n, 2 * n}}
                              : (sb_series){.values = {n / 2, n, 1.5 * n, 2 * n}};
  case SB_DEGREE:
    return dim == 2 ? (sb_series){.values = {2, 3, 4, 5}} : (sb_series){.values = {1, 2, 3, 4}};
  case SB_REYNOLDS:
    return (sb_series){.values = {1, 10, 100, 1000}};
  case SB_CONTRAST:
  case SB_DRAG:
    return (sb_series){.values = {1, 1e2, 1e4, 1e6}};
  default:
    return (sb_series){.values = {1, 5, 20, 100}};
  }
}

static bool same_system(const sb_survey_system *a, const sb_survey_system *b) {
  const sb_parameters p = a->problem.parameters;
  const sb_parameters q = b->problem.parameters;
  return a->problem.name == b->problem.name && a->settings.degree == b->settings.degree &&
         a->settings.elements == b->settings.elements && a->settings.cpen == b->settings.cpen &&
         a->settings.grading == b->settings.grading &&
         a->settings.reaction == b->settings.reaction &&
         a->settings.density == b->settings.density && p.count == q.count &&
         (p.count == 0 || (p.at->name == q.at->name && p.at->value == q.at->value));
}

static sb_status complete_system(sb_arena *scratch, sb_survey_system *system, double multiple) {
  SB_TRY(sb_problem_load(scratch, &system->problem, &system->settings));
  SB_TRY(sb_automatic_penalty(scratch, &system->settings, NULL, &system->settings.cpen));
  system->settings.cpen = fmin(multiple * system->settings.cpen, SB_MAX_CPEN);
  system->settings.problem = NULL;
  sb_arena_free(scratch);
  return SB_OK;
}

/* So that a record's number can be typed again. */
static double to_three_digits(double value) {
  char text[32];
  (void)snprintf(text, sizeof text, "%.2e", value);
  return strtod(text, NULL);
}

static sb_status add_series(sb_arena *arena, sb_survey_plan *plan, const sb_survey_system *base,
                            sb_flow_scales scales, sb_question question) {
  const sb_problem *problem = base->settings.problem;
  sb_series *series = &plan->series[plan->series_count++];
  sb_arena *scratch = NULL;
  SB_TRY(sb_arena_child(arena, &scratch));
  *series = values_for(question, base->dim, base->settings.elements);
  series->count = SB_MOST_VALUES;
  series->question = question;
  series->too_coarse =
      question == SB_MESH &&
      series->values[series->count - 1] * fewest_spans(&problem->domain) < SB_CONVINCING_ELEMENTS;
  series->problem = base->problem.name;
  for (int i = 0; i < series->count; i++) {
    const double value = series->values[i];
    sb_survey_system *system = &plan->systems[plan->system_count];
    *system = *base;
    if (question == SB_MESH)
      system->settings.elements = (sb_index)value;
    system->settings.degree = question == SB_DEGREE ? (int)value : DEGREE;
    system->settings.grading = question == SB_GRADING ? value : 1;
    if (question == SB_DRAG)
      system->problem.reaction =
          to_three_digits(value * base->settings.nu / (scales.length * scales.length));
    if (question == SB_REYNOLDS)
      system->problem.density =
          to_three_digits(value * base->settings.nu / (scales.length * scales.speed));
    if ((question == SB_CONTRAST || question == SB_LENGTH) &&
        value != parameter_of(problem, sb_questions[question].name)) {
      sb_parameter *parameter = NULL;
      SB_ALLOC(arena, parameter, 1);
      *parameter = (sb_parameter){sb_questions[question].name, value};
      system->problem.parameters = (sb_parameters){1, parameter};
    }
    SB_TRY(complete_system(scratch, system, question == SB_PENALTY ? value : 1));
    while (!same_system(&plan->systems[series->systems[i]], system))
      series->systems[i]++;
    plan->system_count += series->systems[i] == plan->system_count;
  }
  return SB_OK;
}

static bool is_asked(sb_question question, const sb_problem *problem, sb_flow_scales scales,
                     bool thorough) {
  if (question == SB_CONTRAST || question == SB_LENGTH)
    return !isnan(parameter_of(problem, sb_questions[question].name));
  if (question == SB_REYNOLDS)
    return thorough && scales.speed > 0;
  return thorough || question == SB_MESH;
}

/* A case that a user has not named is left out if it is nonlinear in itself. */
static sb_status add_problem(sb_arena *arena, sb_survey_plan *plan, sb_problem_choice choice,
                             bool thorough) {
  sb_survey_system base = {.problem = choice, .settings = sb_default_settings(NULL, DEGREE, 1)};
  SB_TRY(sb_problem_load(arena, &choice, &base.settings));
  const sb_problem *problem = base.settings.problem;
  base.digest = problem->digest;
  base.dim = problem->domain.dim;
  base.settings.elements = middle_mesh(&problem->domain, plan->request->quick);
  if (!thorough && sb_is_nonlinear(&base.settings))
    return SB_OK;
  const sb_flow_scales scales = sb_find_flow_scales(problem);
  for (sb_question question = 0; question < SB_QUESTIONS; question++)
    if (is_asked(question, problem, scales, thorough))
      SB_TRY(add_series(arena, plan, &base, scales, question));
  return SB_OK;
}

const sb_series *sb_first_series(const sb_survey_plan *plan, sb_question question) {
  for (int i = 0; i < plan->series_count; i++)
    if (plan->series[i].question == question)
      return &plan->series[i];
  return NULL;
}

static const char *standard_case(bool quick, int i) {
  return !quick ? sb_case_name_at(i) : i < SB_COUNT(quick_cases) ? quick_cases[i] : NULL;
}

static sb_status add_baseline(sb_arena *arena, sb_survey_plan *plan) {
  const sb_texts named = plan->solvers;
  for (size_t i = 0; i < named.count; i++)
    if (strcasecmp(named.at[i], SB_BASELINE) == 0)
      return SB_OK;
  const char **all = (const char **)sb_arena_allocate(arena, named.count + 1, sizeof(char *));
  if (!all)
    return SB_NO_MEMORY;
  for (size_t i = 0; i < named.count; i++)
    all[i] = named.at[i];
  all[named.count] = SB_BASELINE;
  plan->solvers = (sb_texts){named.count + 1, all};
  plan->has_baseline = true;
  return SB_OK;
}

sb_status sb_plan_survey(sb_arena *arena, const sb_survey_request *request, sb_survey_plan *plan) {
  const size_t named = request->cases.count + request->paths.count;
  const sb_texts standard = request->quick
                                ? (sb_texts){SB_COUNT(quick_solvers), quick_solvers}
                                : (sb_texts){SB_COUNT(standard_solvers), standard_solvers};
  *plan = (sb_survey_plan){.request = request,
                           .solvers = request->solvers.count ? request->solvers : standard};
  if (plan->solvers.count > SB_MOST_SOLVERS || named > SB_MOST_PROBLEMS)
    return SB_FAIL(SB_BAD_INPUT, "a survey takes up to %d solvers and %d problems", SB_MOST_SOLVERS,
                   SB_MOST_PROBLEMS);
  for (size_t i = 0; i < plan->solvers.count; i++)
    for (size_t j = 0; j < i; j++)
      if (strcmp(plan->solvers.at[i], plan->solvers.at[j]) == 0)
        return SB_FAIL(SB_BAD_INPUT, "the solver '%.100s' is given twice", plan->solvers.at[i]);
  SB_TRY(add_baseline(arena, plan));
  SB_ALLOC(arena, plan->series, SB_MOST_PROBLEMS * SB_QUESTIONS);
  SB_ALLOC(arena, plan->systems, SB_MOST_PROBLEMS * SB_QUESTIONS * SB_MOST_VALUES);
  for (size_t i = 0; i < named; i++) {
    const bool is_path = i >= request->cases.count;
    const char *name = is_path ? request->paths.at[i - request->cases.count] : request->cases.at[i];
    SB_TRY(add_problem(arena, plan, sb_choose_problem(name, is_path), true));
  }
  if (!named)
    for (int i = 0; standard_case(request->quick, i); i++) {
      const char *name = standard_case(request->quick, i);
      bool thorough = false;
      for (int j = 0; j < (request->quick ? 1 : SB_COUNT(thorough_cases)); j++)
        thorough = thorough || strcmp(name, thorough_cases[j]) == 0;
      SB_TRY(add_problem(arena, plan, sb_choose_problem(name, false), thorough));
    }
  SB_ALLOC(arena, plan->trials, (size_t)plan->system_count * (plan->solvers.count + 1));
  return SB_OK;
}
