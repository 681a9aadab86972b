/* G+Smo's XML: the first MultiPatch, or else all patches. */
#include "core/input/gismo_patch.h"

#include <math.h>
#include <string.h>

/* Without a MultiPatch, every geometry of the highest dimension is a patch. */
static sb_status read_loose_patches(sb_geometry_file *file, const sb_xml *root) {
  int counts[SB_MAX_DIM + 1] = {0};
  int patch = 0;
  SB_FOR_CHILDREN (node, root, "Geometry")
    counts[sb_gismo_dimension(node)]++;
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
  SB_FOR_CHILDREN (node, root, "Geometry")
    if (sb_gismo_dimension(node) == dim)
      SB_TRY(sb_gismo_read_patch(file, node, patch++));
  return SB_OK;
}

static sb_status read_listed_patches(sb_geometry_file *file, const sb_xml *whole) {
  const sb_xml *list = NULL;
  sb_xml_numbers ids;
  SB_TRY(sb_child_of(file, whole, "patches", &list));
  SB_TRY(sb_numbers_in(file, list, &ids));
  const bool range = strcmp(sb_xml_attribute(list, "type"), "id_range") == 0;
  if (range && ids.count != 2)
    return SB_FAIL_IN(file, "an id_range is 2 numbers, not %zu", ids.count);
  SB_TRY(
      sb_take_patch_count(file, SB_MAX_DIM, range ? ids.at[1] - ids.at[0] + 1 : (double)ids.count));
  for (int patch = 0; patch < file->builder.count; patch++) {
    const double id = range ? ids.at[0] + patch : ids.at[patch];
    const sb_xml *node = sb_xml_find(whole->parent->child, "Geometry");
    while (node && sb_number_of(node, "id", NAN) != id)
      node = sb_xml_find(node->next, "Geometry");
    file->line = node ? node->line : list->line;
    if (!node)
      return SB_FAIL_IN(file, "there is no Geometry with the id %g", id);
    file->builder.dim = patch == 0 ? sb_gismo_dimension(node) : file->builder.dim;
    if (!sb_gismo_dimension(node) || sb_gismo_dimension(node) != file->builder.dim)
      return SB_FAIL_IN(file,
                        "patch %g has the type '%.40s'; all must be TensorBSpline or TensorNurbs, "
                        "of one dimension, 2 or 3",
                        id, sb_xml_attribute(node, "type"));
    SB_TRY(sb_gismo_read_patch(file, node, patch));
  }
  return SB_OK;
}

/* How the lists of a MultiPatch name its patches. */
typedef enum { BY_ID, BY_PLACE } naming;

/* An entry is one face, or two faces, then for each direction of the first patch the second's, and
 * then whether each runs the same way. */
static size_t entry_length(const sb_geometry_file *file, const sb_xml *list) {
  return strcmp(list->name, "boundary") == 0 ? 2 : 4 + (size_t)2 * file->builder.dim;
}

static sb_status read_entries(sb_geometry_file *file, const sb_xml *node, naming names,
                              sb_xml_numbers *list) {
  const size_t length = entry_length(file, node);
  SB_TRY(sb_numbers_in(file, node, list));
  if (list->count % length)
    return SB_FAIL_IN(file, "an entry of <%s> is %zu numbers, but there are %zu in all", node->name,
                      length, list->count);
  if (names == BY_PLACE)
    for (size_t i = 0; i < list->count; i++)
      if (i % length == 0 || i % length == 2)
        list->at[i] = file->builder.shapes[(int)list->at[i]].label;
  return SB_OK;
}

static bool is_id(const sb_domain_builder *builder, double number) {
  for (int patch = 0; patch < builder->count; patch++)
    if (builder->shapes[patch].label == number)
      return true;
  return false;
}

/* Older files count the patches from 0. That reading is taken only where the ids do not fit. */
static sb_status find_naming(sb_geometry_file *file, const sb_xml *whole, naming *names) {
  bool ids_fit = true;
  bool places_fit = true;
  for (const sb_xml *node = whole->child; node; node = node->next) {
    sb_xml_numbers list;
    if (strcmp(node->name, "interfaces") != 0 && strcmp(node->name, "boundary") != 0)
      continue;
    const size_t length = entry_length(file, node);
    SB_TRY(read_entries(file, node, BY_ID, &list));
    for (size_t i = 0; i < list.count; i++) {
      const double number = list.at[i];
      if (i % length != 0 && i % length != 2)
        continue;
      ids_fit = ids_fit && is_id(&file->builder, number);
      places_fit =
          places_fit && number == floor(number) && number >= 0 && number < file->builder.count;
    }
  }
  *names = places_fit && !ids_fit ? BY_PLACE : BY_ID;
  if (*names == BY_PLACE)
    sb_warn(file->warnings,
            "%s: the numbers in its interfaces and boundaries are not the patches' ids, and are "
            "taken for their places, counted from 0",
            file->source->path);
  return SB_OK;
}

/* A named list may repeat some of the interfaces. */
static bool is_listed(const sb_domain_builder *builder, const sb_face face[2]) {
  for (const sb_interface *joint = builder->interfaces;
       joint < builder->interfaces + builder->interface_count; joint++)
    for (int s = 0; s < 2; s++)
      if (sb_same_face(joint->face[s], face[0]) && sb_same_face(joint->face[!s], face[1]))
        return true;
  return false;
}

static sb_status read_interfaces(sb_geometry_file *file, const sb_xml *node, naming names) {
  const int dim = file->builder.dim;
  sb_xml_numbers list;
  SB_TRY(read_entries(file, node, names, &list));
  for (const double *entry = list.at; entry < list.at + list.count;
       entry += entry_length(file, node)) {
    sb_interface joint = {0};
    SB_TRY(sb_take_face(file, entry, &joint.face[0]));
    SB_TRY(sb_take_face(file, entry + 2, &joint.face[1]));
    for (int i = 0; i < SB_MIN(dim, SB_MAX_DIM) - 1; i++)
      joint.reversed[i] = entry[4 + dim + sb_side_direction(joint.face[0].side, i)] == 0;
    joint.swapped = dim == 3 && entry[4 + sb_side_direction(joint.face[0].side, 0)] ==
                                    sb_side_direction(joint.face[1].side, 1);
    if (!is_listed(&file->builder, joint.face))
      SB_TRY(sb_take_interface(file, &joint));
  }
  return SB_OK;
}

static sb_status read_boundary(sb_geometry_file *file, const sb_xml *node, naming names) {
  sb_xml_numbers list;
  SB_TRY(read_entries(file, node, names, &list));
  SB_TRY(sb_take_boundary(file, sb_xml_attribute(node, "name"), list.count / 2));
  for (size_t i = 0; i < list.count; i += 2)
    SB_TRY(sb_take_boundary_side(file, list.at + i));
  return SB_OK;
}

sb_status sb_gismo_read(sb_geometry_file *file) {
  const sb_xml *root = NULL;
  naming names = BY_ID;
  SB_TRY(sb_xml_parse(file->arena, file->source, &root));
  const sb_xml *whole = sb_xml_find(root->child, "MultiPatch");
  if (!whole)
    return read_loose_patches(file, root);
  if (sb_xml_find(whole->next, "MultiPatch"))
    sb_warn(file->warnings, "%s: only the first MultiPatch is used", file->source->path);
  SB_TRY(read_listed_patches(file, whole));
  SB_TRY(find_naming(file, whole, &names));
  SB_FOR_CHILDREN (node, whole, "interfaces")
    SB_TRY(read_interfaces(file, node, names));
  SB_FOR_CHILDREN (node, whole, "boundary")
    SB_TRY(read_boundary(file, node, names));
  return SB_OK;
}
