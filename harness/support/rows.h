/* The JSON of the output and the store: rows of tables, variables of figures, entries of the
 * history. */
#ifndef SB_HARNESS_SUPPORT_ROWS_H
#define SB_HARNESS_SUPPORT_ROWS_H

#include "harness/support/words.h"

#include <math.h>

void put_number(json_t *row, const char *key, double value);
void put_text(json_t *row, const char *key, const char *text);
void put_flag(json_t *row, const char *key, bool flag);

/* Appends an empty row to an array, which owns it. */
json_t *add_row(json_t *rows);

/* Compact JSON. Equal rows give equal text when the keys are sorted. */
const char *json_text(const json_t *value, bool sort_keys);
sb_status save_json(const char *path, const json_t *value);

/* Of an array's numbers; NaN if it has none. */
double json_median(const json_t *array);

/* Declares `item` and its position `item_index`. A NULL array is an empty one. */
// NOLINTBEGIN(bugprone-macro-parentheses): it declares its argument
#define FOR_EACH(item, array)                                                                      \
  for (json_t *item = NULL, *item##_array = (array); item##_array; item##_array = NULL)            \
    for (size_t item##_index = 0; ((item) = json_array_get(item##_array, item##_index));           \
         item##_index++)
// NOLINTEND(bugprone-macro-parentheses)

#endif
