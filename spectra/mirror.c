#include "spectra/mirror.h"

#include "core/linalg/vector.h"

#include <math.h>

static const double symmetry_tolerance = 1e-12;

typedef struct {
  sb_index rows, velocities;
  sb_index *image;
  double *x, *y;
} mirror;

/* An operator on the vectors with R x = parity x, in the basis (e_i + parity R e_i)/√2. */
typedef struct {
  const mirror *reflection;
  const sb_operator *whole;
  int parity;
} half;

static double sign_at(const mirror *m, sb_index i) {
  return i < m->velocities ? -1 : 1;
}

static bool leads(const mirror *m, int parity, sb_index i) {
  return i < m->image[i] || (i == m->image[i] && sign_at(m, i) == parity);
}

static sb_status apply_half(void *context, const double *x, double *y) {
  const half *h = context;
  const mirror *m = h->reflection;
  sb_zero(m->rows, m->x);
  for (sb_index i = 0; i < m->rows; i++)
    if (leads(m, h->parity, i)) {
      m->x[i] = *x++ * (i == m->image[i] ? 1 : sqrt(0.5));
      m->x[m->image[i]] = h->parity * sign_at(m, i) * m->x[i];
    }
  SB_TRY(sb_apply(h->whole, m->x, m->y));
  for (sb_index i = 0; i < m->rows; i++)
    if (leads(m, h->parity, i))
      *y++ = m->y[i] * (i == m->image[i] ? 1 : sqrt(2));
  return SB_OK;
}

/* Whether the operator takes a random even vector to an even one. Being symmetric, it then keeps
 * the odd ones odd too. */
static sb_status commutes(const mirror *m, const sb_operator *op, bool *symmetric) {
  sb_fill_random(m->rows, 0, m->y);
  for (sb_index i = 0; i < m->rows; i++)
    m->x[i] = m->y[i] + sign_at(m, i) * m->y[m->image[i]];
  SB_TRY(sb_apply(op, m->x, m->y));
  for (sb_index i = 0; i < m->rows; i++)
    m->x[i] = m->y[i] - sign_at(m, i) * m->y[m->image[i]];
  *symmetric = *symmetric && sb_norm(m->rows, m->x) <= symmetry_tolerance * sb_norm(m->rows, m->y);
  return SB_OK;
}

static sb_status create_mirror(sb_arena *arena, const sb_space *space, sb_index rows, mirror *m) {
  *m = (mirror){rows, rows - space->n_p};
  SB_ALLOC(arena, m->image, rows);
  SB_ALLOC(arena, m->x, rows);
  SB_ALLOC(arena, m->y, rows);
  sb_index first = 0;
  for (int f = m->velocities ? 0 : space->dim; f <= space->dim; f++) {
    const sb_index count = f < space->dim ? space->velocity[f].count : space->n_p;
    for (sb_index i = 0; i < count; i++)
      m->image[first + i] = first + count - 1 - i;
    first += count;
  }
  return SB_OK;
}

sb_status sb_mirrored_eigenvalues(sb_arena *arena, const sb_space *space, const sb_operator *k,
                                  const sb_operator *m_inverse, const double **values) {
  mirror m;
  sb_dense_spectrum part;
  bool symmetric = true;
  SB_TRY(create_mirror(arena, space, k->rows, &m));
  SB_TRY(commutes(&m, k, &symmetric));
  SB_TRY(commutes(&m, m_inverse, &symmetric));
  if (!symmetric) {
    SB_TRY(sb_dense_solve(arena, k, m_inverse, false, &part));
    *values = part.values;
    return SB_OK;
  }
  double *all = NULL;
  sb_index found = 0;
  SB_ALLOC(arena, all, m.rows);
  for (int parity = -1; parity <= 1; parity += 2) {
    half halves[] = {{&m, k, parity}, {&m, m_inverse, parity}};
    sb_index rows = 0;
    for (sb_index i = 0; i < m.rows; i++)
      rows += leads(&m, parity, i);
    SB_TRY(sb_dense_solve(arena, &(sb_operator){rows, apply_half, &halves[0]},
                          &(sb_operator){rows, apply_half, &halves[1]}, false, &part));
    sb_copy(rows, part.values, all + found);
    found += rows;
  }
  sb_sort((size_t)found, all);
  *values = all;
  return SB_OK;
}
