#include "plots/sheet.h"

#include <stdarg.h>
#include <stdlib.h>

static bool went_well(sb_sheet *sheet, bool well) {
  if (!well)
    sheet->status = SB_FAIL(SB_NO_MEMORY, "out of memory for a table");
  return well;
}

const char *sb_sheet_text(sb_sheet *sheet, const char *format, ...) {
  char *text = NULL;
  va_list arguments;
  va_start(arguments, format);
  const int length = vasprintf(&text, format, arguments);
  va_end(arguments);
  return went_well(sheet, length >= 0 && sb_arena_defer(sheet->arena, free, text) == SB_OK) ? text
                                                                                            : "";
}

json_t *sb_sheet_keep(sb_sheet *sheet, json_t *value) {
  return went_well(sheet, sb_json_adopt(sheet->arena, value) == SB_OK) ? value : NULL;
}

json_t *sb_sheet_append(sb_sheet *sheet, json_t *array, json_t *value) {
  return went_well(sheet, json_array_append_new(array, value) == 0) ? value : NULL;
}

void sb_sheet_put(sb_sheet *sheet, json_t *row, const char *key, json_t *value) {
  (void)went_well(sheet, sb_put(row, key, value) == SB_OK);
}
