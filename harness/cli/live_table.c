#include "harness/cli/live_table.h"

#include <math.h>
#include <stdlib.h>

static size_t width_of(const json_t *value) {
  const double number = json_number_value(value);
  if (!json_is_number(value))
    return json_string_length(value);
  const bool written_in_full = number == floor(number) && fabs(number) < 1e15;
  return strlen(written_in_full ? text_of("%.0f", number) : text_of("%g", number));
}

/* The first model has the widest expected value of each field. */
void live_table_expect(live_table *table, json_t *row) {
  const char *key = NULL;
  json_t *value = NULL;
  if (table->format != SB_PLAIN)
    return;
  json_t *widest =
      json_array_size(table->models) ? json_array_get(table->models, 0) : add_row(table->models);
  json_object_foreach (row, key, value)
    if (width_of(value) > width_of(json_object_get(widest, key)))
      json_object_set(widest, key, value);
}

void live_table_add_model(live_table *table, json_t *row) {
  json_array_append(table->models, row);
}

static sb_status render(const live_table *table, const char **text) {
  char *buffer = NULL;
  size_t size = 0;
  FILE *out = open_memstream(&buffer, &size);
  if (!out)
    return SB_FAIL(SB_NO_MEMORY, "out of memory for a row");
  const sb_status status = table->write(out, table->format, table->kind, table->models);
  const bool complete = fclose(out) == 0;
  *text = text_of("%s", complete ? buffer : "");
  free(buffer);
  return complete ? status : SB_FAIL(SB_NO_MEMORY, "out of memory for a row");
}

static const char *after_line(const char *text) {
  return strchr(text, '\n') ? strchr(text, '\n') + 1 : "";
}

static bool same_but_for_spaces(const char *a, const char *b) {
  for (;; a++, b++) {
    a += strspn(a, " ");
    b += strspn(b, " ");
    if (*a != *b || !*a)
      return *a == *b;
  }
}

/* The row is written after the models, whose own lines are then passed over. */
sb_status live_table_print(live_table *table, json_t *row) {
  const char *models = NULL;
  const char *all = NULL;
  SB_TRY(render(table, &models));
  live_table_add_model(table, row);
  SB_TRY(render(table, &all));
  const char *header = text_of("%.*s", (int)(after_line(all) - all), all);
  const char *lines = after_line(all);
  for (models = after_line(models); *models; models = after_line(models))
    lines = after_line(lines);
  if (table->header && same_but_for_spaces(header, table->header))
    json_array_remove(table->models, json_array_size(table->models) - 1);
  else
    printf("%s%s", table->header ? "\n" : "", header);
  table->header = header;
  fputs(lines, stdout);
  fflush(stdout);
  return SB_OK;
}
