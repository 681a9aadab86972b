/* An XML file as a tree, read by Expat. Nothing outside the file is loaded. */
#ifndef SB_CORE_INPUT_XML_H
#define SB_CORE_INPUT_XML_H

#include "core/input/source.h"

enum { SB_MAX_XML_DEPTH = 32 };

typedef struct sb_xml sb_xml;
struct sb_xml {
  const char *name;
  const char **attributes; /* names and values in turn, then NULL */
  const char *text;        /* after its last child, if it has any */
  int line;
  sb_xml *parent, *child, *next;
};

/* A document type declaration is refused, and with it every entity. */
sb_status sb_xml_parse(sb_arena *arena, const sb_source *source, const sb_xml **root);

/* "" if it has none of that name. */
const char *sb_xml_attribute(const sb_xml *node, const char *name);

/* The first node of that name from `node` on, among its siblings; or NULL. */
const sb_xml *sb_xml_find(const sb_xml *node, const char *name);

// NOLINTBEGIN(bugprone-macro-parentheses): it declares its argument
#define SB_FOR_CHILDREN(node, parent, name)                                                        \
  for (const sb_xml *node = sb_xml_find((parent)->child, (name)); (node);                          \
       (node) = sb_xml_find((node)->next, (name)))
// NOLINTEND(bugprone-macro-parentheses)

#endif
