#include "core/multigrid/incomplete.h"

#include "core/base/simd.h"

#include <string.h>

enum {
  GAP = SB_SPAN_MARGIN,
  FLOATS_IN_CACHE_LINE = 16,
  MOST_NEIGHBOURS = SB_MAX_WIDTH * SB_MAX_WIDTH / 2
};

typedef float single_lanes
    __attribute__((vector_size(SB_LANES * sizeof(float)), aligned(sizeof(float)), may_alias));

static sb_index line_count(const sb_incomplete *f) {
  return f->box.size[1] * f->box.size[2];
}

/* The diagonals of L. */
static int lower_count(const sb_incomplete *f) {
  return f->block->stored - 1;
}

sb_status sb_incomplete_create(sb_arena *arena, const sb_stencil *stencil, const sb_grid *grid,
                               int field, const sb_box *box, sb_incomplete *factor) {
  sb_incomplete *f = factor;
  *f = (sb_incomplete){.stencil = stencil,
                       .block = &stencil->blocks[field],
                       .box = *box,
                       .first = sb_grid_place(grid, field, box->begin),
                       .stride = SB_ROUND_TO_LANES(box->size[0])};
  f->pitch = f->stride + GAP;
  SB_ALLOC(arena, f->lower, (size_t)line_count(f) * lower_count(f) * f->stride + (size_t)2 * GAP);
  SB_ALLOC(arena, f->inverse_pivots, (size_t)line_count(f) * f->pitch + GAP);
  SB_ALLOC(arena, f->work, (size_t)line_count(f) * f->pitch + GAP);
  SB_ALLOC(arena, f->line, f->stride);
  f->lower += GAP;
  f->inverse_pivots += GAP;
  f->work += GAP;
  return SB_OK;
}

/* The earlier lines that a line needs, and itself. */
static sb_index ring_size(const sb_incomplete *f) {
  return 1 - f->block->low[1] - f->block->low[2] * f->box.size[1];
}

size_t sb_incomplete_work(const sb_incomplete *factor) {
  return (size_t)(ring_size(factor) + 1) * factor->block->stored * factor->pitch + GAP;
}

/* The line that lies `way` times an offset away, or −1 if that is outside the box. */
static sb_index line_beside(const sb_incomplete *f, sb_index y, sb_index z,
                            const sb_index offset[SB_MAX_DIM], int way) {
  y += way * offset[1];
  z += way * offset[2];
  return y >= 0 && y < f->box.size[1] && z >= 0 && z < f->box.size[2] ? z * f->box.size[1] + y : -1;
}

/* One line of the factorization: the entries of L D, and of L in a ring of the latest lines. */
typedef struct {
  const sb_incomplete *f;
  sb_index y, z;
  double *scaled, *ring;
} elimination;

static double *ring_line(const elimination *e, sb_index line) {
  return e->ring + (size_t)(line % ring_size(e->f)) * e->f->block->stored * e->f->pitch;
}

/* t_o(i) −= Σ t_m(i) l_(m−o)(i + o), over the diagonals m before `end` for which m − o is one too.
 */
static void eliminate(const elimination *e, int number, int end, const double *other) {
  const sb_incomplete *f = e->f;
  const sb_stencil_block *b = f->block;
  sb_index o[SB_MAX_DIM];
  sb_diagonal_offset(b, number, o);
  const sb_index across = b->width[0] - SB_MAX(o[0], -o[0]);
  const double *partner = other + (ptrdiff_t)(lower_count(f) - number) * f->pitch + o[0];
  ptrdiff_t terms[SB_MAX_WIDTH * SB_MAX_WIDTH * SB_MAX_WIDTH / 2];
  int count = 0;
  for (sb_index z = b->low[2]; z <= o[2]; z++)
    for (sb_index y = b->low[1] + SB_MAX(o[1], 0); y <= -b->low[1] + SB_MIN(o[1], 0); y++) {
      const int first =
          sb_diagonal_number(b, (const sb_index[]){b->low[0] + SB_MAX(o[0], 0), y, z});
      for (ptrdiff_t m = first; m < SB_MIN(first + across, end); m++)
        terms[count++] = m * f->pitch;
    }
  double *own = e->scaled + (size_t)number * f->pitch;
  for (sb_index i = 0; i < f->stride; i += SB_LANES) {
    sb_lanes sums[2] = {SB_READ(own + i)};
    int n = 0;
    for (; n + 2 <= count; n += 2)
      for (int s = 0; s < 2; s++)
        sums[s] -= SB_READ(e->scaled + terms[n + s] + i) * SB_READ(partner + terms[n + s] + i);
    if (n < count)
      sums[0] -= SB_READ(e->scaled + terms[n] + i) * SB_READ(partner + terms[n] + i);
    SB_WRITE(own + i) = sums[0] + sums[1];
  }
}

/* Entry (i, j) of the line's own band, in the diagonals of a line. */
static double *band_entry(const sb_incomplete *f, double *diagonals, sb_index i, sb_index j) {
  return diagonals + (ptrdiff_t)(lower_count(f) - (i - j)) * f->pitch + i;
}

/* What is left is that band. With T = L D: t_ij −= Σ_(m < j) t_im l_jm, and l_ij = t_ij / t_jj.
 * Before the line's start the entries of L and the inverse pivots are 0. */
static bool factor_band(const elimination *e, double *lower, double *inverse_pivots) {
  const sb_incomplete *f = e->f;
  for (sb_index i = 0; i < f->box.size[0]; i++) {
    const sb_index first = i + f->block->low[0];
    for (sb_index j = first; j <= i; j++) {
      double sum = *band_entry(f, e->scaled, i, j);
      for (sb_index m = first; m < j; m++)
        sum -= *band_entry(f, e->scaled, i, m) * *band_entry(f, lower, j, m);
      *band_entry(f, e->scaled, i, j) = sum;
      *band_entry(f, lower, i, j) = j < i ? sum * inverse_pivots[j] : 0;
    }
    const double pivot = *band_entry(f, e->scaled, i, i);
    if (!(pivot > 0))
      return false;
    inverse_pivots[i] = 1 / pivot;
  }
  return true;
}

static bool factor_line(const elimination *e, sb_index line, double shift) {
  const sb_incomplete *f = e->f;
  const sb_index row =
      sb_flat_index(f->stencil->size, (const sb_index[]){f->box.begin[0], f->box.begin[1] + e->y,
                                                         f->box.begin[2] + e->z});
  const int in_line = lower_count(f) + f->block->low[0];
  double *own = ring_line(e, line);
  for (int number = 0; number <= lower_count(f); number++) {
    sb_index offset[SB_MAX_DIM];
    sb_diagonal_offset(f->block, number, offset);
    const sb_index other = line_beside(f, e->y, e->z, offset, 1);
    const double *entries = f->block->value + (size_t)number * f->stencil->pitch + row;
    const double scale = other < 0 ? 0 : number == lower_count(f) ? 1 + shift : 1;
    double *t = e->scaled + (size_t)number * f->pitch;
    double *l = own + (size_t)number * f->pitch;
    for (sb_index i = 0; i < f->box.size[0]; i++)
      t[i] = scale * entries[i];
    if (other >= 0)
      eliminate(e, number, SB_MIN(number, in_line), ring_line(e, other));
    const double *inverse = f->inverse_pivots + (size_t)SB_MAX(other, 0) * f->pitch + offset[0];
    if (number < in_line)
      for (sb_index i = 0; i < f->box.size[0]; i++)
        l[i] = t[i] * inverse[i];
  }
  if (!factor_band(e, own, f->inverse_pivots + (size_t)line * f->pitch))
    return false;
  for (size_t number = 0; number < (size_t)lower_count(f); number++)
    for (sb_index i = 0; i < f->stride; i += SB_LANES)
      *(single_lanes *)(f->lower + ((size_t)line * lower_count(f) + number) * f->stride + i) =
          __builtin_convertvector(SB_READ(own + number * f->pitch + i), single_lanes);
  return true;
}

bool sb_incomplete_factor(const sb_incomplete *factor, double shift, double *work) {
  elimination e = {.f = factor,
                   .scaled = work + GAP,
                   .ring = work + GAP + (size_t)factor->block->stored * factor->pitch};
  memset(work, 0, sb_incomplete_work(factor) * sizeof *work);
  for (e.z = 0; e.z < factor->box.size[2]; e.z++)
    for (e.y = 0; e.y < factor->box.size[1]; e.y++)
      if (!factor_line(&e, e.z * factor->box.size[1] + e.y, shift))
        return false;
  return true;
}

/* f->line −= the terms of the earlier lines, or with `way` −1 the transposed ones of the later
 * lines. */
SB_INLINE void subtract_lines(const sb_incomplete *f, sb_index line, const int way,
                              const int reach) {
  const sb_stencil_block *b = f->block;
  const sb_index y = line % f->box.size[1];
  const sb_index z = line / f->box.size[1];
  const ptrdiff_t step = f->stride - (way < 0);
  const float *entries[MOST_NEIGHBOURS];
  const double *values[MOST_NEIGHBOURS];
  sb_index offset[SB_MAX_DIM];
  int count = 0;
  size_t number = 0;
  for (offset[2] = b->low[2]; offset[2] <= 0; offset[2]++)
    for (offset[1] = b->low[1]; offset[1] <= (offset[2] < 0 ? -b->low[1] : -1);
         offset[1]++, number += b->width[0]) {
      const sb_index other = line_beside(f, y, z, offset, way);
      if (other < 0)
        continue;
      entries[count] = f->lower +
                       ((size_t)(way > 0 ? line : other) * lower_count(f) + number) * f->stride -
                       (way < 0 ? b->low[0] : 0);
      values[count++] = f->work + (size_t)other * f->pitch + (ptrdiff_t)way * b->low[0];
    }
  /* A line's entries are read across their diagonals, which no hardware foresees. */
  const float *next = f->lower + (size_t)SB_MAX(line + way, 0) * lower_count(f) * f->stride;
  for (sb_index i = 0; i < f->stride; i += SB_LANES) {
    sb_lanes sum = SB_READ(f->line + i);
    for (int m = 0; m < lower_count(f) * SB_LANES; m += FLOATS_IN_CACHE_LINE)
      __builtin_prefetch(next + (size_t)i * lower_count(f) + m, 0, SB_INTO_SECOND_CACHE);
    for (int n = 0; n < count; n++) {
      sb_lanes part = {0};
      for (ptrdiff_t m = 0; m <= 2 * (ptrdiff_t)reach; m++) {
        const float *l = entries[n] + m * step + i;
        part += SB_READ_FLOATS(l) * SB_READ(values[n] + m * way + i);
      }
      sum -= part;
    }
    SB_WRITE(f->line + i) = sum;
  }
}

/* The line's own band. A constant reach keeps the latest values in registers. */
SB_INLINE void recur(const sb_incomplete *f, sb_index line, const int way, const int reach) {
  const float *main = f->lower + (size_t)(line + 1) * lower_count(f) * f->stride;
  const ptrdiff_t step = f->stride - (way < 0);
  const sb_index size = f->box.size[0];
  double *restrict x = f->work + (size_t)line * f->pitch;
  double latest[SB_MAX_ORDER] = {0};
  for (sb_index i = way > 0 ? 0 : size - 1; i >= 0 && i < size; i += way) {
    double sum = f->line[i];
    for (int m = reach; m > 0; m--) {
      sum -= main[i - m * step] * latest[m];
      latest[m] = latest[m - 1];
    }
    x[i] = latest[1] = sum;
  }
}

SB_INLINE void solve_with_reach(const sb_incomplete *f, sb_index line, const int way,
                                const int reach) {
  subtract_lines(f, line, way, reach);
  recur(f, line, way, reach);
}

SB_INLINE void solve_line(const sb_incomplete *f, sb_index line, const int way) {
  const int reach = -f->block->low[0];
  if (reach == 2)
    solve_with_reach(f, line, way, 2);
  else if (reach == 3)
    solve_with_reach(f, line, way, 3);
  else if (reach == 4)
    solve_with_reach(f, line, way, 4);
  else if (reach == 5)
    solve_with_reach(f, line, way, 5);
  else
    solve_with_reach(f, line, way, SB_MIN(reach, SB_MAX_ORDER - 1));
}

void sb_incomplete_solve(const sb_incomplete *factor, const double *x, double *y) {
  const sb_incomplete *f = factor;
  const size_t bytes = f->box.size[0] * sizeof *x;
  for (sb_index line = 0; line < line_count(f); line++) {
    memcpy(f->line, x + sb_incomplete_line(f, line), (size_t)f->stride * sizeof *x);
    solve_line(f, line, 1);
  }
  for (sb_index line = line_count(f) - 1; line >= 0; line--) {
    const size_t first = (size_t)line * f->pitch;
    for (sb_index i = 0; i < f->stride; i += SB_LANES)
      SB_WRITE(f->line + i) = SB_READ(f->work + first + i) * SB_READ(f->inverse_pivots + first + i);
    solve_line(f, line, -1);
    memcpy(y + sb_incomplete_line(f, line), f->work + first, bytes);
  }
}
