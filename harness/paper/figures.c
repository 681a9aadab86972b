#include "harness/paper/figures.h"

#include "harness/paper/cell.h"

enum { ELEMENTS = 32, EDDY_ELEMENTS = 256, ZOOM_ROWS = 200 };

static job *add_panel(job_list *jobs, task_kind task, const char *problem, int degree) {
  const job j = new_job(task, problem, degree, ELEMENTS);
  add_job(jobs, &j);
  return &jobs->at[jobs->count - 1];
}

static job_list patterns(const paper_figure *figure, bool quick) {
  (void)quick;
  job_list jobs = {0};
  add_panel(&jobs, PATTERN_TASK, figure->problem, figure->degree)->pattern = SADDLE_PATTERN;
  add_panel(&jobs, PATTERN_TASK, figure->problem, figure->degree);
  add_panel(&jobs, PATTERN_TASK, figure->problem, figure->degree)->rows = ZOOM_ROWS;
  return jobs;
}

static job_list reordered(const paper_figure *figure, bool quick) {
  (void)quick;
  job_list jobs = {0};
  for (int degree = 2; degree <= 3; degree++)
    add_panel(&jobs, PATTERN_TASK, figure->problem, degree)->pattern = REORDERED_PATTERN;
  return jobs;
}

static job_list flow(const paper_figure *figure, bool quick) {
  (void)quick;
  job_list jobs = {0};
  add_panel(&jobs, FLOW_TASK, figure->problem, figure->degree)->solver = "stream";
  return jobs;
}

static job_list eddies(const paper_figure *figure, bool quick) {
  const job_list jobs = flow(figure, quick);
  jobs.at->eddies = true;
  jobs.at->elements = quick ? QUICK_ELEMENTS : EDDY_ELEMENTS;
  return jobs;
}

/* The same jobs as the tables' cells. */
static job_list for_solvers(const paper_figure *figure, const char *quantity_name,
                            const char *const *solvers) {
  job_list jobs = {0};
  for (; *solvers; solvers++) {
    const job j = cell_job(&(cell){figure->problem, figure->degree, ELEMENTS, .solver = *solvers,
                                   .quantity = quantity_name});
    add_job(&jobs, &j);
  }
  return jobs;
}

static job_list spectra(const paper_figure *figure, bool quick) {
  (void)quick;
  return for_solvers(figure, "eig_neg_min",
                     (const char *const[]){"none", "ideal", "ideal-diag", "diag", NULL});
}

static job_list residuals(const paper_figure *figure, bool quick) {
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
  const job_list panels = declared->panels(declared, p->quick);
  for (size_t i = 0; i < panels.count; i++)
    plan_add(p, &panels.at[i]);
}

sb_status build_figure(const plan *p, const paper_figure *declared, const char *directory,
                       sb_figure *figure) {
  *figure = (sb_figure){directory, declared->name, declared->script, kept(json_object())};
  const job_list panels = declared->panels(declared, p->quick);
  for (size_t i = 0; i < panels.count; i++) {
    const sb_record *panel = plan_record(p, &panels.at[i]);
    SB_TRY(sb_record_status(panel));
    json_t *record = record_json(panel, 0);
    json_object_update(record, panel->picture);
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (record, key, value)
      json_object_set(figure->variables, text_of("%c_%s", 'a' + (int)i, key), value);
  }
  return SB_OK;
}
