/* Small objects of the harness live until the program ends. If there is no memory even for one of
 * them, the program says so and exits with status 1, so these calls return no status. */
#ifndef SB_HARNESS_SUPPORT_H
#define SB_HARNESS_SUPPORT_H

#include "plots/record.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Call first: it extends the same rule to Jansson. */
void support_start(void);

sb_arena *program_arena(void);

char *text_of(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

/* "list, item", or the item alone after an empty list. */
const char *joined(const char *list, const char *separator, const char *item);

/* Frees the new value when the program ends. */
json_t *kept(json_t *value);

void put_number(json_t *record, const char *key, double value);
void put_text(json_t *record, const char *key, const char *text);
void put_flag(json_t *record, const char *key, bool flag);

/* Appends an empty record to an array, which owns it. */
json_t *add_row(json_t *rows);

/* Compact JSON. Equal records give equal text when the keys are sorted. */
const char *json_text(const json_t *value, bool sort_keys);
sb_status save_json(const char *path, const json_t *value);

/* The status that a record names, with its message set as the last failure's. */
sb_status status_of(const json_t *record);

/* One line on standard error. */
void say(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* "3 min 05 s" */
const char *duration_text(double seconds);

/* The 64-bit FNV-1a hash, as hexadecimal digits. */
const char *hash_text(const char *bytes, size_t size);

/* Sorts the values. NaN if there are none. */
double median_of(double *values, size_t count);
double json_median(const json_t *array);

/* Declares `item` and its position `item_index`. A NULL array is an empty one. */
// NOLINTBEGIN(bugprone-macro-parentheses): it declares its argument
#define FOR_EACH(item, array)                                                                      \
  for (json_t *item = NULL, *item##_array = (array); item##_array; item##_array = NULL)            \
    for (size_t item##_index = 0; ((item) = json_array_get(item##_array, item##_index));           \
         item##_index++)

/* A path need not be UTF-8, as JSON must be, so a job carries it in hexadecimal. NULL if it has
 * none. */
void put_path(json_t *job, const char *key, const char *path);
const char *job_path(const json_t *job, const char *key);
// NOLINTEND(bugprone-macro-parentheses)

#endif
