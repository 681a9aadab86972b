/* Several patches, the kinds of sides, and a viscosity that varies. */
#include "tests/check.h"

#include "core/coercivity/coercivity.h"
#include "core/geometry/nurbs.h"
#include "spectra/analysis.h"
#include "spectra/critical.h"

static const sb_norms *norms_at(sb_settings settings, int degree, int elements,
                                const char *solver) {
  settings.degree = degree;
  settings.elements = elements;
  settings.cpen = sb_default_cpen(degree);
  return &solved(&settings, solver)->report.norms;
}

static const sb_norms *case_norms(const char *name, int elements) {
  return norms_at(case_settings(name, 3, elements), 3, elements, "stream");
}

START_TEST(the_cases_meet_their_references) {
  const sb_norms *step = case_norms("step", 16);
  const sb_norms *bearing = case_norms("bearing", 16);
  const sb_norms *channel = case_norms("channel", 3);
  ASSERT_CLOSE(case_norms("cylinder", 16)->boundaries.body.force[0], 132.357451, 2e-7);
  ASSERT_CLOSE(step->solution.velocity_l2, 1.42171492, 4e-9);
  ASSERT_CLOSE(step->solution.pressure_l2, 15.7224754, 4e-9);
  ASSERT_CLOSE(bearing->boundaries.body.force[0], 22.0150817, 1e-6);
  ASSERT_CLOSE(bearing->boundaries.body.torque[2], -10.8595109, 1e-8);
  ASSERT_CLOSE(case_norms("solcx", 16)->solution.velocity_l2, 1.26188864e-3, 1e-8);
  ASSERT_CLOSE(channel->solution.velocity_l2, sqrt(100.0 / 30), 1e-12);
  ck_assert_double_lt(channel->error.velocity_h1 + channel->error.pressure_l2, 1e-8);
  ck_assert(isnan(step->boundaries.body.force[0]) && isnan(bearing->boundaries.body.force[2]));
  json_t *records = records_of(
      SHELL(0, "$S solve --case solcx -k 3 --set Contrast=1e3,1e6 --solver stream --json").out);
  ASSERT_CLOSE(sb_number(json_array_get(records, 0), "velocity_l2"), 1.27511378e-3, 1e-8);
  ASSERT_CLOSE(sb_number(json_array_get(records, 1), "param_contrast"), 1e6, 0);
  ASSERT_CLOSE(sb_number(json_array_get(records, 1), "patches"), 2, 0);
}
END_TEST

/* They have no closed form, so their data are checked against the definition. */
START_TEST(the_sinkers_have_their_viscosity_and_weight) {
  const sb_settings settings = case_settings(_i ? "sinker3d" : "sinker", 2, 4);
  const sb_problem *problem = settings.problem;
  const double centre[SB_MAX_DIM] = {0.3, _i ? 0.25 : 0.7, _i ? 0.7 : 0};
  const double beside[SB_MAX_DIM] = {0.2, centre[1], centre[2]};
  double f[SB_MAX_DIM] = {0};
  problem->force(problem, beside, &(sb_fluid){{[SB_VISCOSITY] = 1}}, f);
  ASSERT_CLOSE(problem->variation[SB_VISCOSITY](problem, centre, NAN), 100, 1e-14);
  ASSERT_CLOSE(problem->variation[SB_VISCOSITY](problem, (const double[SB_MAX_DIM]){1, 0, 0}, NAN),
               0.01, 1e-8);
  ASSERT_CLOSE(problem->variation[SB_VISCOSITY](problem, beside, NAN), 99.99 * exp(-0.5) + 0.01,
               1e-9);
  ASSERT_CLOSE(f[1 + _i], -10 * exp(-0.5), 1e-9);
  ASSERT_CLOSE(solved(&settings, "mg")->report.norms.solution.velocity_l2,
               solved(&settings, "umfpack")->report.norms.solution.velocity_l2, 1e-8);
}
END_TEST

/* The built-in pipe's cross-section, drawn out straight to z = 2. */
static const char *straight_pipe(void) {
  const sb_domain *bent = &case_settings("pipe", 1, 1).problem->domain;
  const char *text = "3 3 5 0 0\n";
  for (int p = 0; p < bent->count; p++) {
    const sb_nurbs *nurbs = bent->shapes[p].map.context;
    const int count = 2 * nurbs->basis[1].count;
    text = text_of("%sPATCH\n1 %s 2\n0 0 1 1\n0 0 %s1 1\n0 0 1 1\n", text,
                   p ? "2 1\n2 3" : "1 1\n2 2", p ? "0 1 " : "");
    for (int row = 0; row <= SB_MAX_DIM; row++, text = text_of("%s\n", text))
      for (int i = 0; i < 2 * count; i++)
        text = text_of("%s%.17g ", text,
                       row == 2 ? 2 * (i >= count) * nurbs->control[i % count][SB_NURBS_WEIGHT]
                                : nurbs->control[i % count][row]);
  }
  return text;
}

START_TEST(a_straight_pipe_has_hagen_and_poiseuilles_flow) {
  sb_settings settings;
  ASSERT_OK(read_problem(straight_pipe(),
                         "form = laplace\nbody = wall\n[boundary.in]\nwhere = z < 0.1\nz = 1 - x^2 "
                         "- y^2\n[boundary.out]\nwhere = z > 1.9\n"
                         "type = outflow\n[boundary.wall]\nwhere = abs(z - 1) < 0.1\n[exact]\nz = "
                         "1 - x^2 - y^2\np = 4 * (2 - z)\n",
                         &settings));
  const sb_norms *norms = norms_at(settings, 2, 3, "ideal");
  ck_assert_int_eq(settings.problem->domain.interface_count, 8);
  ASSERT_CLOSE(norms->boundaries.body.force[2], 8 * SB_PI, 2e-3);
  ck_assert_double_lt(norms->error.velocity_l2, 5e-3 * norms->solution.velocity_l2);
  ck_assert_double_lt(norms->error.pressure_l2, 5e-3 * norms->solution.pressure_l2);
}
END_TEST

/* A moving wall is slow to survey in 3D, so only some of the orientations get one. */
START_TEST(no_orientation_changes_the_flow) {
  const int dim = _i ? 3 : 2;
  const int stride = _i == 2 ? 19 : 1;
  sb_norms first = {0};
  for (int orientation = 0; orientation < (dim == 2 ? 12 : 48);
       orientation += dim == 2 && orientation == 3 ? 5 : stride) {
    sb_settings settings;
    ASSERT_OK(read_problem(
        boxes_text(dim,
                   (const test_box[]){{{0}, orientation ? orientation % 4 : 0}, {{1}, orientation}},
                   2, 0.1),
        text_of("viscosity = 1 + x + y^2\nbody = all\n[force]\nx = y\n[boundary.all]\nwhere = y < "
                "0.8\n%s[boundary]\ntype = outflow\n",
                _i == 1 ? "" : "x = y\ny = 1\n"),
        &settings));
    const sb_norms *norms = norms_at(settings, 1, 2, "umfpack");
    first = orientation ? first : *norms;
    ck_assert_double_lt(norms->div_max, 1e-11);
    ASSERT_CLOSE(norms->solution.velocity_h1, first.solution.velocity_h1, 1e-9);
    ASSERT_CLOSE(norms->solution.pressure_l2, first.solution.pressure_l2, 1e-9);
    ASSERT_CLOSE(norms->boundaries.body.torque[2], first.boundaries.body.torque[2], 1e-8);
  }
}
END_TEST

/* In 2D with ν = eˣ and u = (sin y, 0), σ has only ν cos y off its diagonal. */
START_TEST(errors_fall_at_their_orders_on_curved_patches) {
  static const char *const problems[] = {
      "viscosity = exp(x)\n[force]\nx = nu*sin(y) + y\ny = x - nu*cos(y)\n[boundary]\nx = "
      "sin(y)\n[exact]\nx = sin(y)\np = x*y\n",
      "[force]\nx = sin(y) + y*z\ny = sin(z) + x*z\nz = sin(x) + x*y\n[boundary]\nx = sin(y)\ny = "
      "sin(z)\nz = sin(x)\n"
      "[exact]\nx = sin(y)\ny = sin(z)\nz = sin(x)\np = x*y*z\n"};
  const int degree = 2 - _i;
  sb_settings settings;
  ASSERT_OK(read_problem(
      boxes_text(2 + _i, (const test_box[]){{{0}, 1}, {{1}, _i ? 33 : 8}, {{1, 1}, 10}}, 3, 0.1),
      problems[_i], &settings));
  const sb_norms *coarse = norms_at(settings, degree, _i ? 4 : 8, "mg");
  const sb_norms *fine = norms_at(settings, degree, _i ? 8 : 16, "mg");
  ck_assert_double_eq_tol(log2(coarse->error.velocity_l2 / fine->error.velocity_l2), degree + 1,
                          0.25);
  ck_assert_double_eq_tol(log2(coarse->error.velocity_h1 / fine->error.velocity_h1), degree, 0.15);
  ck_assert_double_gt(log2(coarse->error.pressure_l2 / fine->error.pressure_l2), degree);
}
END_TEST

/* Shear across a jump of ν, with its traction on the outflow: u = y below, and 1 + (y − 1)/10
 * above. */
START_TEST(a_traction_and_a_jump_of_the_viscosity_are_exact) {
  sb_settings settings;
  ASSERT_OK(read_problem(boxes_text(2, (const test_box[]){{{0}, 0}, {{0, 1}, 9}}, 2, 0),
                         "viscosity = y < 1 ? 2 : 20\nbody = top\n[boundary]\nx = min(y, 0.9 + "
                         "y/10)\n[boundary.top]\nwhere = y > 1.9\nx = 1.1\n"
                         "[boundary.end]\nwhere = x > 0.9\ntype = outflow\nx = -3\ny = "
                         "2\n[exact]\nx = min(y, 0.9 + y/10)\np = 3\n",
                         &settings));
  const sb_norms *norms = norms_at(settings, 2, 3, "umfpack");
  ck_assert_double_lt(norms->error.velocity_h1 + norms->error.pressure_l2, 1e-9);
  ASSERT_CLOSE(norms->boundaries.body.force[0], -2, 1e-10);
  ASSERT_CLOSE(norms->boundaries.body.force[1], 3, 1e-10);
  ASSERT_CLOSE(norms->boundaries.body.torque[2], 0.5 * 3 + 2 * 2, 1e-10);
}
END_TEST

START_TEST(a_ring_is_closed_unless_its_seam_is_named) {
  static const char *const couette = "body = 1\n[boundary.1]\nx = -y\ny = x\n";
  sb_settings settings;
  ASSERT_OK(read_problem(closed_ring, couette, &settings));
  const sb_norms *norms = norms_at(settings, 3, 12, "stream");
  /* u = (9/r − r)/8 */
  ASSERT_CLOSE(norms->solution.velocity_l2, sqrt(SB_PI * (81 * log(3) - 52) / 32), 1e-5);
  ASSERT_CLOSE(norms->boundaries.body.torque[2], -4 * SB_PI * 9 / 8, 1e-5);
  ck_assert_double_lt(norms->solution.pressure_l2, 1e-3);
  ASSERT_OK(read_problem(closed_ring, text_of("%s[boundary.4]\n", couette), &settings));
  ck_assert_int_eq(settings.problem->domain.interface_count, 0);
}
END_TEST

START_TEST(a_periodic_channel_is_driven_by_its_force) {
  const char *geometry = text_of("2 2 1 1 0%sINTERFACE\n1 1\n1 2\n1\n", strchr(unit_square, '\n'));
  sb_settings settings;
  sb_run run;
  ASSERT_OK(read_problem(
      geometry, "[force]\nx = 2\n[boundary.4]\ntype = slip\n[exact]\nx = y*(2 - y)\np = 0\n",
      &settings));
  const sb_norms *norms = norms_at(settings, 2, 3, "mg");
  ck_assert_double_lt(norms->error.velocity_h1 + norms->error.pressure_l2, 1e-9);
  ck_assert_double_lt(norms_at(settings, 2, 3, "stream")->error.velocity_h1, 1e-9);
  ASSERT_FAILS(
      sb_run_solver(program_arena(), &settings, recipe_of("fd"), &SB_DEFAULT_SOLVER_OPTIONS, &run),
      SB_BAD_INPUT, "solver mg");
}
END_TEST

START_TEST(every_recipe_gives_the_same_solution) {
  static const char *const recipes[] = {"ideal",
                                        "mg",
                                        "ic0-pcg",
                                        "gmres-ilut",
                                        "gmres(augmented(cholesky, fd))",
                                        "gmres(triangular(mg, bfbt(mg)), restart=300)",
                                        "minres(diagonal(mg, mg))",
                                        "stream(mg)",
                                        "stream(cholesky)",
                                        "gmres(augmented(mg, cholesky))"};
  const sb_settings settings = hard_problem(_i, _i == FIRST_SOLID_PROBLEM ? 1 : 2, 3);
  const sb_run *direct = solved(&settings, "umfpack");
  ck_assert_double_lt(direct->report.norms.div_max, 1e-10);
  for (int i = 0; i < SB_COUNT(recipes) - (_i == FIRST_SOLID_PROBLEM ? 1 : 0); i++) {
    if (same_text(recipes[i], "ic0-pcg") && settings.problem->domain.interface_count)
      continue; /* IC(0) can break down across an interface */
    const double gap = distance(direct->system.saddle.rows, solved(&settings, recipes[i])->solution,
                                direct->solution);
    ck_assert_msg(gap < 1e-7, "%s is %g off", recipes[i], gap);
  }
}
END_TEST

START_TEST(spectra_and_coercivity_hold_with_any_kernel) {
  static const struct {
    const char *name;
    int elements, closed_pieces;
  } problems[] = {{"the open corner", 4, 0},
                  {"the domain in two pieces", 4, 2},
                  {"the ring", 2, 1},
                  {"the open parallelogram", 4, 0}};
  sb_settings settings = hard_problem(_i, 2, problems[_i].elements);
  sb_analysis analyses[2];
  double critical = 0;
  double residual = 0;
  for (int dense = 0; dense < 2; dense++) {
    sb_study *study = allocated(1, sizeof *study);
    sb_block_pair blocks;
    ASSERT_OK(sb_study_create(program_arena(), &settings, dense ? SB_DENSE : SB_ITERATIVE, study));
    ASSERT_OK(sb_critical_penalty(study, &critical, &residual));
    ASSERT_OK(sb_study_choose(study, settings.cpen));
    ASSERT_OK(
        sb_block_pair_create(program_arena(), study, form_of(_i % 2 ? "diag" : "ideal"), &blocks));
    ASSERT_OK(sb_analyze(program_arena(), study, &blocks, dense ? SB_WHOLE_CHECKED : SB_LIMITS,
                         &analyses[dense]));
    if (!dense)
      continue;
    int zeros = 0;
    for (sb_index i = 0; i < study->system.saddle.rows; i++)
      zeros += fabs(analyses[1].whole[i]) < 1e-9;
    ck_assert_msg(zeros == problems[_i].closed_pieces, "%s has %d zero eigenvalues",
                  problems[_i].name, zeros);
  }
  ck_assert_double_gt(analyses[0].schur.min, 1e-3);
  ASSERT_CLOSE(analyses[0].schur.min, analyses[1].schur.min, 1e-6);
  ASSERT_CLOSE(analyses[0].limits.negative.max, analyses[1].limits.negative.max, 1e-6);
  for (int above = 0; above < 2; above++) {
    sb_discretization discretization;
    settings.cpen = critical * (above ? 1.002 : 0.998);
    ASSERT_OK(sb_discretize(program_arena(), &settings, &discretization));
    ck_assert_int_eq(sb_check_coercivity(&discretization), above ? SB_OK : SB_NOT_COERCIVE);
  }
}
END_TEST

/* With slip on every side, only the interface can spoil A. */
START_TEST(an_interface_has_a_critical_penalty_of_its_own) {
  const json_t *row = json_array_get(
      records_of(SHELL(0, "$S spectrum --case solcx -n 6 --set contrast=1 --json").out), 0);
  const double critical = sb_number(row, "cpen_critical");
  ck_assert_double_gt(critical, 0.5);
  SHELL(0, "$S solve --case solcx -n 6 --set contrast=1 --solver umfpack --cpen %.9g",
        1.002 * critical);
  ASSERT_HAS(SHELL(1, "$S solve --case solcx -n 6 --set contrast=1 --solver umfpack --cpen %.9g",
                   0.998 * critical)
                 .err,
             "too small for coercivity");
}
END_TEST

START_TEST(meshes_are_graded_and_given_by_direction) {
  sb_settings settings = case_settings("channel", 2, 1);
  settings.grading = 50;
  ASSERT_OK(sb_read_mesh("9X4", &settings));
  const sb_run *run = solved(&settings, "stream");
  const sb_axis *axis = run->discretization.patches->space.axis;
  ck_assert(axis[0].elements == 9 && axis[1].elements == 4);
  ASSERT_CLOSE(axis[0].gauss[4].width / axis[0].gauss[8].width, 50, 1e-9);
  ASSERT_CLOSE(axis[1].gauss[2].width / axis[1].gauss[0].width, 50, 1e-9);
  ck_assert_double_lt(run->report.norms.error.velocity_l2, 1e-10);
  const json_t *record =
      json_array_get(records_of(SHELL(0, "$S solve -n 6x3 --grading 4 --solver fd --json").out), 0);
  ck_assert(sb_text_is(record, "mesh", "6x3") && sb_number(record, "n_p") == 8 * 5 &&
            sb_number(record, "grading") == 4);
  static const char *const refused[][2] = {
      {"--case step -n 4x2", "need one patch"},
      {"-n 4x2x2", "has 2 directions"},
      {"-n 4x", "is no mesh"},
      {"--set length=2", "has no parameter 'length'"},
      {"--case channel --set length=-1", "must be positive"},
      {"--set =2", "name of a parameter"},
      {"--case channel --set length=1 --set length=2", "given twice"},
      {"--case step --vtk a.vts", "holds one patch"}};
  for (int i = 0; i < SB_COUNT(refused); i++)
    ASSERT_HAS(SHELL(2, "$S solve %s", refused[i][0]).err, refused[i][1]);
}
END_TEST

START_TEST(pictures_and_vtk_show_every_patch) {
  SHELL(0, "$S solve --case cylinder -k 1 -n 2 --out o --vtk o/a.vtu && $S solve --case cylinder "
           "-k 1 -n 2 --vtk o/a.vtk");
  ASSERT_HAS(read_text(scratch("o/mesh.svg")), "outlet: outflow");
  ASSERT_HAS(read_text(scratch("o/mesh.svg")), "patch 6");
  ASSERT_HAS(read_text(scratch("o/flow.svg")), "pressure");
  ASSERT_HAS(read_text(scratch("o/a.vtu")), "NumberOfPoints=\"150\" NumberOfCells=\"96\"");
  ASSERT_HAS(read_text(scratch("o/a.vtk")), "4 143 144 149 148\nCELL_TYPES 96");
  SHELL(1, "$S solve --case cylinder -k 1 -n 2 --cpen 0 --out o");
  ck_assert(exists(scratch("o/mesh.svg")) && !exists(scratch("o/flow.svg")));
}
END_TEST

/* Between plates, periodic in each other direction, and driven along one of them. */
START_TEST(any_direction_can_be_periodic) {
  static const struct {
    int dim;
    const char *interfaces, *data;
  } cases[] = {{2, "INTERFACE\n1 3\n1 4\n1\n", "[force]\ny = 2\n[exact]\ny = x*(1 - x)\n"},
               {3, "INTERFACE\n1 3\n1 4\n1 1 1\nINTERFACE\n1 5\n1 6\n1 1 1\n",
                "[force]\ny = 2\nz = 4\n[exact]\ny = x*(1 - x)\nz = 2*x*(1 - x)\n"}};
  const int dim = cases[_i].dim;
  const char *box = strchr(dim == 2 ? unit_square : unit_cube, '\n');
  sb_settings settings;
  ASSERT_OK(read_problem(text_of("%d %d 1 %d 0%s%s", dim, dim, dim - 1, box, cases[_i].interfaces),
                         text_of("%sp = 0\n", cases[_i].data), &settings));
  const sb_norms *norms = norms_at(settings, 2, 3, "umfpack");
  ck_assert_double_lt(norms->error.velocity_h1 + norms->error.pressure_l2, 1e-9);
}
END_TEST

SUITE({&the_cases_meet_their_references}, {&the_sinkers_have_their_viscosity_and_weight, 2},
      {&a_straight_pipe_has_hagen_and_poiseuilles_flow}, {&no_orientation_changes_the_flow, 3},
      {&errors_fall_at_their_orders_on_curved_patches, 2},
      {&a_traction_and_a_jump_of_the_viscosity_are_exact},
      {&a_ring_is_closed_unless_its_seam_is_named}, {&a_periodic_channel_is_driven_by_its_force},
      {&every_recipe_gives_the_same_solution, HARD_PROBLEMS},
      {&spectra_and_coercivity_hold_with_any_kernel, FIRST_SOLID_PROBLEM},
      {&an_interface_has_a_critical_penalty_of_its_own},
      {&meshes_are_graded_and_given_by_direction}, {&pictures_and_vtk_show_every_patch},
      {&any_direction_can_be_periodic, 2})
