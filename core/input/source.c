#include "core/input/source.h"

#include "core/input/gzip.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* By the byte-order mark, or by the zeros beside a first character that is ASCII. */
static const char *wide_encoding(sb_bytes bytes) {
  if (bytes.size >= 4 &&
      (memcmp(bytes.data, "\xFF\xFE\0\0", 4) == 0 || memcmp(bytes.data, "\0\0\xFE\xFF", 4) == 0))
    return "UTF-32";
  if (bytes.size < 2)
    return NULL;
  if (memcmp(bytes.data, "\xFF\xFE", 2) == 0 || (bytes.data[0] && !bytes.data[1]))
    return "UTF-16LE";
  return memcmp(bytes.data, "\xFE\xFF", 2) == 0 || (!bytes.data[0] && bytes.data[1]) ? "UTF-16BE"
                                                                                     : NULL;
}

static sb_status to_utf8(sb_arena *arena, const char *path, sb_bytes *bytes) {
  const char *encoding = wide_encoding(*bytes);
  size_t room = 2 * bytes->size;
  char *text = NULL;
  SB_ALLOC(arena, text, room + 1);
  if (!encoding) {
    *bytes = (sb_bytes){memcpy(text, bytes->data, bytes->size), bytes->size};
    return SB_OK;
  }
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    return SB_FAIL(SB_LIBRARY_ERROR, "%s: this system cannot read %s: %s", path, encoding,
                   strerror(errno));
  char *end = text;
  const size_t result = iconv(converter, &bytes->data, &bytes->size, &end, &room);
  (void)iconv_close(converter);
  *bytes = (sb_bytes){text, (size_t)(end - text)};
  return result == (size_t)-1
             ? SB_FAIL(SB_BAD_INPUT, "%s: the file begins as %s, but is not valid in it", path,
                       encoding)
             : SB_OK;
}

static void simplify(char *text) {
  static const char *const plain[][2] = {
      {"\xEF\xBB\xBF", ""},  {"\xE2\x80\x8B", ""},  {"\xC2\xA0", " "},
      {"\xE2\x80\xAF", " "}, {"\xE2\x88\x92", "-"}, {"\r\r\n", "\n"},
      {"\r\n", "\n"},        {"\r", "\n"},          {"\x1A", ""}};
  char *out = text;
  while (*text) {
    int i = (unsigned char)*text >= ' ' && (unsigned char)*text < 0x80 ? SB_COUNT(plain) : 0;
    while (i < SB_COUNT(plain) && strncmp(text, plain[i][0], strlen(plain[i][0])) != 0)
      i++;
    if (i == SB_COUNT(plain)) {
      *out++ = *text++;
      continue;
    }
    text += strlen(plain[i][0]);
    if (plain[i][1][0])
      *out++ = plain[i][1][0];
  }
  *out = '\0';
}

sb_status sb_source_decode(sb_arena *arena, const char *path, sb_bytes bytes, sb_source *source) {
  *source = (sb_source){.path = path};
  SB_TRY(to_utf8(arena, path, &bytes));
  const bool binary = strlen(bytes.data) < bytes.size;
  simplify(bytes.data);
  int breaks = 0;
  for (const char *c = bytes.data; *c; c++)
    breaks += *c == '\n';
  if (binary)
    return SB_FAIL_AT(source, breaks, "%s", "a zero byte: this is not a text file");
  SB_ALLOC(arena, source->lines, breaks + 1);
  while (bytes.data) {
    char *line = strsep(&bytes.data, "\n");
    for (size_t end = strlen(line); end > 0 && isspace((unsigned char)line[end - 1]); end--)
      line[end - 1] = '\0';
    source->lines[source->count++] = line + strspn(line, " \t\f\v");
  }
  return SB_OK;
}

sb_status sb_source_read(sb_arena *arena, const char *path, size_t limit, sb_source *source) {
  sb_bytes bytes;
  const sb_status status = sb_read_file(arena, path, limit, &bytes);
  if (status != SB_OK)
    return status == SB_NO_MEMORY ? status : SB_BAD_INPUT;
  SB_TRY(sb_unpack(arena, path, limit, &bytes));
  return sb_source_decode(arena, path, bytes, source);
}

bool sb_read_real(const char *text, size_t length, double *value) {
  char copy[128];
  static const char en_dash[] = "–";
  size_t used = 0;
  if (length == 0 || length >= sizeof copy)
    return false;
  for (size_t i = 0; i < length; i++) {
    const bool dash = strncmp(text + i, en_dash, strlen(en_dash)) == 0;
    if (!dash && !strchr("0123456789+-.eEdD", text[i]))
      return false;
    copy[used++] = (char)(dash ? '-' : text[i] == 'd' || text[i] == 'D' ? 'e' : text[i]);
    i += dash ? strlen(en_dash) - 1 : 0;
  }
  copy[used] = '\0';
  locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (!plain)
    return false;
  char *end = NULL;
  *value = strtod_l(copy, &end, plain);
  freelocale(plain);
  return !*end && isfinite(*value);
}
