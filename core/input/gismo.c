/* G+Smo's XML: tensor-product B-spline and NURBS geometries, and the first MultiPatch. */
#include "core/input/geometry_file.h"

#include "core/input/xml.h"

#include <math.h>
#include <string.h>

// NOLINTBEGIN(bugprone-macro-parentheses): it declares its argument
#define FOR_CHILDREN(node, parent, name)                                                           \
  for (const sb_xml *node = sb_xml_find((parent)->child, (name)); (node);                          \
       (node) = sb_xml_find((node)->next, (name)))
// NOLINTEND(bugprone-macro-parentheses)

typedef struct {
  size_t count;
  double *at;
} numbers;

static sb_status numbers_in(sb_geometry_file *file, const sb_xml *node, numbers *list) {
  const size_t room = strlen(node->text) / 2 + 1;
  file->line = node->line;
  SB_ALLOC(file->arena, list->at, room);
  return sb_take_numbers(file, node->text, node->name, room, list->at, &list->count);
}

/* NaN if it is missing or is no number. */
static double number_of(const sb_xml *node, const char *attribute) {
  const char *text = sb_xml_attribute(node, attribute);
  double value = 0;
  text += strspn(text, " ");
  return *text && sb_read_real(text, strcspn(text, " "), &value) ? value : NAN;
}

static sb_status child_of(sb_geometry_file *file, const sb_xml *node, const char *name,
                          const sb_xml **child) {
  *child = sb_xml_find(node->child, name);
  file->line = *child ? (*child)->line : node->line;
  return *child ? SB_OK : SB_FAIL_IN(file, "<%.40s> lacks its <%s>", node->name, name);
}

/* 0 for a type that is no patch. */
static int dimension_of(const sb_xml *geometry) {
  static const char *const types[] = {"TensorBSpline2", "TensorNurbs2", "TensorBSpline3",
                                      "TensorNurbs3"};
  for (int i = 0; i < SB_COUNT(types); i++)
    if (strcmp(sb_xml_attribute(geometry, "type"), types[i]) == 0)
      return 2 + i / 2;
  return 0;
}

static sb_status read_bases(sb_geometry_file *file, const sb_xml *tensor, sb_nurbs *nurbs,
                            size_t *points) {
  int found = 0;
  FOR_CHILDREN (node, tensor, "Basis") {
    const double d = isnan(number_of(node, "index")) ? found : number_of(node, "index");
    const sb_xml *vector = NULL;
    numbers knots;
    SB_TRY(child_of(file, node, "KnotVector", &vector));
    if (d != floor(d) || d < 0 || d >= nurbs->dim || nurbs->basis[(int)d].knots)
      return SB_FAIL_IN(file, "a patch of %d directions cannot have this basis of index %g",
                        nurbs->dim, d);
    sb_bspline *basis = &nurbs->basis[(int)d];
    SB_TRY(numbers_in(file, vector, &knots));
    SB_TRY(sb_take_degree(file, number_of(vector, "degree"), basis));
    SB_TRY(sb_take_count(file, (double)knots.count - basis->degree - 1, basis, points));
    SB_TRY(sb_take_knots(file, knots.at, basis));
    found++;
  }
  file->line = tensor->line;
  return found == nurbs->dim
             ? SB_OK
             : SB_FAIL_IN(file, "the patch has %d knot vectors, not %d", found, nurbs->dim);
}

/* The file's points are not weighted. */
static sb_status read_points(sb_geometry_file *file, const sb_xml *node, size_t points,
                             double (*control)[SB_MAX_DIM + 1]) {
  const int dim = file->draft.dim;
  const double width = isnan(number_of(node, "geoDim")) ? dim : number_of(node, "geoDim");
  numbers list;
  double *values = NULL;
  SB_TRY(numbers_in(file, node, &list));
  if ((width != dim && width != SB_MAX_DIM) || (double)list.count != width * (double)points)
    return SB_FAIL_IN(
        file, "the patch needs %zu points of %d coordinates, but has %zu numbers with geoDim %g",
        points, dim, list.count, width);
  for (size_t i = 0; i < points && width > dim; i++)
    if (list.at[SB_MAX_DIM * i + 2] != list.at[2])
      return SB_FAIL_IN(
          file, "%s",
          "this is a surface with 2 parameters in 3 dimensions; a flow domain has as many of each");
  SB_ALLOC(file->arena, values, points);
  for (int d = 0; d < dim; d++) {
    for (size_t i = 0; i < points; i++)
      values[i] = control[i][SB_NURBS_WEIGHT] * list.at[i * (size_t)width + d];
    SB_TRY(sb_take_coordinates(file, values, points, d, control));
  }
  return SB_OK;
}

static sb_status read_patch(sb_geometry_file *file, const sb_xml *geometry, int patch) {
  const bool rational = strstr(sb_xml_attribute(geometry, "type"), "Nurbs") != NULL;
  const double id = number_of(geometry, "id");
  const sb_xml *basis = NULL;
  const sb_xml *node = NULL;
  sb_nurbs *nurbs = NULL;
  double(*control)[SB_MAX_DIM + 1] = NULL;
  size_t points = 1;
  SB_ALLOC(file->arena, nurbs, 1);
  nurbs->dim = file->draft.dim;
  SB_TRY(child_of(file, geometry, "Basis", &basis));
  node = basis;
  if (rational)
    SB_TRY(child_of(file, basis, "Basis", &node));
  SB_TRY(read_bases(file, node, nurbs, &points));
  SB_ALLOC(file->arena, control, points);
  for (size_t i = 0; i < points; i++)
    control[i][SB_NURBS_WEIGHT] = 1;
  if (rational) {
    numbers weights;
    SB_TRY(child_of(file, basis, "weights", &node));
    SB_TRY(numbers_in(file, node, &weights));
    if (weights.count != points)
      return SB_FAIL_IN(file, "the patch needs %zu weights, but has %zu", points, weights.count);
    SB_TRY(sb_take_coordinates(file, weights.at, points, SB_NURBS_WEIGHT, control));
  }
  SB_TRY(child_of(file, geometry, "coefs", &node));
  SB_TRY(read_points(file, node, points, control));
  nurbs->control = (const double(*)[SB_MAX_DIM + 1]) control;
  return sb_take_patch(file, nurbs, patch, fabs(id) < SB_INDEX_MAX ? (int)id : patch);
}

/* Without a MultiPatch, every geometry of the highest dimension is a patch. */
static sb_status read_loose_patches(sb_geometry_file *file, const sb_xml *root) {
  int counts[SB_MAX_DIM + 1] = {0};
  int patch = 0;
  FOR_CHILDREN (node, root, "Geometry")
    counts[dimension_of(node)]++;
  const int dim = counts[3] ? 3 : 2;
  const int others = counts[0] + counts[2] + counts[3] - counts[dim];
  file->line = root->line;
  if (!counts[dim])
    return SB_FAIL_IN(file, "%s",
                      "the file has no Geometry of type TensorBSpline2, TensorBSpline3, "
                      "TensorNurbs2 or TensorNurbs3");
  if (others)
    sb_warn(file->warnings, "%s: %d geometries that are no %dD tensor-product patches are left out",
            file->source->path, others, dim);
  SB_TRY(sb_take_patch_count(file, dim, counts[dim]));
  FOR_CHILDREN (node, root, "Geometry")
    if (dimension_of(node) == dim)
      SB_TRY(read_patch(file, node, patch++));
  return SB_OK;
}

static sb_status read_listed_patches(sb_geometry_file *file, const sb_xml *whole) {
  const sb_xml *list = NULL;
  numbers ids;
  SB_TRY(child_of(file, whole, "patches", &list));
  SB_TRY(numbers_in(file, list, &ids));
  const bool range = strcmp(sb_xml_attribute(list, "type"), "id_range") == 0;
  if (range && ids.count != 2)
    return SB_FAIL_IN(file, "an id_range is 2 numbers, not %zu", ids.count);
  SB_TRY(
      sb_take_patch_count(file, SB_MAX_DIM, range ? ids.at[1] - ids.at[0] + 1 : (double)ids.count));
  for (int patch = 0; patch < file->draft.count; patch++) {
    const double id = range ? ids.at[0] + patch : ids.at[patch];
    const sb_xml *node = sb_xml_find(whole->parent->child, "Geometry");
    while (node && number_of(node, "id") != id)
      node = sb_xml_find(node->next, "Geometry");
    file->line = node ? node->line : list->line;
    if (!node)
      return SB_FAIL_IN(file, "there is no Geometry with the id %g", id);
    file->draft.dim = patch == 0 ? dimension_of(node) : file->draft.dim;
    if (!dimension_of(node) || dimension_of(node) != file->draft.dim)
      return SB_FAIL_IN(file,
                        "patch %g has the type '%.40s'; all must be TensorBSpline or TensorNurbs, "
                        "of one dimension, 2 or 3",
                        id, sb_xml_attribute(node, "type"));
    SB_TRY(read_patch(file, node, patch));
  }
  return SB_OK;
}

/* Each is two faces, then for each direction of the first patch the second's, then whether each
 * runs the same way. */
static sb_status read_interfaces(sb_geometry_file *file, const sb_xml *node) {
  const int dim = file->draft.dim;
  const size_t length = 4 + (size_t)2 * dim;
  numbers list;
  SB_TRY(numbers_in(file, node, &list));
  if (list.count % length)
    return SB_FAIL_IN(file, "an interface is %zu numbers, but there are %zu in all", length,
                      list.count);
  for (const double *entry = list.at; entry < list.at + list.count; entry += length) {
    sb_interface joint = {0};
    SB_TRY(sb_take_face(file, entry, &joint.face[0]));
    SB_TRY(sb_take_face(file, entry + 2, &joint.face[1]));
    for (int i = 0; i < SB_MIN(dim, SB_MAX_DIM) - 1; i++)
      joint.reversed[i] = entry[4 + dim + sb_side_direction(joint.face[0].side, i)] == 0;
    joint.swapped = dim == 3 && entry[4 + sb_side_direction(joint.face[0].side, 0)] ==
                                    sb_side_direction(joint.face[1].side, 1);
    SB_TRY(sb_take_interface(file, &joint));
  }
  return SB_OK;
}

static sb_status read_boundary(sb_geometry_file *file, const sb_xml *node) {
  numbers list;
  SB_TRY(numbers_in(file, node, &list));
  if (list.count % 2)
    return SB_FAIL_IN(file, "a boundary is pairs of a patch and a side, but has %zu numbers",
                      list.count);
  SB_TRY(sb_take_boundary(file, sb_xml_attribute(node, "name"), list.count / 2));
  for (size_t i = 0; i < list.count; i += 2)
    SB_TRY(sb_take_boundary_side(file, list.at + i));
  return SB_OK;
}

sb_status sb_gismo_read(sb_geometry_file *file) {
  const sb_xml *root = NULL;
  SB_TRY(sb_xml_parse(file->arena, file->source, &root));
  const sb_xml *whole = sb_xml_find(root->child, "MultiPatch");
  if (!whole)
    return read_loose_patches(file, root);
  if (sb_xml_find(whole->next, "MultiPatch"))
    sb_warn(file->warnings, "%s: only the first MultiPatch is used", file->source->path);
  SB_TRY(read_listed_patches(file, whole));
  FOR_CHILDREN (node, whole, "interfaces")
    SB_TRY(read_interfaces(file, node));
  FOR_CHILDREN (node, whole, "boundary")
    SB_TRY(read_boundary(file, node));
  return SB_OK;
}
