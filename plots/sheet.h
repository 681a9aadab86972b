/* Builds text and rows in an arena, and remembers a failure, so that one check at the end is
 * enough. */
#ifndef SB_PLOTS_SHEET_H
#define SB_PLOTS_SHEET_H

#include "plots/json.h"

typedef struct {
  sb_arena *arena;
  sb_status status;
} sb_sheet;

/* "" after a failure. */
const char *sb_sheet_text(sb_sheet *sheet, const char *format, ...)
    __attribute__((format(printf, 2, 3), returns_nonnull));

/* Each takes over a new value, or the NULL of a failed allocation. Those that return it give NULL
 * then. */
json_t *sb_sheet_keep(sb_sheet *sheet, json_t *value);
json_t *sb_sheet_append(sb_sheet *sheet, json_t *array, json_t *value);
void sb_sheet_put(sb_sheet *sheet, json_t *row, const char *key, json_t *value);

#endif
