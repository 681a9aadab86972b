/* Builds text and rows in an arena, and remembers a failure, so that one check at the end is
 * enough. */
#ifndef SB_PLOTS_JSON_BUILDER_H
#define SB_PLOTS_JSON_BUILDER_H

#include "plots/json.h"

typedef struct {
  sb_arena *arena;
  sb_status status;
} sb_json_builder;

/* "" after a failure. */
const char *sb_builder_text(sb_json_builder *builder, const char *format, ...)
    __attribute__((format(printf, 2, 3), returns_nonnull));

/* Each takes over a new value, or the NULL of a failed allocation. Those that return it give NULL
 * then. */
json_t *sb_builder_keep(sb_json_builder *builder, json_t *value);
json_t *sb_builder_append(sb_json_builder *builder, json_t *array, json_t *value);
void sb_builder_put(sb_json_builder *builder, json_t *row, const char *key, json_t *value);

#endif
