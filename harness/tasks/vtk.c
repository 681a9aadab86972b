#include "harness/tasks/vtk.h"

#include "core/base/file.h"

#include <string.h>

typedef enum { LEGACY, STRUCTURED, UNSTRUCTURED, FORMAT_COUNT } vtk_format;
enum { POINT_BUDGET = 2000000, VTK_QUAD = 9, VTK_HEXAHEDRON = 12 };
enum { POSITION = 0, VELOCITY = 3, PRESSURE = 6, DIVERGENCE, VALUES };

typedef struct {
  int dim;
  sb_index size[SB_MAX_DIM];
  size_t count;
  double *values;
} grid;

typedef struct {
  int count;
  grid *at; /* one for each patch */
  size_t points, cells;
} grid_list;

static vtk_format format_of(const char *path) {
  static const char *const endings[FORMAT_COUNT] = {".vtk", ".vts", ".vtu"};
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
             : SB_FAIL(SB_BAD_INPUT, "--vtk: the name '%s' must end in .vtk, .vts or .vtu", path);
}

static double parameter(const sb_axis *axis, int cuts, sb_index i) {
  const sb_index e = SB_MIN(i / cuts, axis->elements - 1);
  return fmin(sb_axis_breakpoint(axis, e) + axis->gauss[e].width * (i - e * cuts) / cuts, 1);
}

/* Where the map is singular the flow has no value, and is taken a little way inside. */
static sb_flow flow_near(sb_evaluator *evaluator, double xi[SB_MAX_DIM]) {
  const sb_space *space = &evaluator->element.patch->space;
  const sb_flow here = sb_flow_at(evaluator, xi);
  const double determinant = evaluator->element.point.map.determinant;
  bool on_wall = false;
  for (int d = 0; d < space->dim; d++) {
    on_wall = on_wall || xi[d] == 0 || xi[d] == 1;
    xi[d] += (0.5 - xi[d]) * 0.1 / space->axis[d].elements;
  }
  if (!on_wall)
    return here;
  sb_flow inside = sb_flow_at(evaluator, xi);
  memcpy(inside.x, here.x, sizeof here.x);
  return fabs(determinant) > 1e-6 * fabs(evaluator->element.point.map.determinant) ? here : inside;
}

static sb_status sample(sb_arena *arena, sb_evaluator *evaluator, grid *g) {
  const sb_space *space = &evaluator->element.patch->space;
  const double budget = (double)POINT_BUDGET / evaluator->discretization->patch_count;
  const int cuts = (int)fmax(
      fmin(pow(budget / sb_element_count(space), 1.0 / space->dim), space->degree + 1), 1);
  /* VTK's cells must be right-handed, so on a left-handed map the first direction runs backwards.
   */
  const bool mirrored = sb_handedness(evaluator->element.patch) < 0;
  *g = (grid){space->dim, .count = 1};
  for (int d = 0; d < SB_MAX_DIM; d++)
    g->count *= (size_t)(g->size[d] = d < space->dim ? space->axis[d].elements * cuts + 1 : 1);
  SB_ALLOC(arena, g->values, g->count * VALUES);
  for (size_t point = 0; point < g->count; point++) {
    double xi[SB_MAX_DIM] = {0};
    size_t rest = point;
    for (int d = 0; d < space->dim; rest /= g->size[d++]) {
      const sb_index i = (sb_index)(rest % g->size[d]);
      xi[d] = parameter(&space->axis[d], cuts, mirrored && d == 0 ? g->size[d] - 1 - i : i);
    }
    const sb_flow flow = flow_near(evaluator, xi);
    double *values = g->values + point * VALUES;
    memcpy(values + POSITION, flow.x, sizeof flow.x);
    memcpy(values + VELOCITY, flow.velocity.value, sizeof flow.velocity.value);
    values[PRESSURE] = flow.pressure;
    values[DIVERGENCE] = sb_divergence(&flow.velocity);
  }
  return SB_OK;
}

static void write_values(FILE *out, const grid_list *grids, int first) {
  const int count = first < PRESSURE ? SB_MAX_DIM : 1;
  for (const grid *g = grids->at; g < grids->at + grids->count; g++)
    for (size_t point = 0; point < g->count; point++)
      for (int i = 0; i < count; i++)
        fprintf(out, "%.12g%c", g->values[point * VALUES + first + i], i + 1 < count ? ' ' : '\n');
}

static size_t cell_count(const grid *g) {
  return (size_t)(g->size[0] - 1) * (g->size[1] - 1) * SB_MAX(g->size[2] - 1, 1);
}

static int corner_count(const grid_list *grids) {
  return grids->at->dim == 3 ? 8 : 4;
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
    fprintf(out, "%d\n", grids->at->dim == 3 ? VTK_HEXAHEDRON : VTK_QUAD);
}

static const struct {
  const char *name;
  int first;
} fields[] = {{"velocity", VELOCITY}, {"pressure", PRESSURE}, {"divergence", DIVERGENCE}};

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
  for (int i = 0; i < SB_COUNT(fields); i++) {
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

static void write_xml(FILE *out, const grid_list *g, bool structured) {
  const char *type = structured ? "StructuredGrid" : "UnstructuredGrid";
  char extent[64];
  snprintf(extent, sizeof extent, "0 %d 0 %d 0 %d", g->at->size[0] - 1, g->at->size[1] - 1,
           g->at->size[2] - 1);
  fprintf(out,
          "<?xml version=\"1.0\"?>\n<VTKFile type=\"%s\" version=\"0.1\" "
          "byte_order=\"LittleEndian\">\n",
          type);
  if (structured)
    fprintf(out, "<%s WholeExtent=\"%s\">\n<Piece Extent=\"%s\">\n", type, extent, extent);
  else
    fprintf(out, "<%s>\n<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n", type, g->points,
            g->cells);
  fputs("<PointData Scalars=\"pressure\" Vectors=\"velocity\">\n", out);
  for (int i = 0; i < SB_COUNT(fields); i++)
    write_array(out, g, fields[i].name, fields[i].first);
  fputs("</PointData>\n<Points>\n", out);
  write_array(out, g, "points", POSITION);
  fputs("</Points>\n", out);
  if (!structured)
    write_cells(out, g);
  fprintf(out, "</Piece>\n</%s>\n</VTKFile>\n", type);
}

sb_status write_vtk(sb_arena *arena, const char *path, const sb_discretization *discretization,
                    const double *solution) {
  grid_list g = {.count = discretization->patch_count};
  sb_evaluator evaluator;
  sb_output *output = NULL;
  SB_TRY(check_vtk_name(path, g.count));
  SB_TRY(sb_output_open(arena, &output, "%s", path));
  SB_TRY(sb_evaluator_create(arena, discretization, solution, &evaluator));
  SB_ALLOC(arena, g.at, g.count);
  for (int p = 0; p < g.count; p++) {
    sb_evaluator_use(&evaluator, p);
    SB_TRY(sample(arena, &evaluator, &g.at[p]));
    g.points += g.at[p].count;
    g.cells += cell_count(&g.at[p]);
  }
  if (format_of(path) == LEGACY)
    write_legacy(output->stream, &g);
  else
    write_xml(output->stream, &g, format_of(path) == STRUCTURED);
  return sb_output_commit(output);
}
