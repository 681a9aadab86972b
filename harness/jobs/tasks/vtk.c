#include "harness/jobs/tasks/vtk.h"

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

static vtk_format format_of(const char *path) {
  static const char *const endings[FORMAT_COUNT] = {".vtk", ".vts", ".vtu"};
  const char *ending = strrchr(path, '.');
  vtk_format format = LEGACY;
  while (format < FORMAT_COUNT && !(ending && strcasecmp(ending, endings[format]) == 0))
    format++;
  return format;
}

sb_status check_vtk_name(const char *path) {
  return format_of(path) < FORMAT_COUNT
             ? SB_OK
             : SB_FAIL(SB_BAD_INPUT, "--vtk: the name '%s' must end in .vtk, .vts or .vtu", path);
}

static double parameter(const sb_axis *axis, int cuts, sb_index i) {
  const sb_index e = SB_MIN(i / cuts, axis->elements - 1);
  const sb_bspline *low = &axis->basis[SB_LOW];
  return fmin(low->knots[axis->gauss[e].first + low->degree] +
                  axis->gauss[e].width * (i - e * cuts) / cuts,
              1);
}

/* Where the map is singular the flow has no value, and is taken a little way inside. */
static sb_flow flow_near(sb_evaluator *evaluator, double xi[SB_MAX_DIM]) {
  const sb_space *space = &evaluator->element.discretization->space;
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

static sb_status sample(sb_arena *arena, const sb_discretization *discretization,
                        const double *solution, grid *g) {
  const sb_space *space = &discretization->space;
  const int cuts =
      (int)fmax(fmin(pow((double)POINT_BUDGET / sb_element_count(space), 1.0 / space->dim),
                     space->degree + 1),
                1);
  /* VTK's cells must be right-handed, so on a left-handed map the first direction runs backwards.
   */
  const bool mirrored = sb_map_volume_scale(&discretization->settings.problem->map) < 0;
  sb_evaluator evaluator;
  *g = (grid){space->dim, .count = 1};
  for (int d = 0; d < SB_MAX_DIM; d++)
    g->count *= (size_t)(g->size[d] = d < space->dim ? space->axis[d].elements * cuts + 1 : 1);
  SB_TRY(sb_evaluator_create(arena, discretization, solution, &evaluator));
  SB_ALLOC(arena, g->values, g->count * VALUES);
  for (size_t point = 0; point < g->count; point++) {
    double xi[SB_MAX_DIM] = {0};
    size_t rest = point;
    for (int d = 0; d < space->dim; rest /= g->size[d++]) {
      const sb_index i = (sb_index)(rest % g->size[d]);
      xi[d] = parameter(&space->axis[d], cuts, mirrored && d == 0 ? g->size[d] - 1 - i : i);
    }
    const sb_flow flow = flow_near(&evaluator, xi);
    double *values = g->values + point * VALUES;
    memcpy(values + POSITION, flow.x, sizeof flow.x);
    memcpy(values + VELOCITY, flow.velocity.value, sizeof flow.velocity.value);
    values[PRESSURE] = flow.pressure;
    values[DIVERGENCE] = sb_divergence(&flow.velocity);
  }
  return SB_OK;
}

static void write_values(FILE *out, const grid *g, int first) {
  const int count = first < PRESSURE ? SB_MAX_DIM : 1;
  for (size_t point = 0; point < g->count; point++)
    for (int i = 0; i < count; i++)
      fprintf(out, "%.12g%c", g->values[point * VALUES + first + i], i + 1 < count ? ' ' : '\n');
}

static const struct {
  const char *name;
  int first;
} fields[] = {{"velocity", VELOCITY}, {"pressure", PRESSURE}, {"divergence", DIVERGENCE}};

static void write_legacy(FILE *out, const grid *g) {
  fprintf(out,
          "# vtk DataFile Version 3.0\nstokesbench\nASCII\nDATASET STRUCTURED_GRID\nDIMENSIONS %d "
          "%d %d\nPOINTS %zu double\n",
          g->size[0], g->size[1], g->size[2], g->count);
  write_values(out, g, POSITION);
  fprintf(out, "POINT_DATA %zu\n", g->count);
  for (int i = 0; i < SB_COUNT(fields); i++) {
    if (fields[i].first == VELOCITY)
      fprintf(out, "VECTORS %s double\n", fields[i].name);
    else
      fprintf(out, "SCALARS %s double 1\nLOOKUP_TABLE default\n", fields[i].name);
    write_values(out, g, fields[i].first);
  }
}

static void write_array(FILE *out, const grid *g, const char *name, int first) {
  fprintf(out,
          "<DataArray type=\"Float64\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"ascii\">\n",
          name, first < PRESSURE ? SB_MAX_DIM : 1);
  write_values(out, g, first);
  fputs("</DataArray>\n", out);
}

static size_t cell_count(const grid *g) {
  return (size_t)(g->size[0] - 1) * (g->size[1] - 1) * SB_MAX(g->size[2] - 1, 1);
}

static void write_cells(FILE *out, const grid *g) {
  const size_t row = (size_t)g->size[0];
  const size_t plane = row * g->size[1];
  const size_t around[] = {0, 1, row + 1, row};
  const int corners = g->dim == 3 ? 8 : 4;
  fputs("<Cells>\n<DataArray type=\"Int64\" Name=\"connectivity\" format=\"ascii\">\n", out);
  for (size_t cell = 0; cell < cell_count(g); cell++) {
    const size_t line = cell / (row - 1);
    const size_t first =
        line / (g->size[1] - 1) * plane + line % (g->size[1] - 1) * row + cell % (row - 1);
    for (int corner = 0; corner < corners; corner++)
      fprintf(out, "%zu%c", first + around[corner % 4] + corner / 4 * plane,
              corner + 1 < corners ? ' ' : '\n');
  }
  fputs("</DataArray>\n<DataArray type=\"Int64\" Name=\"offsets\" format=\"ascii\">\n", out);
  for (size_t cell = 1; cell <= cell_count(g); cell++)
    fprintf(out, "%zu\n", cell * corners);
  fputs("</DataArray>\n<DataArray type=\"UInt8\" Name=\"types\" format=\"ascii\">\n", out);
  for (size_t cell = 0; cell < cell_count(g); cell++)
    fprintf(out, "%d\n", g->dim == 3 ? VTK_HEXAHEDRON : VTK_QUAD);
  fputs("</DataArray>\n</Cells>\n", out);
}

static void write_xml(FILE *out, const grid *g, bool structured) {
  const char *type = structured ? "StructuredGrid" : "UnstructuredGrid";
  char extent[64];
  snprintf(extent, sizeof extent, "0 %d 0 %d 0 %d", g->size[0] - 1, g->size[1] - 1, g->size[2] - 1);
  fprintf(out,
          "<?xml version=\"1.0\"?>\n<VTKFile type=\"%s\" version=\"0.1\" "
          "byte_order=\"LittleEndian\">\n",
          type);
  if (structured)
    fprintf(out, "<%s WholeExtent=\"%s\">\n<Piece Extent=\"%s\">\n", type, extent, extent);
  else
    fprintf(out, "<%s>\n<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n", type, g->count,
            cell_count(g));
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
  grid g;
  sb_output *output = NULL;
  SB_TRY(sb_output_open(arena, &output, "%s", path));
  SB_TRY(sample(arena, discretization, solution, &g));
  if (format_of(path) == LEGACY)
    write_legacy(output->stream, &g);
  else
    write_xml(output->stream, &g, format_of(path) == STRUCTURED);
  return sb_output_commit(output);
}
