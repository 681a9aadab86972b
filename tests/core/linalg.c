#include "tests/check.h"

#include "core/linalg/cholesky.h"
#include "core/linalg/ic0.h"
#include "core/linalg/rcm.h"
#include "core/linalg/sliced.h"
#include "core/linalg/vector.h"

static sb_csr from_dense(sb_index rows, sb_index columns, const double *dense) {
  sb_csr matrix;
  ASSERT_OK(sb_csr_create(program_arena(), rows, columns, (int64_t)rows * columns, &matrix));
  sb_index next = 0;
  for (sb_index i = 0; i < rows * columns; i++) {
    if (dense[i] != 0) {
      matrix.column[next] = i % columns;
      matrix.value[next++] = dense[i];
    }
    matrix.start[i / columns + 1] = next;
  }
  matrix.symmetric = rows == columns;
  for (sb_index i = 0; i < SB_MIN(rows, columns); i++)
    for (sb_index j = 0; j < i; j++)
      matrix.symmetric = matrix.symmetric && dense[i * columns + j] == dense[j * columns + i];
  return matrix;
}

START_TEST(the_sliced_product_is_the_plain_one_on_any_pattern) {
  const sb_index shapes[][2] = {{1, 1}, {3, 5}, {9, 7}, {40, 100}, {2100, 30}};
  const sb_index rows = shapes[_i][0];
  const sb_index columns = shapes[_i][1];
  double *dense = random_vector(rows * columns, _i);
  for (sb_index i = 1; i < rows * columns; i++)
    dense[i] *= dense[i] > 0.4;
  const sb_csr matrix = from_dense(rows, columns, dense);
  const double *x = random_vector(columns, 7);
  double *plain = random_vector(rows, 8);
  sb_operator sliced;
  sb_csr_multiply(&matrix, x, plain);
  ASSERT_OK(sb_sliced_operator(program_arena(), &matrix, &sliced));
  ck_assert_double_lt(distance(rows, applied(&sliced, x), plain), 1e-14);
}
END_TEST

START_TEST(fused_updates_are_the_separate_ones) {
  const sb_index n = (sb_index[]){1, 37, 8193, 100003}[_i];
  const double *p = random_vector(n, 1);
  const double *q = random_vector(n, 2);
  double *x[2] = {random_vector(n, 3), random_vector(n, 3)};
  double *r[2] = {random_vector(n, 4), random_vector(n, 4)};
  const double norm = sb_krylov_step(n, 0.5, p, x[0], -2, q, 3, r[0]);
  double square = 0;
  for (sb_index i = 0; i < n; i++) {
    x[1][i] += 0.5 * p[i];
    r[1][i] = 3 * r[1][i] - 2 * q[i];
    square += r[1][i] * r[1][i];
  }
  ASSERT_CLOSE(norm, sqrt(square), 1e-13);
  ck_assert_double_lt(distance(n, x[0], x[1]) + distance(n, r[0], r[1]), 1e-15);
}
END_TEST

/* The definition: L Lᵀ equals A wherever A has an entry. */
START_TEST(ic0_matches_the_matrix_on_its_pattern) {
  const sb_settings settings = case_settings("annulus", 2, 7);
  const sb_csr *a = &assembled(&settings)->blocks.a;
  const sb_index n = a->rows;
  double *inverse = allocated((size_t)n * n, sizeof *inverse);
  double *unit = allocated((size_t)n, sizeof *unit);
  sb_operator ic0;
  sb_operator product;
  int64_t entries = 0;
  ASSERT_OK(sb_ic0_operator(program_arena(), a, &ic0, &entries));
  ck_assert_int_eq(entries, (sb_csr_entries(a) + n) / 2);
  for (sb_index j = 0; j < n; j++) {
    for (sb_index i = 0; i < n; i++)
      unit[i] = i == j;
    ASSERT_OK(sb_apply(&ic0, unit, inverse + (size_t)j * n));
  }
  sb_csr dense = from_dense(n, n, inverse);
  dense.symmetric = true; /* but for rounding */
  ASSERT_OK(sb_cholesky_operator(program_arena(), &dense, NULL, &product));
  double fill = 0;
  for (sb_index j = 0; j < n; j++) {
    for (sb_index i = 0; i < n; i++)
      unit[i] = i == j;
    const double *column = applied(&product, unit);
    for (sb_index i = 0; i < n; i++)
      if (sb_csr_find(a, i, j))
        ck_assert_double_eq_tol(column[i], *sb_csr_find(a, i, j), 1e-10);
      else
        fill = fmax(fill, fabs(column[i]));
  }
  ck_assert_double_gt(fill, 1e-4);
}
END_TEST

/* Kershaw's matrix is positive definite, and has no IC(0) factor in any order. */
START_TEST(breakdown_and_indefiniteness_are_named) {
  const sb_csr kershaw =
      from_dense(4, 4, (const double[]){3, -2, 0, 2, -2, 3, -2, 0, 0, -2, 3, -2, 2, 0, -2, 3});
  const sb_csr indefinite = from_dense(2, 2, (const double[]){1, 2, 2, 1});
  sb_operator op;
  int64_t entries = 0;
  ASSERT_OK(sb_cholesky_operator(program_arena(), &kershaw, NULL, &op));
  ASSERT_FAILS(sb_ic0_operator(program_arena(), &kershaw, &op, &entries), SB_BREAKDOWN,
               "IC(0) broke down");
  ASSERT_FAILS(sb_cholesky_operator(program_arena(), &indefinite, NULL, &op), SB_NOT_DEFINITE,
               "not positive definite");
}
END_TEST

START_TEST(rcm_straightens_a_shuffled_path) {
  enum { N = 31, STRIDE = 12 };
  double dense[N * N] = {0};
  sb_index *position = NULL;
  for (int i = 0; i + 1 < N; i++)
    dense[i * STRIDE % N * N + (i + 1) * STRIDE % N] =
        dense[(i + 1) * STRIDE % N * N + i * STRIDE % N] = 1;
  const sb_csr path = from_dense(N, N, dense);
  ASSERT_OK(sb_rcm(program_arena(), &path, &position));
  for (int i = 0; i + 1 < N; i++)
    ASSERT_CLOSE(fabs((double)position[i * STRIDE % N] - position[(i + 1) * STRIDE % N]), 1, 0);
}
END_TEST

SUITE({&the_sliced_product_is_the_plain_one_on_any_pattern, 5},
      {&fused_updates_are_the_separate_ones, 4}, {&ic0_matches_the_matrix_on_its_pattern},
      {&breakdown_and_indefiniteness_are_named}, {&rcm_straightens_a_shuffled_path})
