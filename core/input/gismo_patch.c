#include "core/input/gismo_patch.h"

#include <math.h>
#include <string.h>

int sb_gismo_dimension(const sb_xml *geometry) {
  static const char *const types[] = {"TensorBSpline2", "TensorNurbs2", "TensorBSpline3",
                                      "TensorNurbs3"};
  for (int i = 0; i < SB_COUNT(types); i++)
    if (strcmp(sb_xml_attribute(geometry, "type"), types[i]) == 0)
      return 2 + i / 2;
  return 0;
}

static bool is_among(const char *word, const char *const *list) {
  while (*list && strcmp(*list, word) != 0)
    list++;
  return *list != NULL;
}

static void warn_of(const sb_geometry_file *file, const sb_xml *node, const char *kind,
                    const char *name) {
  if (!strstr(file->warnings->text, "passed over"))
    sb_warn(file->warnings, "%s:%d: the unknown %s '%.40s' is passed over", file->source->path,
            node->line + 1, kind, name);
}

/* Nothing that could change the geometry is passed over in silence. */
// NOLINTNEXTLINE(misc-no-recursion): SB_MAX_XML_DEPTH bounds the depth
static sb_status check_known(sb_geometry_file *file, const sb_xml *node) {
  static const char *const elements[] = {"Geometry", "Basis", "KnotVector",
                                         "weights",  "coefs", NULL};
  static const char *const attributes[] = {"type",   "id",     "label", "name",     "tag",
                                           "index",  "degree", "mode",  "csize",    "format",
                                           "geoDim", "parDim", "order", "periodic", NULL};
  file->line = node->line;
  if (strcmp(node->name, "transform") == 0 && node->child)
    return SB_FAIL_IN(file, "%s", "a <transform> is not read; apply it to the control points");
  if (sb_number_of(node, "periodic", 0) != 0)
    return SB_FAIL_IN(file, "%s", "a periodic basis is not read; write it with open knots");
  if (!is_among(node->name, elements))
    warn_of(file, node, "element", node->name);
  for (const char *const *pair = node->attributes; *pair; pair += 2)
    if (!is_among(pair[0], attributes))
      warn_of(file, node, "attribute", pair[0]);
  for (const sb_xml *child = node->child; child; child = child->next)
    SB_TRY(check_known(file, child));
  return SB_OK;
}

static sb_status read_uniform_knots(const sb_geometry_file *file, const sb_xml *vector,
                                    sb_bspline *basis, size_t *points) {
  double *knots = NULL;
  SB_TRY(sb_take_count(file, sb_number_of(vector, "csize", NAN), basis, points));
  SB_ALLOC(file->arena, knots, basis->count + basis->degree + 1);
  for (sb_index i = basis->degree; i <= basis->count + basis->degree; i++)
    knots[i] = SB_MIN(i, basis->count) - basis->degree;
  return sb_take_knots(file, knots, basis);
}

static sb_status read_basis(sb_geometry_file *file, const sb_xml *node, sb_bspline *basis,
                            size_t *points) {
  const sb_xml *vector = NULL;
  sb_xml_numbers knots;
  SB_TRY(sb_child_of(file, node, "KnotVector", &vector));
  SB_TRY(sb_take_degree(file, sb_number_of(vector, "degree", NAN), basis));
  if (strcmp(sb_xml_attribute(vector, "mode"), "uniform") == 0)
    return read_uniform_knots(file, vector, basis, points);
  SB_TRY(sb_numbers_in(file, vector, &knots));
  SB_TRY(sb_take_count(file, (double)knots.count - basis->degree - 1, basis, points));
  return sb_take_knots(file, knots.at, basis);
}

static sb_status read_bases(sb_geometry_file *file, const sb_xml *tensor, sb_nurbs *nurbs,
                            size_t *points) {
  int found = 0;
  bool misnumbered = false;
  SB_FOR_CHILDREN (node, tensor, "Basis") {
    misnumbered = misnumbered || sb_number_of(node, "index", found) != found;
    if (found < nurbs->dim)
      SB_TRY(read_basis(file, node, &nurbs->basis[found], points));
    found++;
  }
  file->line = tensor->line;
  if (sb_xml_find(tensor->child, "weights"))
    return SB_FAIL_IN(file, "%s",
                      "a B-spline basis has no weights; the type for that is TensorNurbs");
  if (found != nurbs->dim)
    return SB_FAIL_IN(file, "the patch has %d knot vectors, not %d", found, nurbs->dim);
  if (misnumbered && !strstr(file->warnings->text, "whatever their index"))
    sb_warn(file->warnings,
            "%s:%d: the bases are taken in the order in which they stand, whatever their index, as "
            "G+Smo does",
            file->source->path, file->line + 1);
  return SB_OK;
}

static sb_status read_weights(sb_geometry_file *file, const sb_xml *basis, size_t points,
                              double (*control)[SB_MAX_DIM + 1]) {
  const sb_xml *node = NULL;
  sb_xml_numbers weights;
  SB_TRY(sb_child_of(file, basis, "weights", &node));
  SB_TRY(sb_numbers_in(file, node, &weights));
  if (weights.count != points)
    return SB_FAIL_IN(file, "the patch needs %zu weights, but has %zu", points, weights.count);
  return sb_take_coordinates(file, weights.at, points, SB_NURBS_WEIGHT, control);
}

/* The file's points are not weighted. They go point by point, or coordinate by coordinate. */
static sb_status read_points(sb_geometry_file *file, const sb_xml *node, size_t points,
                             double (*control)[SB_MAX_DIM + 1]) {
  const int dim = file->builder.dim;
  const double width = sb_number_of(node, "geoDim", dim);
  const char *order = sb_xml_attribute(node, "order");
  const bool by_coordinates = strcmp(order, "coordinates") == 0;
  sb_xml_numbers list;
  double *values = NULL;
  SB_TRY(sb_numbers_in(file, node, &list));
  if (*order && !by_coordinates)
    warn_of(file, node, "order", order);
  if ((width != dim && width != SB_MAX_DIM) || (double)list.count != width * (double)points)
    return SB_FAIL_IN(
        file, "the patch needs %zu points of %d coordinates, but has %zu numbers with geoDim %g",
        points, dim, list.count, width);
  SB_ALLOC(file->arena, values, points);
  for (size_t d = 0; d < (size_t)width; d++) {
    for (size_t i = 0; i < points; i++)
      values[i] = control[i][SB_NURBS_WEIGHT] *
                  list.at[by_coordinates ? d * points + i : i * (size_t)width + d];
    SB_TRY(sb_take_coordinates(file, values, points, (int)d, control));
  }
  return width > dim ? sb_take_plane(file, points, control) : SB_OK;
}

sb_status sb_gismo_read_patch(sb_geometry_file *file, const sb_xml *geometry, int patch) {
  const bool rational = strstr(sb_xml_attribute(geometry, "type"), "Nurbs") != NULL;
  const double id = sb_number_of(geometry, "id", NAN);
  const sb_xml *basis = NULL;
  const sb_xml *node = NULL;
  sb_nurbs *nurbs = NULL;
  double(*control)[SB_MAX_DIM + 1] = NULL;
  size_t points = 1;
  SB_TRY(check_known(file, geometry));
  SB_ALLOC(file->arena, nurbs, 1);
  nurbs->dim = file->builder.dim;
  SB_TRY(sb_child_of(file, geometry, "Basis", &basis));
  node = basis;
  if (rational)
    SB_TRY(sb_child_of(file, basis, "Basis", &node));
  SB_TRY(read_bases(file, node, nurbs, &points));
  SB_ALLOC(file->arena, control, points);
  for (size_t i = 0; i < points; i++)
    control[i][SB_NURBS_WEIGHT] = 1;
  if (rational)
    SB_TRY(read_weights(file, basis, points, control));
  SB_TRY(sb_child_of(file, geometry, "coefs", &node));
  SB_TRY(read_points(file, node, points, control));
  nurbs->control = (const double(*)[SB_MAX_DIM + 1]) control;
  return sb_take_patch(file, nurbs, patch, fabs(id) < SB_INDEX_MAX ? (int)id : patch);
}
