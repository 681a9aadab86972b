#include "harness/support.h"

#include "core/base/file.h"
#include "core/linalg/vector.h"
#include "plots/text.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>

static sb_arena arena;

static void *required(void *pointer) {
  if (!pointer) {
    fputs("stokesbench: out of memory\n", stderr);
    exit(EXIT_FAILURE);
  }
  return pointer;
}

static void *allocate(size_t size) {
  return required(malloc(SB_MAX(size, 1)));
}

static void *owned(void *pointer) {
  return required(sb_arena_defer(&arena, free, required(pointer)) == SB_OK ? pointer : NULL);
}

void support_start(void) {
  json_set_alloc_funcs(allocate, free);
}

sb_arena *program_arena(void) {
  return &arena;
}

static char *format_list(const char *format, va_list arguments)
    __attribute__((format(printf, 1, 0)));
static char *format_list(const char *format, va_list arguments) {
  char *text = NULL;
  return owned(vasprintf(&text, format, arguments) < 0 ? NULL : text);
}

char *text_of(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *text = format_list(format, arguments);
  va_end(arguments);
  return text;
}

const char *joined(const char *list, const char *separator, const char *item) {
  return text_of("%s%s%s", list, *list ? separator : "", item);
}

json_t *kept(json_t *value) {
  return required(sb_json_adopt(&arena, value) == SB_OK ? value : NULL);
}

void put_number(json_t *record, const char *key, double value) {
  json_object_set_new(record, key, sb_json_number(value));
}

void put_text(json_t *record, const char *key, const char *text) {
  json_object_set_new(record, key, required(sb_json_text(text)));
}

void put_flag(json_t *record, const char *key, bool flag) {
  json_object_set_new(record, key, json_boolean(flag));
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
  SB_TRY(sb_output_open(&arena, &output, "%s", path));
  fprintf(output->stream, "%s\n", json_text(value, false));
  return sb_output_commit(output);
}

sb_status status_of(const json_t *record) {
  sb_status status = SB_OK;
  while (status < SB_CRASHED && !sb_text_is(record, "status", sb_status_name(status)))
    status++;
  const char *message = sb_text(record, "message");
  return status == SB_OK ? SB_OK
                         : SB_FAIL(status, "%s", message ? message : sb_status_name(status));
}

void say(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  sb_write_text(stderr, SB_PLAIN, format_list(format, arguments));
  va_end(arguments);
  fputc('\n', stderr);
}

const char *duration_text(double seconds) {
  const long whole = lround(seconds);
  return whole < 60 ? text_of("%ld s", whole) : text_of("%ld min %02ld s", whole / 60, whole % 60);
}

const char *hash_text(const char *bytes, size_t size) {
  uint64_t hash = 0xCBF29CE484222325U;
  for (size_t i = 0; i < size; i++)
    hash = (hash ^ (unsigned char)bytes[i]) * 0x100000001B3U;
  return text_of("%016" PRIx64, hash);
}

double median_of(double *values, size_t count) {
  sb_sort(count, values);
  return count ? (values[(count - 1) / 2] + values[count / 2]) / 2 : NAN;
}

double json_median(const json_t *array) {
  double *values = allocate(json_array_size(array) * sizeof *values);
  size_t count = 0;
  for (size_t i = 0; i < json_array_size(array); i++)
    if (json_is_number(json_array_get(array, i)))
      values[count++] = json_number_value(json_array_get(array, i));
  const double median = median_of(values, count);
  free(values);
  return median;
}

void put_path(json_t *job, const char *key, const char *path) {
  char *digits = owned(calloc(2 * strlen(path) + 1, 1));
  for (size_t i = 0; path[i]; i++)
    snprintf(digits + 2 * i, 3, "%02x", (unsigned char)path[i]);
  put_text(job, key, digits);
}

const char *job_path(const json_t *job, const char *key) {
  const char *digits = sb_text(job, key);
  char *path = digits ? owned(calloc(strlen(digits) / 2 + 1, 1)) : NULL;
  for (size_t i = 0; digits && i < strlen(digits) / 2; i++)
    path[i] = (char)strtol((char[]){digits[2 * i], digits[2 * i + 1], '\0'}, NULL, 16);
  return path;
}
