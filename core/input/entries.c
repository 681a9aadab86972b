#include "core/input/entries.h"

#include <ctype.h>
#include <ini.h>
#include <stdio.h>
#include <string.h>

/* inih reports no section that is empty, so each heading is followed by a line with this key. */
#define HEADING_KEY "\x01"

typedef struct {
  sb_arena *arena;
  const sb_source *source;
  int line, reads;
  int *line_of_read;
  bool after_heading;
  sb_entry *entries;
  int count;
  sb_status status;
} parser;

/* inih's buffer is short. It gets the start of each line, and the value is taken from the whole. */
static char *next_line(char *buffer, int size, void *context) {
  parser *p = context;
  if (!p->after_heading && ++p->line >= p->source->count)
    return NULL;
  const char *line = p->after_heading ? HEADING_KEY "=" : p->source->lines[p->line];
  p->after_heading = *line == '[';
  p->line_of_read[++p->reads] = p->line;
  (void)snprintf(buffer, (size_t)size, "%.*s\n", size - 4, *line == '%' ? "" : line);
  return buffer;
}

static sb_status copy_trimmed(sb_arena *arena, const char *text, size_t length, bool lower,
                              const char **copy) {
  char *own = NULL;
  for (; length > 0 && isspace((unsigned char)*text); length--)
    text++;
  while (length > 0 && isspace((unsigned char)text[length - 1]))
    length--;
  SB_ALLOC(arena, own, length + 1);
  for (size_t i = 0; i < length; i++)
    own[i] = (char)(lower ? tolower((unsigned char)text[i]) : text[i]);
  *copy = own;
  return SB_OK;
}

static bool is_comment(const char *text) {
  text += strspn(text, " \t");
  return !*text || *text == ';' || *text == '#';
}

/* A value may stand in quotes. Otherwise it ends at a ';' or '#' after a space, or at a last ';'.
 */
static sb_status copy_value(sb_arena *arena, const char *text, const char **value) {
  text += strspn(text, " \t");
  const char *closing = *text == '"' || *text == '\'' ? strchr(text + 1, *text) : NULL;
  if (closing && is_comment(closing + 1))
    return copy_trimmed(arena, text + 1, (size_t)(closing - text - 1), false, value);
  size_t length = 0;
  while (text[length] &&
         !(strchr(";#", text[length]) && (isspace((unsigned char)(text + length)[-1]) ||
                                          (text[length] == ';' && is_comment(text + length + 1)))))
    length++;
  return copy_trimmed(arena, text, length, false, value);
}

static sb_status add_entry(parser *p, const char *section, const char *key) {
  const char *line = p->source->lines[p->line];
  sb_entry *entry = &p->entries[p->count++];
  entry->line = p->line;
  SB_TRY(copy_trimmed(p->arena, section, strlen(section), true, &entry->section));
  if (*line == '[') {
    const char *closing = strchr(line, ']');
    return closing && is_comment(closing + 1)
               ? SB_OK
               : SB_FAIL_AT(p->source, p->line, "%s",
                            "a heading must be [name], on a line of its own");
  }
  SB_TRY(copy_trimmed(p->arena, key, strlen(key), true, &entry->key));
  line += strcspn(line, "=:");
  return copy_value(p->arena, *line ? line + 1 : line, &entry->value);
}

static int take(void *context, const char *section, const char *key, const char *value) {
  parser *p = context;
  if (p->status == SB_OK && value)
    p->status = add_entry(p, section, key);
  return value != NULL;
}

sb_status sb_entries_parse(sb_arena *arena, const sb_source *source, sb_entry **entries,
                           int *count) {
  parser p = {arena, source, .line = -1};
  SB_ALLOC(arena, p.entries, source->count);
  SB_ALLOC(arena, p.line_of_read, 2 * source->count + 1);
  const int bad_read = ini_parse_stream(next_line, &p, take, &p);
  SB_TRY(p.status);
  if (bad_read < 0)
    return SB_FAIL(SB_NO_MEMORY, "inih ran out of memory");
  if (bad_read > 0)
    return SB_FAIL_AT(source, p.line_of_read[bad_read],
                      "'%.40s' is neither a [section] nor a key = value",
                      source->lines[p.line_of_read[bad_read]]);
  *entries = p.entries;
  *count = p.count;
  return SB_OK;
}
