#include "core/input/xml.h"

#include "core/input/loose_xml.h"

#include <expat.h>
#include <string.h>

typedef struct {
  sb_arena *arena;
  const sb_source *source;
  XML_Parser expat;
  int line, depth;
  sb_xml *open, **next;
  char *text, *end; /* of the open node, in a buffer as long as the file */
  sb_status status;
} parser;

/* Gives back the file's own bytes, which Expat has taken for Latin-1 and turned into UTF-8. */
static sb_status copy(sb_arena *arena, const char *text, const char **kept) {
  char *own = NULL;
  SB_ALLOC(arena, own, strlen(text) + 1);
  *kept = own;
  for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
    unsigned code = *c;
    if (code == 0xC2 || code == 0xC3)
      code = (code & 3U) << 6U | (*++c & 0x3FU);
    *own++ = (char)code;
  }
  return SB_OK;
}

static sb_status open_node(parser *p, const char *name, const char **attributes) {
  sb_xml *node = NULL;
  size_t count = 0;
  if (++p->depth > SB_MAX_XML_DEPTH)
    return SB_FAIL_AT(p->source, p->line, "elements are nested more than %d deep",
                      SB_MAX_XML_DEPTH);
  while (attributes[count])
    count++;
  SB_ALLOC(p->arena, node, 1);
  *node = (sb_xml){.line = p->line, .parent = p->open};
  node->attributes = (const char **)sb_arena_allocate(p->arena, count + 1, sizeof(char *));
  if (!node->attributes)
    return SB_NO_MEMORY;
  for (size_t i = 0; i < count; i++)
    SB_TRY(copy(p->arena, attributes[i], &node->attributes[i]));
  p->open = *p->next = node;
  p->next = &node->child;
  p->text = p->end;
  return copy(p->arena, name, &node->name);
}

static void stop_on_failure(parser *p, sb_status status) {
  p->status = status;
  if (status != SB_OK)
    (void)XML_StopParser(p->expat, XML_FALSE);
}

static void on_start(void *context, const char *name, const char **attributes) {
  stop_on_failure(context, open_node(context, name, attributes));
}

static void on_end(void *context, const char *name) {
  parser *p = context;
  (void)name;
  if (p->status != SB_OK)
    return;
  p->open->text = p->text;
  p->text = ++p->end;
  p->next = &p->open->next;
  p->open = p->open->parent;
  p->depth--;
}

static void on_text(void *context, const char *text, int length) {
  parser *p = context;
  memcpy(p->end, text, (size_t)length);
  p->end += length;
}

static void on_doctype(void *context, const char *name, const char *system, const char *public,
                       int internal) {
  parser *p = context;
  (void)system;
  (void)public;
  (void)internal;
  stop_on_failure(
      p, SB_FAIL_AT(
             p->source, p->line,
             "the document type '%.40s' is not read, since it could load other files; remove it",
             name));
}

static void release(void *expat) {
  XML_ParserFree(expat);
}

/* Only ASCII matters, so every byte is read as a Latin-1 character, which takes two at most. */
static sb_status parse(sb_arena *arena, const sb_source *source, const sb_xml **root) {
  sb_xml *first = NULL;
  parser p = {
      .arena = arena, .source = source, .expat = XML_ParserCreate("ISO-8859-1"), .next = &first};
  size_t size = 1;
  if (!p.expat)
    return SB_FAIL(SB_NO_MEMORY, "Expat could not start");
  SB_TRY(sb_arena_defer(arena, release, p.expat));
  for (int line = 0; line < source->count; line++)
    size += 2 * strlen(source->lines[line]) + 1;
  SB_ALLOC(arena, p.end, size);
  XML_SetUserData(p.expat, &p);
  XML_SetElementHandler(p.expat, on_start, on_end);
  XML_SetCharacterDataHandler(p.expat, on_text);
  XML_SetStartDoctypeDeclHandler(p.expat, on_doctype);
  for (; p.line < source->count; p.line++) {
    const char *line = source->lines[p.line];
    if (XML_Parse(p.expat, line, (int)strlen(line), XML_FALSE) != XML_STATUS_OK ||
        XML_Parse(p.expat, "\n", 1, p.line + 1 == source->count) != XML_STATUS_OK)
      return p.status != SB_OK ? p.status
                               : SB_FAIL_AT(source, p.line, "the XML is damaged: %s",
                                            XML_ErrorString(XML_GetErrorCode(p.expat)));
  }
  *root = first;
  return first ? SB_OK : SB_FAIL_AT(source, 0, "%s", "the XML has no element");
}

sb_status sb_xml_parse(sb_arena *arena, const sb_source *source, const sb_xml **root) {
  sb_source tight;
  SB_TRY(sb_tighten_xml(arena, source, &tight));
  return parse(arena, &tight, root);
}

const char *sb_xml_attribute(const sb_xml *node, const char *name) {
  for (const char *const *pair = node->attributes; *pair; pair += 2)
    if (strcmp(pair[0], name) == 0)
      return pair[1];
  return "";
}

const sb_xml *sb_xml_find(const sb_xml *node, const char *name) {
  while (node && strcmp(node->name, name) != 0)
    node = node->next;
  return node;
}
