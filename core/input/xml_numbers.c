#include "core/input/xml_numbers.h"

#include <math.h>
#include <string.h>

static double real_of(uint64_t bits, size_t bytes) {
  const uint32_t half = (uint32_t)bits;
  float single = 0;
  double value = 0;
  memcpy(&single, &half, sizeof single);
  memcpy(&value, &bits, sizeof value);
  return bytes == sizeof single ? single : value;
}

/* Each character gives six bits, and so many bytes, the lowest first, give a number. */
static sb_status decode_base64(const sb_geometry_file *file, const sb_xml *node, size_t bytes,
                               sb_xml_numbers *list) {
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  uint32_t pending = 0;
  unsigned pending_bits = 0;
  uint64_t number = 0;
  size_t number_bytes = 0;
  for (const char *c = node->text; *c; c++) {
    if (strchr(" \t\n=", *c))
      continue;
    const char *digit = strchr(digits, *c);
    if (!digit)
      return SB_FAIL_IN(file, "<%.40s> has a character that is not of Base64", node->name);
    pending = pending << 6U | (uint32_t)(digit - digits);
    pending_bits += 6;
    if (pending_bits < 8)
      continue;
    pending_bits -= 8;
    number |= (uint64_t)(pending >> pending_bits & 0xFFU) << (8 * number_bytes);
    if (++number_bytes < bytes)
      continue;
    list->at[list->count] = real_of(number, bytes);
    if (!isfinite(list->at[list->count++]))
      return SB_FAIL_IN(file, "number %zu of <%.40s> is not finite", list->count, node->name);
    number = 0;
    number_bytes = 0;
  }
  return number_bytes == 0
             ? SB_OK
             : SB_FAIL_IN(file, "the Base64 of <%.40s> ends inside a number", node->name);
}

sb_status sb_numbers_in(sb_geometry_file *file, const sb_xml *node, sb_xml_numbers *list) {
  const char *format = sb_xml_attribute(node, "format");
  const size_t room = strlen(node->text) / 2 + 1;
  file->line = node->line;
  list->count = 0;
  SB_ALLOC(file->arena, list->at, room);
  if (node->child)
    return SB_FAIL_IN(file, "<%.40s> holds numbers, and cannot hold <%.40s>", node->name,
                      node->child->name);
  if (!*format || strcasecmp(format, "ASCII") == 0)
    return sb_take_numbers(file, node->text, node->name, room, list->at, &list->count);
  if (strcasecmp(format, "B64Float64") == 0)
    return decode_base64(file, node, sizeof(double), list);
  if (strcasecmp(format, "B64Float32") == 0)
    return decode_base64(file, node, sizeof(float), list);
  return SB_FAIL_IN(file, "unknown format '%.40s'; it is ASCII, B64Float64 or B64Float32", format);
}

double sb_number_of(const sb_xml *node, const char *attribute, double otherwise) {
  const char *text = sb_xml_attribute(node, attribute);
  double value = 0;
  text += strspn(text, " ");
  if (!*text)
    return otherwise;
  return sb_read_real(text, strcspn(text, " "), &value) ? value : NAN;
}

sb_status sb_child_of(sb_geometry_file *file, const sb_xml *node, const char *name,
                      const sb_xml **child) {
  *child = sb_xml_find(node->child, name);
  file->line = *child ? (*child)->line : node->line;
  return *child ? SB_OK : SB_FAIL_IN(file, "<%.40s> lacks its <%s>", node->name, name);
}
