#include "core/base/embedded.h"

#include <string.h>

const char *sb_embedded_text(const char *name) {
  for (const sb_embedded_file *file = sb_embedded_files; file->name; file++)
    if (strcmp(file->name, name) == 0)
      return (const char *)file->text;
  return NULL;
}
