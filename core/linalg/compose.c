#include "core/linalg/compose.h"

#include "core/linalg/vector.h"

typedef struct {
  sb_index rows;
  const double *entries;
} diagonal;

typedef struct {
  sb_operator part[3];
  double *work;
} composite;

static sb_status apply_diagonal(void *context, const double *x, double *y) {
  const diagonal *d = context;
  sb_multiply(d->rows, d->entries, x, y);
  return SB_OK;
}

sb_status sb_diagonal_operator(sb_arena *arena, sb_index rows, const double *entries,
                               sb_operator *result) {
  diagonal *d = NULL;
  SB_ALLOC(arena, d, 1);
  *d = (diagonal){rows, entries};
  *result = (sb_operator){rows, apply_diagonal, d};
  return SB_OK;
}

/* Gives `result` a copy of `parts`, with work space, as its context. */
static sb_status attach(sb_arena *arena, composite parts, sb_index work, sb_operator *result) {
  composite *stored = NULL;
  SB_ALLOC(arena, stored, 1);
  SB_ALLOC(arena, parts.work, work);
  *stored = parts;
  result->context = stored;
  return SB_OK;
}

static sb_status apply_block_diagonal(void *context, const double *x, double *y) {
  const composite *c = context;
  const sb_index split = c->part[0].rows;
  SB_TRY(sb_apply(&c->part[0], x, y));
  return sb_apply(&c->part[1], x + split, y + split);
}

sb_status sb_block_diagonal_operator(sb_arena *arena, sb_operator first, sb_operator second,
                                     sb_operator *result) {
  *result = (sb_operator){.rows = first.rows + second.rows, .apply = apply_block_diagonal};
  return attach(arena, (composite){.part = {first, second}}, 0, result);
}

static sb_status apply_saddle(void *context, const double *x, double *y) {
  const composite *c = context;
  const sb_index split = c->part[0].rows;
  SB_TRY(sb_apply(&c->part[0], x, y));
  SB_TRY(sb_apply(&c->part[1], x, y + split));
  SB_TRY(sb_apply(&c->part[2], x + split, c->work));
  sb_axpby(split, 1, c->work, 1, y);
  return SB_OK;
}

sb_status sb_saddle_operator(sb_arena *arena, sb_operator a, sb_operator b, sb_operator bt,
                             sb_operator *result) {
  *result = (sb_operator){.rows = a.rows + b.rows, .apply = apply_saddle};
  return attach(arena, (composite){.part = {a, b, bt}}, a.rows, result);
}

static sb_status apply_product(void *context, const double *x, double *y) {
  const composite *c = context;
  SB_TRY(sb_apply(&c->part[1], x, c->work));
  return sb_apply(&c->part[0], c->work, y);
}

sb_status sb_product_operator(sb_arena *arena, sb_operator outer, sb_operator inner,
                              sb_operator *result) {
  *result = (sb_operator){.rows = outer.rows, .apply = apply_product};
  return attach(arena, (composite){.part = {outer, inner}}, inner.rows, result);
}

typedef struct {
  const sb_diagonal_block *at;
  int count;
} block_list;

static sb_status apply_blocks(void *context, const double *x, double *y) {
  const block_list *list = context;
  for (const sb_diagonal_block *b = list->at; b < list->at + list->count; b++)
    SB_TRY(sb_apply(&b->op, x + b->first, y + b->first));
  return SB_OK;
}

sb_status sb_blocks_operator(sb_arena *arena, const sb_diagonal_block *blocks, int count,
                             sb_operator *result) {
  block_list *list = NULL;
  SB_ALLOC(arena, list, 1);
  *list = (block_list){blocks, count};
  *result = (sb_operator){0, apply_blocks, list};
  for (int i = 0; i < count; i++)
    result->rows += blocks[i].op.rows;
  return SB_OK;
}

typedef struct {
  double scale;
  sb_operator op;
} multiple;

static sb_status apply_multiple(void *context, const double *x, double *y) {
  const multiple *m = context;
  SB_TRY(sb_apply(&m->op, x, y));
  sb_scale(m->op.rows, m->scale, y, y);
  return SB_OK;
}

sb_status sb_scaled_operator(sb_arena *arena, double scale, sb_operator op, sb_operator *result) {
  multiple *m = NULL;
  SB_ALLOC(arena, m, 1);
  *m = (multiple){scale, op};
  *result = (sb_operator){op.rows, apply_multiple, m};
  return SB_OK;
}

typedef struct {
  sb_operator first, second;
  double *work;
} sum_of_two;

static sb_status apply_sum(void *context, const double *x, double *y) {
  const sum_of_two *sum = context;
  SB_TRY(sb_apply(&sum->first, x, y));
  SB_TRY(sb_apply(&sum->second, x, sum->work));
  sb_axpby(sum->first.rows, 1, sum->work, 1, y);
  return SB_OK;
}

sb_status sb_sum_operator(sb_arena *arena, sb_operator first, sb_operator second,
                          sb_operator *result) {
  sum_of_two *sum = NULL;
  SB_ALLOC(arena, sum, 1);
  *sum = (sum_of_two){first, second};
  SB_ALLOC(arena, sum->work, first.rows);
  *result = (sb_operator){first.rows, apply_sum, sum};
  return SB_OK;
}
