#include "core/linalg/jacobi.h"

#include "core/linalg/compose.h"

sb_status sb_jacobi_operator(sb_arena *arena, const sb_csr *matrix, sb_operator *inverse) {
  sb_csr diagonal;
  SB_TRY(sb_csr_diagonal_part(arena, matrix, &diagonal));
  for (sb_index row = 0; row < matrix->rows; row++) {
    if (!(diagonal.value[row] > 0))
      return SB_FAIL(SB_NOT_DEFINITE, "diagonal entry %d is %g, not positive", row,
                     diagonal.value[row]);
    diagonal.value[row] = 1 / diagonal.value[row];
  }
  return sb_diagonal_operator(arena, matrix->rows, diagonal.value, inverse);
}
