#include "harness/paper/figures.h"

#include "harness/paper/cell.h"

enum { ELEMENTS = 32, EDDY_ELEMENTS = 256, ZOOM_ROWS = 200 };

static json_t *job_on(const char *task, const char *problem, int degree, json_t *jobs) {
  json_t *job = add_row(jobs);
  json_object_update(job, kept(json_pack("{s:s, s:s, s:i, s:i}", "task", task, "case", problem,
                                         "degree", degree, "elements", ELEMENTS)));
  return job;
}

static json_t *patterns(const paper_figure *figure, bool quick) {
  (void)quick;
  json_t *jobs = kept(json_array());
  put_text(job_on("pattern", figure->problem, figure->degree, jobs), "matrix", "saddle");
  job_on("pattern", figure->problem, figure->degree, jobs);
  put_number(job_on("pattern", figure->problem, figure->degree, jobs), "rows", ZOOM_ROWS);
  return jobs;
}

static json_t *reordered(const paper_figure *figure, bool quick) {
  (void)quick;
  json_t *jobs = kept(json_array());
  for (int degree = 2; degree <= 3; degree++)
    put_text(job_on("pattern", figure->problem, degree, jobs), "matrix", "reordered");
  return jobs;
}

static json_t *flow(const paper_figure *figure, bool quick) {
  (void)quick;
  json_t *jobs = kept(json_array());
  put_text(job_on("flow", figure->problem, figure->degree, jobs), "solver", "stream");
  return jobs;
}

static json_t *eddies(const paper_figure *figure, bool quick) {
  json_t *jobs = flow(figure, quick);
  put_flag(json_array_get(jobs, 0), "eddies", true);
  put_number(json_array_get(jobs, 0), "elements", quick ? QUICK_ELEMENTS : EDDY_ELEMENTS);
  return jobs;
}

/* The same jobs as the tables' cells. */
static json_t *for_solvers(const paper_figure *figure, const char *quantity_name,
                           const char *const *solvers) {
  json_t *jobs = kept(json_array());
  for (; *solvers; solvers++)
    json_array_append(jobs, cell_job(&(cell){figure->problem, figure->degree, ELEMENTS,
                                             .solver = *solvers, .quantity = quantity_name}));
  return jobs;
}

static json_t *spectra(const paper_figure *figure, bool quick) {
  (void)quick;
  return for_solvers(figure, "eig_neg_min",
                     (const char *const[]){"none", "ideal", "ideal-diag", "diag", NULL});
}

static json_t *residuals(const paper_figure *figure, bool quick) {
  (void)quick;
  return for_solvers(figure, "iterations",
                     (const char *const[]){"ideal", "pcg", "ideal-diag", "pcg-diag", "diag", NULL});
}

#define PATTERN(k)                                                                                 \
  "pattern.gp",                                                                                    \
      "Where the matrices have entries: k′ = " #k                                                  \
      ", h = 1/32. In (a) and (b) a pixel covers several rows and columns.",                       \
      patterns, "cavity", k
#define SPECTRA(k)                                                                                 \
  "spectra.gp",                                                                                    \
      "All eigenvalues of 𝒜 and of M⁻¹𝒜, in ascending order: cavity, k′ = " #k                     \
      ", h = 1/32. The intervals leave out 0, and 1 where A is solved exactly.",                   \
      spectra, "cavity", k
#define RESIDUALS(k)                                                                               \
  "residuals.gp",                                                                                  \
      "The true residual of MINRES under the five strategies: cavity, k′ = " #k ", h = 1/32.",     \
      residuals, "cavity", k

static const paper_figure figures[] = {
    {"figure-01", PATTERN(2)},
    {"figure-02", PATTERN(3)},
    {"figure-03", "square.gp", "The computed flow on the square: k′ = 3, h = 1/32.", flow, "square",
     3},
    {"figure-04", "annulus.gp",
     "Speed and streamlines of the computed flow on the annulus: k′ = 3, h = 1/32.", flow,
     "annulus", 3},
    {"figure-05", "cavity.gp",
     "The lid-driven cavity and the eddies of its lower left corner: k′ = 2, h = 1/256 (1/32 in a "
     "quick run). Streamlines are contours of the stream function ψ.",
     eddies, "cavity", 2},
    {"figure-06", SPECTRA(2)},
    {"figure-07", RESIDUALS(2)},
    {"figure-08", SPECTRA(3)},
    {"figure-09", RESIDUALS(3)},
    {"figure-10", "reordered.gp", "A in reverse Cuthill–McKee order, h = 1/32.", reordered,
     "cavity", 0},
};

const paper_figure *paper_figure_at(int position) {
  return position < SB_COUNT(figures) ? &figures[position] : NULL;
}

void plan_figure(plan *p, const paper_figure *declared) {
  FOR_EACH (job, declared->panels(declared, p->quick))
    plan_add(p, job);
}

sb_status build_figure(const plan *p, const paper_figure *declared, const char *directory,
                       sb_figure *figure) {
  *figure = (sb_figure){directory, declared->name, declared->script, kept(json_object())};
  FOR_EACH (job, declared->panels(declared, p->quick)) {
    json_t *record = plan_record(p, job);
    SB_TRY(status_of(record));
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (record, key, value)
      json_object_set(figure->variables, text_of("%c_%s", 'a' + (int)job_index, key), value);
  }
  return SB_OK;
}
