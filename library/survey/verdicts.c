#include "library/survey/verdicts.h"

/* Of equals, the last is the one that only checks. */
void sb_compare_solutions(const sb_survey_plan *plan, int system) {
  sb_trial *const first = sb_trial_of(plan, system, 0);
  sb_trial *const last = first + plan->solvers.count;
  const sb_trial *middle = NULL;
  double least = INFINITY;
  for (const sb_trial *candidate = first; candidate <= last; candidate++) {
    double sum = 0;
    if (candidate->outcome != SB_SOLVED)
      continue;
    for (const sb_trial *other = first; other <= last; other++)
      if (other->outcome == SB_SOLVED)
        sum += fmin(sb_projected_distance(&other->record, &candidate->record), 100 * SB_AGREEMENT);
    if (sum <= least * (candidate == last ? 2 : 1)) {
      middle = candidate;
      least = sum;
    }
  }
  int solved = 0;
  for (const sb_trial *trial = first; trial <= last; trial++)
    solved += trial->outcome == SB_SOLVED;
  for (sb_trial *trial = first; trial <= last; trial++) {
    trial->distance = trial->outcome == SB_SOLVED && middle && solved > 1
                          ? sb_projected_distance(&trial->record, &middle->record)
                          : NAN;
    trial->outcome = trial->distance > SB_AGREEMENT ? SB_DIFFERS : trial->outcome;
  }
}

double sb_trial_count(const sb_trial *trial) {
  const double solves = (double)SB_MAX(trial->record.nonlinear_iterations, 1);
  return round((double)trial->record.iterations / solves *
               (isnan(trial->record.inner_mean_a) ? 1 : trial->record.inner_mean_a));
}

const char *sb_trial_text(sb_json_builder *builder, const sb_trial *trial) {
  switch (trial->outcome) {
  case SB_SOLVED:
    return sb_builder_text(builder, "%.0f", sb_trial_count(trial));
  case SB_DIFFERS:
    return sb_builder_text(builder, "differs by %.0e", trial->distance);
  case SB_REFUSED:
    return "does not apply";
  case SB_NOT_RUN:
    return "not run";
  default:
    return sb_status_name((sb_status)trial->record.status);
  }
}

static sb_verdict judge_growth(sb_json_builder *builder, const sb_series *series,
                               sb_growth growth) {
  if (growth.trend == SB_GROWING)
    return (sb_verdict){SB_GROWS, growth.exponent,
                        sb_builder_text(builder, "%s^%.2f", sb_questions[series->question].symbol,
                                        growth.exponent)};
  if (growth.trend == SB_LEVEL && !series->too_coarse)
    return (sb_verdict){SB_ROBUST, growth.exponent, "robust"};
  return (sb_verdict){SB_INCONCLUSIVE, growth.exponent, "inconclusive"};
}

/* A time limit only leaves fewer values. */
sb_verdict sb_judge_series(sb_json_builder *builder, const sb_survey_plan *plan,
                           const sb_series *series, size_t solver) {
  double values[SB_MOST_VALUES];
  double iterations[SB_MOST_VALUES];
  bool seen[SB_FAILED + 1] = {false};
  int solved = 0;
  for (int i = 0; i < series->count; i++) {
    const sb_trial *trial = sb_trial_of(plan, series->systems[i], solver);
    seen[trial->outcome] = true;
    if (trial->outcome != SB_SOLVED)
      continue;
    values[solved] = series->values[i];
    iterations[solved++] = sb_trial_count(trial);
  }
  if (seen[SB_FAILED])
    return (sb_verdict){SB_FAILS, NAN, "fails"};
  if (seen[SB_DIFFERS])
    return (sb_verdict){SB_DISAGREES, NAN, "differs"};
  if (seen[SB_REFUSED])
    return (sb_verdict){SB_DOES_NOT_APPLY, NAN, "does not apply"};
  return judge_growth(builder, series, sb_fit_growth(solved, values, iterations));
}
