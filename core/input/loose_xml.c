#include "core/input/loose_xml.h"

#include <string.h>

/* Stretches in which no character has its usual meaning. */
typedef struct {
  const char *opening, *closing;
  bool kept;
} stretch;

static const stretch stretches[] = {{"<!--", "-->"}, {"<?", "?>"}, {"<![CDATA[", "]]>", true}};

typedef struct {
  const stretch *inside; /* or NULL */
  bool in_tag;
  char quote; /* of the attribute's value that is open, or 0 */
  char *out;
} scanner;

static bool starts_with(const char *text, const char *start) {
  return strncmp(text, start, strlen(start)) == 0;
}

static bool is_reference(const char *text) {
  static const char *const references[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&apos;", "&#"};
  for (int i = 0; i < SB_COUNT(references); i++)
    if (starts_with(text, references[i]))
      return true;
  return false;
}

/* Returns what follows the characters. */
static const char *pass(scanner *s, const char *text, size_t length, bool kept) {
  if (kept)
    s->out = mempcpy(s->out, text, length);
  return text + length;
}

static const char *scan_stretch(scanner *s, const char *text) {
  const stretch *open = s->inside;
  const char *end = strstr(text, open->closing);
  if (!end)
    return pass(s, text, strlen(text), open->kept);
  s->inside = NULL;
  return pass(s, text, (size_t)(end - text) + strlen(open->closing), open->kept);
}

static const char *scan_character(scanner *s, const char *text) {
  const char c = *text;
  if ((c == '&' && !is_reference(text)) || (c == '<' && s->quote)) {
    s->out = stpcpy(s->out, c == '&' ? "&amp;" : "&lt;");
    return text + 1;
  }
  if (c == '<')
    for (int i = 0; i < SB_COUNT(stretches); i++)
      if (starts_with(text, stretches[i].opening)) {
        s->inside = &stretches[i];
        return pass(s, text, strlen(s->inside->opening), s->inside->kept);
      }
  if (c == s->quote)
    s->quote = 0;
  else if (!s->quote && s->in_tag && (c == '"' || c == '\''))
    s->quote = c;
  else if (!s->quote && (c == '<' || c == '>'))
    s->in_tag = c == '<';
  return pass(s, text, 1, true);
}

sb_status sb_tighten_xml(sb_arena *arena, const sb_source *loose, sb_source *tight) {
  scanner s = {0};
  size_t size = 0;
  for (int line = 0; line < loose->count; line++) {
    for (const char *c = loose->lines[line]; *c; c++)
      size += *c == '&' || *c == '<' ? strlen("&amp;") : 1;
    size++;
  }
  *tight = *loose;
  SB_ALLOC(arena, tight->lines, loose->count);
  SB_ALLOC(arena, s.out, size);
  for (int line = 0; line < loose->count; line++) {
    tight->lines[line] = s.out;
    for (const char *text = loose->lines[line]; *text;)
      text = s.inside ? scan_stretch(&s, text) : scan_character(&s, text);
    *s.out++ = '\0';
  }
  return SB_OK;
}
