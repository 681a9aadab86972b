#include "harness/support/rows.h"

#include "core/base/file.h"
#include "core/linalg/vector.h"

#include <stdlib.h>

void put_number(json_t *row, const char *key, double value) {
  json_object_set_new(row, key, sb_json_number(value));
}

void put_text(json_t *row, const char *key, const char *text) {
  json_object_set_new(row, key, required(sb_json_text(text)));
}

void put_flag(json_t *row, const char *key, bool flag) {
  json_object_set_new(row, key, json_boolean(flag));
}

json_t *add_row(json_t *rows) {
  json_array_append_new(rows, json_object());
  return json_array_get(rows, json_array_size(rows) - 1);
}

const char *json_text(const json_t *value, bool sort_keys) {
  return owned(
      json_dumps(value, (size_t)JSON_COMPACT | JSON_ENCODE_ANY | (sort_keys ? JSON_SORT_KEYS : 0)));
}

sb_status save_json(const char *path, const json_t *value) {
  sb_output *output = NULL;
  SB_TRY(sb_output_open(program_arena(), &output, "%s", path));
  fprintf(output->stream, "%s\n", json_text(value, false));
  return sb_output_commit(output);
}

double json_median(const json_t *array) {
  double *values = required(calloc(json_array_size(array) + 1, sizeof *values));
  size_t count = 0;
  for (size_t i = 0; i < json_array_size(array); i++)
    if (json_is_number(json_array_get(array, i)))
      values[count++] = json_number_value(json_array_get(array, i));
  const double median = sb_median(count, values);
  free(values);
  return median;
}
