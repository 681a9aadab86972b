#include "plots/json.h"

#include "plots/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

double sb_json_value(const json_t *value) {
  if (json_is_boolean(value))
    return json_is_true(value);
  return json_is_number(value) ? json_number_value(value) : NAN;
}

double sb_number(const json_t *record, const char *key) {
  return sb_json_value(json_object_get(record, key));
}

const char *sb_text(const json_t *record, const char *key) {
  return json_string_value(json_object_get(record, key));
}

bool sb_text_is(const json_t *record, const char *key, const char *text) {
  const char *found = sb_text(record, key);
  return found && strcmp(found, text) == 0;
}

bool sb_flag(const json_t *record, const char *key) {
  const json_t *value = json_object_get(record, key);
  return json_is_true(value);
}

json_t *sb_json_number(double value) {
  if (!isfinite(value))
    return json_null();
  return value == floor(value) && fabs(value) < 0x1p53 ? json_integer((json_int_t)value)
                                                       : json_real(value);
}

json_t *sb_json_text(const char *text) {
  if (!text)
    return json_null();
  char *clean = strdup(text);
  if (!clean)
    return NULL;
  for (const char *next = text; *next;) {
    const char *start = next;
    if (sb_utf8_next(&next) == SB_NOT_UTF8)
      clean[start - text] = '?';
  }
  json_t *value = json_string(clean);
  free(clean);
  return value;
}

json_t *sb_json_array(const double *values, size_t count) {
  json_t *array = json_array();
  for (size_t i = 0; i < count; i++)
    if (json_array_append_new(array, sb_json_number(values[i])) != 0) {
      json_decref(array);
      return NULL;
    }
  return array;
}

sb_status sb_put(json_t *record, const char *key, json_t *value) {
  return json_object_set_new(record, key, value) == 0
             ? SB_OK
             : SB_FAIL(SB_NO_MEMORY, "out of memory for a record");
}

sb_status sb_put_numbers(json_t *record, const sb_named_number *numbers, int count) {
  for (int i = 0; i < count; i++)
    SB_TRY(sb_put(record, numbers[i].key, sb_json_number(numbers[i].value)));
  return SB_OK;
}

static void release(void *value) {
  json_decref(value);
}

sb_status sb_json_adopt(sb_arena *arena, json_t *value) {
  return value ? sb_arena_defer(arena, release, value)
               : SB_FAIL(SB_NO_MEMORY, "out of memory for a record");
}
