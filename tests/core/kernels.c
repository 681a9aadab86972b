/* Fast kernels, each against what it must equal. */
#include "tests/check.h"

#include "core/kronecker/diagonalization.h"
#include "core/linalg/cholesky.h"
#include "core/system/potential.h"

static void assert_same_point(int dim, const sb_map_lanes *lanes, int lane,
                              const sb_map_point *point) {
  ck_assert_double_eq_tol(lanes->determinant[lane], point->determinant, 1e-11);
  SB_ASSUME(dim <= SB_MAX_DIM);
  for (int i = 0; i < dim; i++) {
    ck_assert_double_eq_tol(lanes->x[i][lane], point->x[i], 1e-12);
    for (int j = 0; j < dim; j++) {
      ck_assert_double_eq_tol(lanes->jacobian[i][j][lane], point->jacobian[i][j], 1e-12);
      ck_assert_double_eq_tol(lanes->inverse[i][j][lane], point->inverse[i][j], 1e-12);
      for (int l = 0; l < dim; l++)
        ck_assert_double_eq_tol(lanes->hessian[i][j][l][lane], point->hessian[i][j][l], 1e-11);
    }
  }
}

/* The first vector lies in one knot span, and the second crosses them all. */
START_TEST(a_map_is_the_same_in_vectors_and_point_by_point) {
  static const char *const names[] = {"cavity3d", "annulus", "annulus-polar", "pipe"};
  const char *const geometries[] = {wavy_channel, mirrored_bend, closed_ring};
  const double across[SB_MAX_DIM] = {0, 0.3, 0.8};
  double along[2 * SB_LANES];
  sb_map_lanes lanes[2];
  sb_settings settings;
  if (_i < SB_COUNT(names))
    settings = case_settings(names[_i], 2, 2);
  else
    ASSERT_OK(read_problem(geometries[_i - SB_COUNT(names)], "", &settings));
  const sb_domain *domain = &settings.problem->domain;
  const sb_map *map = &domain->shapes[domain->count - 1].map;
  for (int lane = 0; lane < SB_LANES; lane++) {
    along[lane] = 0.01 * lane;
    along[SB_LANES + lane] = lane / (SB_LANES - 1.0);
  }
  sb_map_evaluate_lanes(map, across, along, 2, lanes);
  for (int i = 0; i < SB_COUNT(along); i++) {
    sb_map_point point;
    sb_map_evaluate(map, (const double[]){along[i], across[1], map->dim == 3 ? across[2] : 0},
                    &point);
    assert_same_point(map->dim, &lanes[i / SB_LANES], i % SB_LANES, &point);
  }
}
END_TEST

/* The last two maps are not NURBS, or are cut from one at a kink. */
START_TEST(a_map_is_the_same_along_every_direction) {
  static const char *const kinked = "2\n1 1\n3 2\n0 0 0.4 1 1\n0 0 1 1\n"
                                    "0 1 3 0 1 3\n0 0.5 0 1 2 1\n1 1 1 1 1 1\n";
  const struct {
    const char *name, *geometry;
  } maps[] = {{"pipe"},
              {"wavy channel", wavy_channel},
              {"mirrored bend", mirrored_bend},
              {"sheared box", sheared_box},
              {"annulus-polar"},
              {"kinked", kinked}};
  const double along[] = {0, 0.1, 0.45, 0.8, 1};
  sb_frame frames[SB_COUNT(along)];
  sb_settings settings;
  if (maps[_i].geometry)
    ASSERT_OK(read_problem(maps[_i].geometry, "", &settings));
  else
    settings = case_settings(maps[_i].name, 2, 2);
  const sb_domain *domain = &settings.problem->domain;
  const sb_map *map = &domain->shapes[domain->count - 1].map;
  for (int direction = 0; direction < SB_MIN(map->dim, SB_MAX_DIM); direction++) {
    sb_parameter_line line = {direction, {0.7, 0.3, map->dim == 3 ? 0.6 : 0}};
    sb_map_trace(map, &line, along, SB_COUNT(along), frames);
    for (int n = 0; n < SB_COUNT(along); n++) {
      sb_map_point point;
      line.xi[direction] = along[n];
      sb_map_evaluate(map, line.xi, &point);
      double miss = sb_distance(frames[n].x, point.x);
      for (int i = 0; i < SB_MAX_DIM; i++)
        for (int j = 0; j < SB_MAX_DIM; j++)
          miss += fabs(frames[n].tangent[j][i] - point.jacobian[i][j]);
      ck_assert_msg(miss < 1e-12, "%s, direction %d: off by %g", maps[_i].name, direction, miss);
    }
  }
}
END_TEST

static sb_band tridiagonal(sb_index size, double diagonal, double beside) {
  sb_band band;
  ASSERT_OK(sb_band_create(program_arena(), size, size, -1, 3, &band));
  for (sb_index i = 0; i < size; i++)
    for (sb_index j = sb_band_first(&band, i); j < sb_band_end(&band, i); j++)
      *sb_band_at(&band, i, j) = i == j ? diagonal + fabs(i - (size - 1) / 2.0) / size : beside;
  return band;
}

/* K ⊗ M + M ⊗ K, of an odd and an even size, and with more lines than are folded at once. */
START_TEST(diagonalization_inverts_with_and_without_mirror_symmetry) {
  const sb_index sizes[] = {_i % 2 ? 49 : 50, _i % 2 ? 530 : 51};
  const bool lopsided = _i == 2;
  sb_kronecker_term terms[2] = {{0}};
  sb_eigenbases known = {0};
  sb_eigenbasis bases[SB_MAX_DIM];
  sb_operator product;
  sb_operator inverse;
  for (int d = 0; d < 2; d++) {
    terms[d].band[d] = tridiagonal(sizes[d], 2, -1);
    terms[1 - d].band[d] = tridiagonal(sizes[d], 4, 1);
    *sb_band_at(&terms[d].band[d], 0, 0) += lopsided * 1e-6;
    ASSERT_OK(sb_eigenbasis_find(program_arena(), &known, &terms[d].band[d], &terms[1 - d].band[d],
                                 &bases[d]));
    ck_assert(bases[d].mirrored != lopsided);
  }
  const sb_kronecker_sum sum = {2, 2, terms};
  const double *x = random_vector(sizes[0] * sizes[1], 1);
  ASSERT_OK(sb_kronecker_operator(program_arena(), &sum, &product));
  ASSERT_OK(sb_diagonalized_inverse(program_arena(), &sum, bases, false, &inverse));
  ck_assert_double_lt(distance(product.rows, applied(&inverse, applied(&product, x)), x), 1e-11);
}
END_TEST

START_TEST(the_potential_inverts_the_gradient_and_the_divergence) {
  sb_settings settings =
      _i < FIRST_SOLID_PROBLEM ? hard_problem(_i, 1 + _i, 5) : case_settings("solcx", 1, 48);
  sb_potential *potential = NULL;
  settings.grading = 1 + _i % 2 * 9;
  const sb_system *system = assembled(&settings);
  const double *r = applied(&system->bt, random_vector(system->n_p, 1));
  const double *g = applied(&system->b, random_vector(system->n_u, 2));
  double *p = random_vector(system->n_p, 3);
  double *u = random_vector(system->n_u, 4);
  ASSERT_OK(sb_potential_create(program_arena(), system, 1e-9, &potential));
  ASSERT_OK(sb_potential_pressure(potential, r, p));
  ASSERT_OK(sb_potential_velocity(potential, g, u));
  /* The solves with the mass matrix stop at 1e-9. */
  ck_assert_double_lt(distance(system->n_u, applied(&system->bt, p), r), 1e-6);
  ck_assert_double_lt(distance(system->n_p, applied(&system->b, u), g), 1e-6);
}
END_TEST

START_TEST(supernodes_of_any_size_are_solved) {
  const sb_settings settings = case_settings(_i ? "cube" : "annulus", 1, _i ? 5 : 21);
  const sb_system *system = assembled(&settings);
  const double *x = random_vector(system->n_u, 1);
  sb_operator inverse;
  ASSERT_OK(sb_cholesky_operator(program_arena(), &system->blocks.a, NULL, &inverse));
  ck_assert_double_lt(distance(system->n_u, applied(&inverse, applied(&system->a, x)), x), 1e-12);
}
END_TEST

SUITE({&a_map_is_the_same_in_vectors_and_point_by_point, 7},
      {&a_map_is_the_same_along_every_direction, 6},
      {&diagonalization_inverts_with_and_without_mirror_symmetry, 3},
      {&the_potential_inverts_the_gradient_and_the_divergence, FIRST_SOLID_PROBLEM + 1},
      {&supernodes_of_any_size_are_solved, 2})
