/* The paper's figures, which only the comparison reads. */
#ifndef SB_HARNESS_PAPER_PUBLISHED_H
#define SB_HARNESS_PAPER_PUBLISHED_H

#include "harness/paper/cell.h"

enum { PUBLISHED_COLUMNS = 9 };
extern const char *const published_columns[PUBLISHED_COLUMNS];

typedef struct {
  const char *fields[PUBLISHED_COLUMNS]; /* as they stand in the file */
  const char *table;
  cell cell;
  double value;
  double last_digit; /* the value of a 1 in the last printed place */
} published;

typedef struct {
  published *rows;
  int count;
} published_list;

/* `path` NULL reads the file of the name `built_in` that is compiled in. */
sb_status read_published(const char *path, const char *built_in, published_list *list);

/* Whether `value` rounds to the printed digits. */
bool prints_as(const published *row, double value);

/* Whether `value` is within the tolerance of its kind; `rule` says what that is. */
bool within_tolerance(const published *row, double value, const char **rule);

/* Each kind of quantity with its tolerance and the reason, as rows. */
json_t *tolerance_rows(void);

#endif
