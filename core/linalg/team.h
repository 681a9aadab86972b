/* Processes that solve one problem together. All of them make the same calls in the same order. A
 * NULL team is one process. */
#ifndef SB_CORE_LINALG_TEAM_H
#define SB_CORE_LINALG_TEAM_H

#include "core/linalg/csr.h"

typedef enum { SB_SUM, SB_LARGEST } sb_reduction;

/* One process's term of a symmetric matrix, which is the sum of those of all. */
typedef struct {
  int64_t size; /* of the whole matrix */
  sb_csr matrix;
  const int64_t *rows, *columns; /* their numbers in the whole */
} sb_matrix_term;

/* Some entries of a vector. */
typedef struct {
  sb_index count;
  const int64_t *numbers;
  double *values;
} sb_entries;

typedef struct {
  int part, parts;
  int index_bits; /* of the numbers of unknowns that it can work with */

  /* Replaces each value by its sum or its maximum over the processes. */
  sb_status (*reduce)(sb_reduction how, size_t count, double *values);

  /* Solves with a mass matrix, to rounding. The right-hand side is a sum of terms too. */
  sb_status (*solve)(const sb_matrix_term *term, const double *rhs, sb_entries wanted);

  /* SB_OK or SB_NOT_DEFINITE, by a factorization. */
  sb_status (*test_definite)(const sb_matrix_term *term);
} sb_team;

static inline sb_status sb_reduce(const sb_team *team, sb_reduction how, size_t count,
                                  double *values) {
  return team ? team->reduce(how, count, values) : SB_OK;
}

/* Replaces the flag by whether any process has set it. */
static inline sb_status sb_reduce_flag(const sb_team *team, bool *flag) {
  double value = *flag;
  SB_TRY(sb_reduce(team, SB_LARGEST, 1, &value));
  *flag = value > 0;
  return SB_OK;
}

static inline bool sb_leads(const sb_team *team) {
  return !team || team->part == 0;
}

#endif
