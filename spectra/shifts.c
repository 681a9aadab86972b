#include "spectra/shifts.h"

#include "core/linalg/lu.h"
#include "core/linalg/vector.h"

sb_status sb_symbolic_factor(sb_symbolic *symbolic, const sb_csr *matrix, sb_operator *inverse) {
  if (!symbolic->cholesky)
    SB_TRY(sb_cholesky_analyze(symbolic->arena, matrix, symbolic->order, &symbolic->cholesky));
  SB_TRY(sb_cholesky_factor(symbolic->cholesky, matrix));
  *inverse = sb_cholesky_inverse(symbolic->cholesky);
  return SB_OK;
}

/* k_scale K + m_scale M */
static sb_status combine(sb_arena *arena, const sb_shifts *shifts, double k_scale, double m_scale,
                         sb_csr *sum) {
  *sum = *shifts->k;
  SB_ALLOC(arena, sum->value, sb_csr_entries(sum));
  sb_scale(sb_csr_entries(sum), k_scale, shifts->k->value, sum->value);
  if (shifts->m_first)
    sb_csr_add(m_scale, shifts->m_first, 0, sum);
  if (shifts->m_last)
    sb_csr_add(m_scale, shifts->m_last, sum->rows - shifts->m_last->rows, sum);
  return SB_OK;
}

typedef struct {
  sb_operator whole;
  sb_index skipped;
  double *rhs, *solution;
} last_block;

static sb_status apply_last_block(void *context, const double *x, double *y) {
  const last_block *b = context;
  sb_copy(b->whole.rows - b->skipped, x, b->rhs + b->skipped);
  SB_TRY(sb_apply(&b->whole, b->rhs, b->solution));
  sb_copy(b->whole.rows - b->skipped, b->solution + b->skipped, y);
  return SB_OK;
}

static sb_status keep_last_block(sb_arena *arena, sb_index rows, sb_operator *op) {
  last_block *b = NULL;
  SB_ALLOC(arena, b, 1);
  *b = (last_block){.whole = *op, .skipped = op->rows - rows};
  SB_ALLOC(arena, b->rhs, op->rows);
  SB_ALLOC(arena, b->solution, op->rows);
  *op = (sb_operator){rows, apply_last_block, b};
  return SB_OK;
}

/* [A Bᵀ; B σM] is positive definite just when σM − B A⁻¹Bᵀ is, and the last block of its inverse
 * is the inverse of that. */
sb_status sb_shift_beyond(sb_arena *arena, const sb_shifts *shifts, sb_end end, double sigma,
                          sb_operator *inverse) {
  sb_arena *scratch = NULL;
  sb_csr matrix;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(combine(scratch, shifts, shifts->schur ? 1 : -end, end * sigma, &matrix));
  const sb_status status = sb_symbolic_factor(shifts->symbolic, &matrix, inverse);
  sb_arena_free(scratch);
  SB_TRY(status);
  return shifts->schur ? keep_last_block(arena, shifts->m_last->rows, inverse) : SB_OK;
}

sb_status sb_shift_inside(sb_arena *arena, const sb_shifts *shifts, double sigma,
                          sb_operator *inverse) {
  sb_csr matrix;
  sb_lu lu;
  SB_TRY(combine(arena, shifts, 1, -sigma, &matrix));
  SB_TRY(sb_lu_create(arena, &matrix, shifts->symbolic->order, &lu));
  *inverse = lu.inverse;
  return SB_OK;
}
