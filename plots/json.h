/* JSON, as tables and figures take their data. A number that does not apply is null there, and NaN
 * in C. */
#ifndef SB_PLOTS_JSON_H
#define SB_PLOTS_JSON_H

#include "core/base/arena.h"

#include <jansson.h>

typedef struct {
  const char *key;
  double value;
} sb_named_number;

/* NaN unless the value is a number or a truth value. */
double sb_json_value(const json_t *value);
double sb_number(const json_t *record, const char *key);

/* NULL unless the field is a string. */
const char *sb_text(const json_t *record, const char *key);
bool sb_text_is(const json_t *record, const char *key, const char *text);
bool sb_flag(const json_t *record, const char *key);

/* New values, or NULL without memory. A whole number becomes an integer, NaN and infinity become
 * null, and a byte that is not UTF-8 becomes '?'. */
json_t *sb_json_number(double value);
json_t *sb_json_text(const char *text);
json_t *sb_json_array(const double *values, size_t count);

/* Takes over `value`, which may be the NULL of a failed allocation. */
sb_status sb_put(json_t *record, const char *key, json_t *value);
sb_status sb_put_numbers(json_t *record, const sb_named_number *numbers, int count);

/* Hands a new value, or the NULL of a failed allocation, to the arena. */
sb_status sb_json_adopt(sb_arena *arena, json_t *value);

#endif
