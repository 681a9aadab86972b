/* A sparsity pattern as pixels. */
#include "harness/tasks/tasks.h"

#include "core/linalg/rcm.h"

enum { MAX_PIXELS = 400 };

typedef struct {
  sb_index first, rows, bin, side;
  char *digits; /* "0 0 1 …", a line for each row of pixels */
} picture;

static char *pixel_line(const picture *p, sb_index line) {
  return p->digits + (size_t)line * 2 * p->side;
}

static void paint(const picture *p, const sb_csr *matrix, bool nonzeros_only, char digit) {
  for (sb_index row = 0; row < SB_MIN(matrix->rows - p->first, p->rows); row++)
    for (sb_index e = matrix->start[p->first + row]; e < matrix->start[p->first + row + 1]; e++) {
      const sb_index column = matrix->column[e] - p->first;
      if (column >= 0 && column < p->rows && (!nonzeros_only || matrix->value[e] != 0))
        pixel_line(p, row / p->bin)[(size_t)2 * (column / p->bin)] = digit;
    }
}

/* Shows the middle `rows` rows and columns. `marked` may be NULL. */
static sb_status put_picture(sb_arena *arena, const sb_csr *matrix, const sb_csr *marked,
                             sb_index rows, json_t *variables) {
  picture p = {.first = (matrix->rows - rows) / 2,
               .rows = rows,
               .bin = (rows + MAX_PIXELS - 1) / MAX_PIXELS};
  p.side = (rows + p.bin - 1) / p.bin;
  SB_ALLOC(arena, p.digits, (size_t)2 * p.side * p.side);
  for (size_t i = 0; i < (size_t)2 * p.side * p.side; i++)
    p.digits[i] = i % 2 ? ' ' : '0';
  paint(&p, matrix, false, '1');
  if (marked)
    paint(&p, marked, true, '2');
  json_t *lines = kept(json_array());
  for (sb_index line = 0; line < p.side; line++)
    json_array_append_new(lines, json_stringn(pixel_line(&p, line), (size_t)2 * p.side - 1));
  sb_index bandwidth = 0;
  for (sb_index row = 0; row < matrix->rows; row++)
    bandwidth = SB_MAX(bandwidth, row - matrix->column[matrix->start[row]]);
  const sb_named_number numbers[] = {{"first", p.first},
                                     {"rows", rows},
                                     {"bin", p.bin},
                                     {"entries", sb_csr_entries(matrix)},
                                     {"bandwidth", bandwidth}};
  json_object_set(variables, "pixels", lines);
  return sb_put_numbers(variables, numbers, SB_COUNT(numbers));
}

sb_status pattern_task(sb_arena *arena, const job *j, sb_record *record) {
  sb_settings settings;
  sb_discretization discretization;
  sb_blocks blocks;
  SB_TRY(job_settings(arena, j, record, &settings));
  SB_TRY(sb_discretize(arena, &settings, &discretization));
  /* The pattern is A's, and the values are the Nitsche terms alone. */
  sb_term nitsche = sb_viscous_term;
  nitsche.inside = NULL;
  discretization.momentum = sb_form_of_term(SB_ON_VELOCITY, &nitsche);
  SB_TRY(sb_assemble(arena, &discretization, NULL, &blocks));
  sb_csr matrix = blocks.a;
  const bool reordered = j->pattern == REORDERED_PATTERN;
  if (reordered) {
    sb_index *position = NULL;
    SB_TRY(sb_rcm(arena, &blocks.a, &position));
    SB_TRY(sb_csr_renumber(arena, &blocks.a, position, position, &matrix));
  } else if (j->pattern == SADDLE_PATTERN)
    SB_TRY(sb_csr_saddle(arena, &blocks.a, &blocks.b, 0, NULL, &matrix));
  return put_picture(arena, &matrix, reordered ? NULL : &blocks.a,
                     j->rows == SB_NONE ? matrix.rows : (sb_index)SB_MIN(j->rows, matrix.rows),
                     record->picture = kept(json_object()));
}
