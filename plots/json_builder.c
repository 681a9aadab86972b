#include "plots/json_builder.h"

#include <stdarg.h>
#include <stdlib.h>

static bool went_well(sb_json_builder *builder, bool well) {
  if (!well)
    builder->status = SB_FAIL(SB_NO_MEMORY, "out of memory for a table");
  return well;
}

const char *sb_builder_text(sb_json_builder *builder, const char *format, ...) {
  char *text = NULL;
  va_list arguments;
  va_start(arguments, format);
  const int length = vasprintf(&text, format, arguments);
  va_end(arguments);
  return went_well(builder, length >= 0 && sb_arena_defer(builder->arena, free, text) == SB_OK)
             ? text
             : "";
}

json_t *sb_builder_keep(sb_json_builder *builder, json_t *value) {
  return went_well(builder, sb_json_adopt(builder->arena, value) == SB_OK) ? value : NULL;
}

json_t *sb_builder_append(sb_json_builder *builder, json_t *array, json_t *value) {
  return went_well(builder, json_array_append_new(array, value) == 0) ? value : NULL;
}

void sb_builder_put(sb_json_builder *builder, json_t *row, const char *key, json_t *value) {
  (void)went_well(builder, sb_put(row, key, value) == SB_OK);
}
