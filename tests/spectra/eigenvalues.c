#include "tests/check.h"

#include "spectra/analysis.h"
#include "spectra/critical.h"
#include "spectra/observe.h"
#include "spectra/recommend.h"
#include "spectra/schur.h"

static sb_study *study_of(sb_settings settings, sb_eigen_method method) {
  sb_study *study = allocated(1, sizeof *study);
  ASSERT_OK(sb_study_create(program_arena(), &settings, method, study));
  ASSERT_OK(sb_study_choose(study, settings.cpen));
  return study;
}

static sb_block_pair blocks_of(const sb_study *study, const char *name) {
  sb_block_pair blocks;
  ASSERT_OK(sb_block_pair_create(program_arena(), study, form_of(name), &blocks));
  return blocks;
}

static sb_analysis analysis_of(sb_study *study, sb_block_pair blocks, sb_depth depth) {
  sb_analysis analysis;
  ASSERT_OK(sb_analyze(program_arena(), study, &blocks, depth, &analysis));
  return analysis;
}

static void assert_same(const sb_analysis *a, const sb_analysis *b) {
  const sb_interval pairs[][2] = {{a->schur, b->schur},
                                  {a->velocity, b->velocity},
                                  {a->pressure, b->pressure},
                                  {a->limits.negative, b->limits.negative},
                                  {a->limits.positive, b->limits.positive}};
  for (int i = 0; i < SB_COUNT(pairs); i++) {
    ASSERT_CLOSE(pairs[i][0].min, pairs[i][1].min, 1e-8);
    ASSERT_CLOSE(pairs[i][0].max, pairs[i][1].max, 1e-8);
  }
}

static const struct {
  const char *name;
  int degree, elements;
} systems[] = {{"cavity", 1, 1}, {"cavity", 2, 1},  {"annulus", 1, 2}, {"cavity", 3, 2},
               {"cavity", 2, 9}, {"annulus", 3, 6}, {"cube", 1, 3}};

START_TEST(arpack_and_lapack_agree_within_the_theorem) {
  const sb_settings settings =
      case_settings(systems[_i].name, systems[_i].degree, systems[_i].elements);
  sb_study *dense = study_of(settings, SB_DENSE);
  sb_study *iterative = study_of(settings, SB_ITERATIVE);
  static const char *const names[] = {"none",
                                      "ideal",
                                      "ideal-diag",
                                      "diag",
                                      "fd",
                                      "diagonal(ic0, bfbt(cholesky))",
                                      "minres(diagonal(cholesky, ic0))"};
  for (int i = 0; i < SB_COUNT(names); i++) {
    const char *name = names[i];
    const sb_analysis a = analysis_of(dense, blocks_of(dense, name), SB_WHOLE_CHECKED);
    const sb_analysis b = analysis_of(iterative, blocks_of(iterative, name), SB_WHOLE_AT_ENDS);
    const double slack = 1 + 1e-9;
    assert_same(&a, &b);
    ck_assert_double_lt(distance(dense->system.saddle.rows, a.whole, b.whole), 1e-10);
    ck_assert(a.limits.negative.min >= slack * a.inclusion.negative.min &&
              slack * a.limits.negative.max <= a.inclusion.negative.max);
    ck_assert(slack * a.limits.positive.min >= a.inclusion.positive.min &&
              a.limits.positive.max <= slack * a.inclusion.positive.max);
  }
  double critical[2];
  double residual = 0;
  ASSERT_OK(sb_critical_penalty(dense, &critical[0], &residual));
  ASSERT_OK(sb_critical_penalty(iterative, &critical[1], &residual));
  ck_assert_double_eq_tol(critical[0], critical[1], 1e-8);
}
END_TEST

/* As with a user's callbacks: no matrix to shift, and no shortcut through the Schur complement. */
START_TEST(the_inverse_alone_gives_the_same_spectrum) {
  sb_study *study = study_of(case_settings("annulus", 2, 5), SB_ITERATIVE);
  const sb_block_pair known = blocks_of(study, _i ? "fd" : "diag");
  const sb_analysis a = analysis_of(study, known, SB_LIMITS);
  const sb_analysis b = analysis_of(
      study, (sb_block_pair){{known.velocity.inverse}, {known.pressure.inverse}}, SB_LIMITS);
  assert_same(&a, &b);
}
END_TEST

START_TEST(critical_penalties_are_the_known_ones) {
  static const double expected[] = {0.4908, 1.7270, 3.3328, 5.2119, 7.3060};
  sb_study *study = study_of(case_settings("cavity", _i + 1, 16), SB_BY_SIZE);
  double critical = 0;
  double residual = 0;
  ASSERT_OK(sb_critical_penalty(study, &critical, &residual));
  ck_assert_double_eq_tol(critical, expected[_i], 5e-5);
  ASSERT_OK(sb_study_choose(study, critical * (1 + 1e-6)));
  ASSERT_FAILS(sb_study_choose(study, critical * (1 - 1e-6)), SB_NOT_COERCIVE,
               "not positive definite");
}
END_TEST

START_TEST(a_sweep_has_the_matrices_of_a_fresh_assembly) {
  sb_settings settings = case_settings("annulus", 2, 5);
  sb_study *study = study_of(settings, SB_BY_SIZE);
  ASSERT_OK(sb_study_choose(study, settings.cpen = 700));
  const sb_csr *fresh = &assembled(&settings)->blocks.a;
  ck_assert_double_lt(distance(sb_csr_entries(fresh), study->system.blocks.a.value, fresh->value),
                      1e-14);
}
END_TEST

START_TEST(constants_do_not_depend_on_the_viscosity) {
  sb_settings settings = case_settings("annulus", 2, 16);
  sb_study *unit = study_of(settings, SB_BY_SIZE);
  settings.nu = 1e-4;
  sb_study *thin = study_of(settings, SB_BY_SIZE);
  const sb_analysis a = analysis_of(unit, blocks_of(unit, "diag"), SB_LIMITS);
  const sb_analysis b = analysis_of(thin, blocks_of(thin, "diag"), SB_LIMITS);
  assert_same(&a, &b);
}
END_TEST

START_TEST(bounds_have_their_closed_forms) {
  /* [−4, −1] ∪ [1, 4] gains a factor (4 − 1)/(4 + 1) in two steps. */
  ASSERT_CLOSE(sb_minres_bound((sb_inclusion){{-4, -1}, {1, 4}}, 2 * pow(0.6, 10)), 20, 1e-13);
  ASSERT_CLOSE(sb_minres_bound((sb_inclusion){{-2, -1}, {1, 4}}, 2 * pow(0.6, 10)), 20, 1e-13);
  ASSERT_CLOSE(sb_cg_bound((sb_interval){1, 9}, 2.1 * pow(0.5, 10)), 10, 0);
  ASSERT_CLOSE(sb_theorem_inclusion((sb_interval){0.2, 1}, (sb_interval){1, 1}, (sb_interval){1, 1})
                   .positive.max,
               (1 + sqrt(5)) / 2, 1e-15);
}
END_TEST

static double bound_at(sb_study *study, double cpen) {
  ASSERT_OK(sb_study_choose(study, cpen));
  return sb_minres_bound(analysis_of(study, blocks_of(study, "ideal"), SB_BOUNDS_ONLY).inclusion,
                         1e-12);
}

START_TEST(the_recommended_penalty_has_the_least_bound) {
  sb_study *study = study_of(case_settings("square", 3, 6), SB_BY_SIZE);
  double critical = 0;
  double residual = 0;
  sb_recommendation advice;
  sb_report record;
  ASSERT_OK(sb_critical_penalty(study, &critical, &residual));
  ASSERT_OK(sb_recommend_penalty(study, form_of("ideal"), critical, 0.25, 1e-12, &advice));
  const double least = bound_at(study, advice.cpen);
  ASSERT_OK(sb_study_load(study));
  ASSERT_OK(sb_observe(program_arena(), &study->system, form_of("ideal"),
                       &SB_DEFAULT_SOLVER_OPTIONS, &record));
  ck_assert(record.stop == SB_CONVERGED && record.iterations <= least);
  for (int i = 0; i < 30; i++)
    ck_assert_double_ge(bound_at(study, 1.25 * critical * pow(1.1, i)), least * (1 - 1e-3));
  ASSERT_OK(sb_recommend_penalty(study, form_of("ideal"), critical, 4, 1e-12, &advice));
  ck_assert(advice.cpen >= 5 * critical && advice.cpen < 5.05 * critical);
}
END_TEST

static sb_status rotate(void *context, const double *x, double *y) {
  const sb_index n = *(const sb_index *)context;
  for (sb_index i = 0; i < n; i++)
    y[i] = x[i] + 0.5 * (x[(i + 1) % n] - x[(i + n - 1) % n]);
  return SB_OK;
}

/* The operator has no real eigenvector but the constant, so whatever the eigensolver returns is
 * wrong. */
START_TEST(a_failed_eigensolve_gives_no_number) {
  sb_study *study = study_of(case_settings("cavity", 1, 4), SB_BY_SIZE);
  sb_pencil pencil = {{study->system.n_p, rotate, &study->system.n_p},
                      blocks_of(study, "none").pressure.inverse,
                      .method = _i};
  sb_eigenpair pair;
  ck_assert_int_eq(sb_eigen_extreme(program_arena(), &pencil, SB_HIGHEST, NAN, &pair),
                   SB_NOT_CONVERGED);
}
END_TEST

START_TEST(ic0_is_exact_for_q_and_worsens_for_a) {
  double condition[2];
  for (int i = 0; i < 2; i++) {
    sb_interval a;
    sb_interval q;
    double residual = 0;
    ASSERT_OK(sb_analyze_ic0(program_arena(),
                             study_of(case_settings("cavity", 2, 16 * (i + 1)), SB_ITERATIVE), &a,
                             &q, &residual));
    ASSERT_CLOSE(q.max / q.min, 1, 1e-10);
    condition[i] = a.max / a.min;
  }
  ck_assert_double_gt(condition[1], 2.5 * condition[0]);
}
END_TEST

SUITE({&arpack_and_lapack_agree_within_the_theorem, SB_COUNT(systems)},
      {&the_inverse_alone_gives_the_same_spectrum, 2}, {&critical_penalties_are_the_known_ones, 5},
      {&a_sweep_has_the_matrices_of_a_fresh_assembly}, {&constants_do_not_depend_on_the_viscosity},
      {&bounds_have_their_closed_forms}, {&the_recommended_penalty_has_the_least_bound},
      {&a_failed_eigensolve_gives_no_number, SB_EIGEN_METHOD_COUNT},
      {&ic0_is_exact_for_q_and_worsens_for_a})
