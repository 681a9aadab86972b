#include "harness/tasks/vtk.h"

#include "core/base/file.h"
#include "harness/support/rows.h"
#include "harness/tasks/vtk_grid.h"
#include "plots/text.h"

#include <string.h>

typedef enum { LEGACY, STRUCTURED, UNSTRUCTURED, PIECES, FORMAT_COUNT } vtk_format;
enum { VTK_QUAD = 9, VTK_HEXAHEDRON = 12 };

static vtk_format format_of(const char *path) {
  static const char *const endings[FORMAT_COUNT] = {".vtk", ".vts", ".vtu", ".pvtu"};
  const char *ending = strrchr(path, '.');
  vtk_format format = LEGACY;
  while (format < FORMAT_COUNT && !(ending && strcasecmp(ending, endings[format]) == 0))
    format++;
  return format;
}

sb_status check_vtk_name(const char *path, int patches) {
  if (format_of(path) == STRUCTURED && patches > 1)
    return SB_FAIL(SB_BAD_INPUT,
                   "--vtk: a .vts file holds one patch, but there are %d; use .vtu or .vtk",
                   patches);
  return format_of(path) < FORMAT_COUNT
             ? SB_OK
             : SB_FAIL(SB_BAD_INPUT, "--vtk: the name '%s' must end in .vtk, .vts, .vtu or .pvtu",
                       path);
}

static void write_values(FILE *out, const grid_list *grids, int first) {
  const int count = first < PRESSURE ? SB_MAX_DIM : 1;
  for (const grid *g = grids->at; g < grids->at + grids->count; g++)
    for (size_t point = 0; point < g->count; point++)
      for (int i = 0; i < count; i++)
        fprintf(out, "%.12g%c", g->values[point * VALUES + first + i], i + 1 < count ? ' ' : '\n');
}

static int corner_count(const grid_list *grids) {
  return grids->dim == 3 ? 8 : 4;
}

/* The legacy format counts the corners before each cell's. */
static void write_corners(FILE *out, const grid_list *grids, bool counted) {
  const int corners = corner_count(grids);
  size_t before = 0;
  for (const grid *g = grids->at; g < grids->at + grids->count; before += g++->count) {
    const size_t row = (size_t)g->size[0];
    const size_t plane = row * g->size[1];
    const size_t around[] = {0, 1, row + 1, row};
    for (size_t cell = 0; cell < cell_count(g); cell++) {
      const size_t line = cell / (row - 1);
      const size_t first = before + line / (g->size[1] - 1) * plane +
                           line % (g->size[1] - 1) * row + cell % (row - 1);
      if (counted)
        fprintf(out, "%d ", corners);
      for (int corner = 0; corner < corners; corner++)
        fprintf(out, "%zu%c", first + around[corner % 4] + corner / 4 * plane,
                corner + 1 < corners ? ' ' : '\n');
    }
  }
}

static void write_types(FILE *out, const grid_list *grids) {
  for (size_t cell = 0; cell < grids->cells; cell++)
    fprintf(out, "%d\n", grids->dim == 3 ? VTK_HEXAHEDRON : VTK_QUAD);
}

static const struct {
  const char *name;
  int first;
} fields[] = {{"velocity", VELOCITY},
              {"pressure", PRESSURE},
              {"divergence", DIVERGENCE},
              {"temperature", TEMPERATURE}};

static int field_count(const grid_list *grids) {
  return grids->has_temperature ? SB_COUNT(fields) : SB_COUNT(fields) - 1;
}

static void write_legacy(FILE *out, const grid_list *g) {
  fputs("# vtk DataFile Version 3.0\nstokesbench\nASCII\n", out);
  if (g->count == 1)
    fprintf(out, "DATASET STRUCTURED_GRID\nDIMENSIONS %d %d %d\n", g->at->size[0], g->at->size[1],
            g->at->size[2]);
  else
    fputs("DATASET UNSTRUCTURED_GRID\n", out);
  fprintf(out, "POINTS %zu double\n", g->points);
  write_values(out, g, POSITION);
  if (g->count > 1) {
    fprintf(out, "CELLS %zu %zu\n", g->cells, g->cells * (corner_count(g) + 1));
    write_corners(out, g, true);
    fprintf(out, "CELL_TYPES %zu\n", g->cells);
    write_types(out, g);
  }
  fprintf(out, "POINT_DATA %zu\n", g->points);
  for (int i = 0; i < field_count(g); i++) {
    if (fields[i].first == VELOCITY)
      fprintf(out, "VECTORS %s double\n", fields[i].name);
    else
      fprintf(out, "SCALARS %s double 1\nLOOKUP_TABLE default\n", fields[i].name);
    write_values(out, g, fields[i].first);
  }
}

static void write_array(FILE *out, const grid_list *g, const char *name, int first) {
  fprintf(out,
          "<DataArray type=\"Float64\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"ascii\">\n",
          name, first < PRESSURE ? SB_MAX_DIM : 1);
  write_values(out, g, first);
  fputs("</DataArray>\n", out);
}

static void write_cells(FILE *out, const grid_list *g) {
  fputs("<Cells>\n<DataArray type=\"Int64\" Name=\"connectivity\" format=\"ascii\">\n", out);
  write_corners(out, g, false);
  fputs("</DataArray>\n<DataArray type=\"Int64\" Name=\"offsets\" format=\"ascii\">\n", out);
  for (size_t cell = 1; cell <= g->cells; cell++)
    fprintf(out, "%zu\n", cell * corner_count(g));
  fputs("</DataArray>\n<DataArray type=\"UInt8\" Name=\"types\" format=\"ascii\">\n", out);
  write_types(out, g);
  fputs("</DataArray>\n</Cells>\n", out);
}

static void begin_xml(FILE *out, const char *type) {
  fprintf(out,
          "<?xml version=\"1.0\"?>\n<VTKFile type=\"%s\" version=\"0.1\" "
          "byte_order=\"LittleEndian\">\n",
          type);
}

static void begin_structured(FILE *out, const grid *g) {
  char extent[64];
  snprintf(extent, sizeof extent, "0 %d 0 %d 0 %d", g->size[0] - 1, g->size[1] - 1, g->size[2] - 1);
  fprintf(out, "<StructuredGrid WholeExtent=\"%s\">\n<Piece Extent=\"%s\">\n", extent, extent);
}

static void write_xml(FILE *out, const grid_list *g, bool structured) {
  const char *type = structured ? "StructuredGrid" : "UnstructuredGrid";
  begin_xml(out, type);
  if (structured)
    begin_structured(out, g->at);
  else
    fprintf(out, "<%s>\n<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n", type, g->points,
            g->cells);
  fputs("<PointData Scalars=\"pressure\" Vectors=\"velocity\">\n", out);
  for (int i = 0; i < field_count(g); i++)
    write_array(out, g, fields[i].name, fields[i].first);
  fputs("</PointData>\n<Points>\n", out);
  write_array(out, g, "points", POSITION);
  fputs("</Points>\n", out);
  if (!structured)
    write_cells(out, g);
  fprintf(out, "</Piece>\n</%s>\n</VTKFile>\n", type);
}

/* flow.pvtu has the pieces flow_0.vtu, flow_1.vtu, … beside it. */
static const char *piece_name(const char *path, int part) {
  return text_of("%.*s_%d.vtu", (int)(strrchr(path, '.') - path), path, part);
}

static void declare_array(FILE *out, const char *name, int first) {
  fprintf(out, "<PDataArray type=\"Float64\" Name=\"%s\" NumberOfComponents=\"%d\"/>\n", name,
          first < PRESSURE ? SB_MAX_DIM : 1);
}

static void write_index(FILE *out, const grid_list *g, const char *path, int parts) {
  const char *slash = strrchr(path, '/');
  begin_xml(out, "PUnstructuredGrid");
  fputs("<PUnstructuredGrid GhostLevel=\"0\">\n<PPointData Scalars=\"pressure\" "
        "Vectors=\"velocity\">\n",
        out);
  for (int i = 0; i < field_count(g); i++)
    declare_array(out, fields[i].name, fields[i].first);
  fputs("</PPointData>\n<PPoints>\n", out);
  declare_array(out, "points", POSITION);
  fputs("</PPoints>\n", out);
  for (int part = 0; part < parts; part++) {
    fputs("<Piece Source=\"", out);
    sb_write_text(out, SB_HTML, piece_name(slash ? slash + 1 : path, part));
    fputs("\"/>\n", out);
  }
  fputs("</PUnstructuredGrid>\n</VTKFile>\n", out);
}

/* The index appears only once every piece is there. */
static sb_status write_pieces(sb_arena *arena, const char *path, const sb_discretization *d,
                              const double *solution) {
  grid_list grids;
  sb_output *output = NULL;
  double written = 1;
  SB_TRY(sb_output_open(arena, &output, "%s", piece_name(path, d->team ? d->team->part : 0)));
  SB_TRY(sample_own_elements(arena, d, solution, &grids));
  write_xml(output->stream, &grids, false);
  SB_TRY(sb_output_commit(output));
  SB_TRY(sb_reduce(d->team, SB_SUM, 1, &written));
  if (!sb_leads(d->team))
    return SB_OK;
  SB_TRY(sb_output_open(arena, &output, "%s", path));
  write_index(output->stream, &grids, path, (int)written);
  return sb_output_commit(output);
}

sb_status write_vtk(sb_arena *arena, const char *path, const sb_discretization *discretization,
                    const double *solution) {
  grid_list grids;
  sb_output *output = NULL;
  SB_TRY(check_vtk_name(path, sb_domain_of(discretization)->count));
  if (format_of(path) == PIECES)
    return write_pieces(arena, path, discretization, solution);
  SB_TRY(sample_domain(arena, discretization, solution, &grids));
  if (!sb_leads(discretization->team))
    return SB_OK;
  SB_TRY(sb_output_open(arena, &output, "%s", path));
  if (format_of(path) == LEGACY)
    write_legacy(output->stream, &grids);
  else
    write_xml(output->stream, &grids, format_of(path) == STRUCTURED);
  return sb_output_commit(output);
}
