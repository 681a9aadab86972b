#include "harness/petsc/layout.h"

sb_status divide_outline(sb_arena *arena, layout *l) {
  SB_TRY(sb_partition_create(arena, &l->outline, rank_count(), &l->partition));
  return sb_take_share(arena, &l->partition, &l->own);
}

sb_status check_every_rank_has_rows(const layout *l) {
  const sb_unknown_kind kinds[] = {SB_PRESSURES, SB_VELOCITIES};
  for (int i = 0; i < SB_COUNT(kinds); i++)
    for (int rank = 0; rank < l->partition.parts; rank++)
      if (sb_part_count(&l->partition, kinds[i], rank) == 0)
        return SB_FAIL(SB_BAD_INPUT, "this mesh has %lld %s, too few for %d ranks",
                       (long long)sb_total_count(&l->partition, kinds[i]),
                       kinds[i] == SB_PRESSURES ? "pressures" : "velocities", l->partition.parts);
  return SB_OK;
}

PetscInt number_in_block(const layout *l, sb_unknown_kind kind, sb_index unknown) {
  return (PetscInt)sb_global_number(&l->own, kind, unknown);
}

PetscInt place_in_vector(const layout *l, sb_unknown_kind kind, int64_t number) {
  int64_t *const *first = l->partition.first;
  int low = 0;
  int high = l->partition.parts;
  while (high - low > 1) {
    const int middle = (low + high) / 2;
    if (number < first[kind][middle])
      high = middle;
    else
      low = middle;
  }
  return (PetscInt)(number + (kind == SB_PRESSURES ? first[SB_VELOCITIES][low + 1]
                                                   : first[SB_PRESSURES][low]));
}

static void list_field(const sb_discretization *d, const sb_patch *patch, int f,
                       own_function *functions) {
  const sb_field *field = sb_space_field(&patch->space, f);
  for (sb_index i = 0; i < field->count; i++) {
    own_function function = {.patch = sb_patch_number(patch), .field = f};
    sb_field_index(field, i, function.index);
    const sb_link row = sb_own_row(d, patch, f, function.index);
    function.sign = sb_link_sign(row);
    if (row)
      functions[sb_link_target(row)] = function;
  }
}

sb_status list_own_functions(sb_arena *arena, const layout *l, sb_unknown_kind kind,
                             own_function **functions) {
  const sb_discretization *d = &l->own;
  const int first = kind == SB_VELOCITIES ? 0 : d->dim;
  const int end = kind == SB_VELOCITIES ? d->dim : d->dim + 1;
  SB_ALLOC(arena, *functions, own_count(l, kind));
  for (int p = 0; p < d->patch_count; p++)
    for (int f = first; f < end; f++)
      list_field(d, &d->patches[p], f, *functions);
  return SB_OK;
}

static sb_status sort_row(sb_index length, PetscInt *columns, double *values) {
  for (sb_index e = 1; e < length; e++)
    if (columns[e] < columns[e - 1])
      return petsc_status(PetscSortIntWithScalarArray(length, columns, values));
  return SB_OK;
}

sb_status create_matrix(sb_arena *arena, const sb_csr *rows, PetscInt *columns,
                        PetscInt own_columns, Mat *matrix) {
  PetscInt *start = NULL;
  SB_ALLOC(arena, start, rows->rows + 1);
  for (sb_index row = 0; row < rows->rows; row++) {
    const sb_index first = rows->start[row];
    start[row + 1] = rows->start[row + 1];
    SB_TRY(sort_row(rows->start[row + 1] - first, columns + first, rows->value + first));
  }
  PETSC_TRY(MatCreate(PETSC_COMM_WORLD, matrix));
  PETSC_TRY(MatSetSizes(*matrix, rows->rows, own_columns, PETSC_DETERMINE, PETSC_DETERMINE));
  PETSC_TRY(MatSetType(*matrix, MATAIJ));
  PETSC_TRY(MatSeqAIJSetPreallocationCSR(*matrix, start, columns, rows->value));
  return petsc_status(MatMPIAIJSetPreallocationCSR(*matrix, start, columns, rows->value));
}

sb_status to_petsc(sb_arena *arena, const layout *l, const sb_csr *rows, sb_unknown_kind kind,
                   Mat *matrix) {
  PetscInt *columns = NULL;
  SB_ALLOC(arena, columns, sb_csr_entries(rows));
  for (sb_index e = 0; e < sb_csr_entries(rows); e++)
    columns[e] = number_in_block(l, kind, rows->column[e]);
  return create_matrix(arena, rows, columns, own_count(l, kind), matrix);
}
