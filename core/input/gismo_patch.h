/* One <Geometry> of G+Smo's XML: a tensor-product B-spline or NURBS. */
#ifndef SB_CORE_INPUT_GISMO_PATCH_H
#define SB_CORE_INPUT_GISMO_PATCH_H

#include "core/input/xml_numbers.h"

/* 0 for a type that is no patch. */
int sb_gismo_dimension(const sb_xml *geometry);

sb_status sb_gismo_read_patch(sb_geometry_file *file, const sb_xml *geometry, int patch);

#endif
