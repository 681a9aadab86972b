/* The numbers of an element of G+Smo's XML. */
#ifndef SB_CORE_INPUT_XML_NUMBERS_H
#define SB_CORE_INPUT_XML_NUMBERS_H

#include "core/input/geometry_file.h"
#include "core/input/xml.h"

typedef struct {
  size_t count;
  double *at;
} sb_xml_numbers;

/* Its text, in the format that it states: ASCII, or floats in Base64. Messages then name its line.
 */
sb_status sb_numbers_in(sb_geometry_file *file, const sb_xml *node, sb_xml_numbers *list);

/* `otherwise` if the attribute is missing, and NaN if it is no number. */
double sb_number_of(const sb_xml *node, const char *attribute, double otherwise);

/* Fails if there is none. Messages then name its line. */
sb_status sb_child_of(sb_geometry_file *file, const sb_xml *node, const char *name,
                      const sb_xml **child);

#endif
