#include "harness/paper/causes.h"
#include "spectra/bounds.h"

static job_list only(job j) {
  job_list list = {0};
  add_job(&list, &j);
  return list;
}

/* Two free corner coefficients. */

/* The sizes in 2D by counting overlaps in one direction, apart from the code that assembles. */
static double closed_form(const cell *c) {
  const double k = c->degree;
  const double m = c->elements + k;
  const double low = m * (2 * k + 1) - k * (k + 1);
  const double high = (m - 1) * (2 * k + 3) - (k + 1) * (k + 2);
  const double mixed = m * (2 * k + 2) - (k + 1) * (k + 2);
  const double n_u = 2 * m * (m - 1);
  const double nnz_a = 2 * high * low + 2 * mixed * mixed;
  const double golden = (1 + sqrt(5)) / 2;
  const sb_named_number values[] = {{"n_u", n_u},
                                    {"n", n_u + m * m},
                                    {"nnz_a", nnz_a},
                                    {"nnz", nnz_a + 4 * mixed * low},
                                    {"nnz_ic_a", (nnz_a + n_u) / 2},
                                    {"cb_squared", 1},
                                    {"eig_neg_min", 1 - golden},
                                    {"eig_pos_max", golden}};
  for (int i = 0; i < SB_COUNT(values); i++)
    if (same_text(c->quantity, values[i].key))
      return values[i].value;
  return NAN;
}

static bool is_spectral(const cell *c) {
  return quantity_named(c->quantity)->source == FROM_SPECTRUM;
}

static bool is_unpreconditioned(const cell *c) {
  return same_text(c->solver, "none") && same_text(c->quantity, "eig_pos_max") && c->degree == 2;
}

static bool corners_list(const cell *c) {
  return is_unpreconditioned(c) || (!isnan(closed_form(c)) && (!is_spectral(c) || !c->solver ||
                                                               same_text(c->solver, "ideal")));
}

static job_list corners_evidence(const cell *c) {
  job j = new_job(FREE_CORNERS_TASK, c->problem, c->degree, c->elements);
  if (is_spectral(c))
    j.solver = c->solver ? c->solver : "ideal";
  return only(j);
}

/* C_b tends to 1 from below as the mesh is refined, and has six digits of it at h = 1/32. */
static bool corners_hold(const published *row, const reading *ours,
                         const sb_record *const *evidence, const char **note) {
  const double variant = sb_record_number(evidence[0], row->cell.quantity);
  const sb_numbers whole = ours->record->eigenvalues;
  const bool dense = is_unpreconditioned(&row->cell);
  const double expected =
      dense && whole.count ? whole.at[whole.count - 1] : closed_form(&row->cell);
  *note = text_of("with them free %.8g; %s without them %.8g", variant,
                  dense ? "LAPACK" : "closed form", expected);
  return prints_as(row, variant) && fabs(ours->value - expected) < 1e-6;
}

/* One more Gauss point. */

static bool quadrature_lists(const cell *c) {
  return same_text(c->problem, "annulus") && same_text(c->quantity, "error_velocity_l2") &&
         c->degree == 2 && c->elements == 8;
}

static job_list finer_quadrature(const cell *c) {
  job j = cell_job(c);
  j.extra_points = 1;
  return only(j);
}

static bool quadrature_holds(const published *row, const reading *ours,
                             const sb_record *const *evidence, const char **note) {
  const double variant = sb_record_number(evidence[0], row->cell.quantity);
  *note = text_of("with five points %.4e, which is %.2f%% from ours", variant,
                  100 * fabs(variant / ours->value - 1));
  return prints_as(row, variant) && fabs(variant / ours->value - 1) < 2e-3;
}

/* β₀ from a rounded square. */

static bool rounding_lists(const cell *c) {
  return same_text(c->quantity, "beta0") && c->cpen >= (c->degree == 2 ? 64 : 128);
}

static job_list rounding_evidence(const cell *c) {
  job j = cell_job(c);
  j.method = SB_DENSE;
  return only(j);
}

static bool rounding_holds(const published *row, const reading *ours,
                           const sb_record *const *evidence, const char **note) {
  const double rounded = sqrt(round(1e4 * ours->value * ours->value) / 1e4);
  const double disagreement = fabs(ours->value / evidence[0]->beta0 - 1);
  *note = text_of("the root of our rounded square is %.5f; ARPACK and LAPACK differ by %.0e",
                  rounded, disagreement);
  return prints_as(row, rounded) && disagreement < 1e-8;
}

/* MINRES stopped at the matrix order. */

static bool outer_cap_lists(const cell *c) {
  return same_text(c->solver, "diag") && same_text(c->quantity, "iterations") &&
         (c->degree == 3 ? c->elements <= 16 : c->elements == 8 && same_text(c->problem, "square"));
}

static job_list direct_solve(const cell *c) {
  cell direct = *c;
  direct.solver = "umfpack";
  return only(cell_job(&direct));
}

static bool outer_cap_holds(const published *row, const reading *ours,
                            const sb_record *const *evidence, const char **note) {
  const double order = (double)ours->record->n_u + (double)ours->record->n_p + 2; /* the paper's */
  const sb_numbers history = ours->record->history;
  const double residual =
      row->value >= 0 && row->value < (double)history.count ? history.at[(size_t)row->value] : NAN;
  const double disagreement = fabs(ours->record->velocity_h1 / evidence[0]->velocity_h1 - 1);
  *note = text_of("the order is %.0f and our residual after %.0f steps is still %.0e; our "
                  "solution's norm is UMFPACK's to %.0e",
                  order, row->value, residual, disagreement);
  return row->value <= order && row->value >= 0.97 * order && residual > 1e-12 &&
         disagreement < 1e-8;
}

/* Inner iterations stopped at the root of the order. */

static bool inner_cap_lists(const cell *c) {
  if (same_text(c->solver, "pcg-diag"))
    return same_text(c->quantity, "iterations") && c->elements == 8;
  if (!same_text(c->solver, "pcg"))
    return false;
  if (same_text(c->quantity, "iterations"))
    return c->elements <= 16;
  return same_text(c->quantity, "inner_mean_a")
             ? c->elements <= (c->degree == 2 ? 16 : 32)
             : same_text(c->quantity, "inner_mean_q") && c->elements <= (c->degree == 2 ? 32 : 64);
}

static job_list capped_solve(const cell *c) {
  job capped = cell_job(c);
  capped.solver = text_of("minres(diagonal(cg(jacobi, capped=1), %s))",
                          same_text(c->solver, "pcg") ? "cg(jacobi, capped=1)" : "jacobi");
  job_list jobs = only(capped);
  cell other = *c;
  other.solver = same_text(c->solver, "pcg") ? "ideal" : "ideal-diag";
  if (!same_text(c->quantity, "iterations")) {
    other.solver = "diag";
    other.quantity = "gamma_q_min";
  }
  const job exact = cell_job(&other);
  add_job(&jobs, &exact);
  return jobs;
}

/* CG's bound for the residual, from the spectrum of the block under its diagonal. */
static double inner_bound(const cell *c, const sb_record *spectrum) {
  const char block = c->quantity[strlen(c->quantity) - 1];
  const sb_interval range = {sb_record_number(spectrum, text_of("gamma_%c_min", block)),
                             sb_record_number(spectrum, text_of("gamma_%c_max", block))};
  return sb_cg_bound(range, c->inner_tol * sqrt(range.min / range.max));
}

/* With accurate inner solves the outer count is that of exact ones, and about a quarter more. */
static bool inner_cap_holds(const published *row, const reading *ours,
                            const sb_record *const *evidence, const char **note) {
  const cell *c = &row->cell;
  const double capped = sb_record_number(evidence[0], c->quantity);

  const double exact = (double)evidence[1]->iterations;
  const char *rule = NULL;
  const bool near = within_tolerance(row, capped, &rule);
  if (!same_text(c->quantity, "iterations")) {
    const double bound = inner_bound(c, evidence[1]);
    *note = text_of("with the cap %.4g; without it CG's bound is %.0f", capped, bound);
    return near && ours->value > capped && ours->value <= bound;
  }
  const double outer = ours->value;
  *note =
      text_of("with the cap %.4g; our %.0f outer steps stand against %.0f with exact inner solves",
              capped, outer, exact);
  return near && outer >= exact - 2 && outer <= 1.4 * exact;
}

static const cause causes[] = {
    {"two free corner coefficients",
     "The paper's velocity space keeps two normal coefficients at corners. That variant is "
     "assembled too, and must give the published value. Ours must equal a closed form: the count "
     "of overlaps, C_{b} = 1, or the golden ratio; the largest eigenvalue of 𝒜, which has none, "
     "must be LAPACK's.",
     corners_list, corners_evidence, corners_hold},
    {"five Gauss points",
     "One error on the annulus's coarsest mesh shows the quadrature in its third digit. With five "
     "points a direction in place of k′ + 2 = 4 it must be the published one, and ours must be "
     "within 0.2% of it.",
     quadrature_lists, finer_quadrature, quadrature_holds},
    {"rounded before the root",
     "The paper's β₀ at large penalties is the root of β₀² rounded to four places. Ours, treated "
     "so, must give the published value, and ARPACK and LAPACK must agree on it.",
     rounding_lists, rounding_evidence, rounding_holds},
    {"MINRES capped at the matrix order",
     "On the coarsest meshes the published counts of Diag(A, Q) lie within 3% below the order of "
     "the matrix, where our residual is still above the tolerance. Our converged solution must "
     "agree with UMFPACK's.",
     outer_cap_lists, direct_solve, outer_cap_holds},
    {"inner PCG capped",
     "The paper's inner PCG on A and on Q stops after ⌈√order⌉ steps and returns its best iterate. "
     "That variant is run too, and must come within the usual tolerance. "
     "Our outer count must be at most 1.4 times that with exact inner solves, and a mean inner "
     "count must be within CG's bound.",
     inner_cap_lists, capped_solve, inner_cap_holds}};

const cause *cause_at(int position) {
  return position < SB_COUNT(causes) ? &causes[position] : NULL;
}

const char *open_question(const cell *c) {
  if (c->degree == 2 &&
      (same_text(c->quantity, "gamma_q_min") || same_text(c->quantity, "gamma_q_max")))
    return "the paper names no mesh, and none that was tried rounds to both of its figures";
  if (same_text(c->solver, "pcg") && same_text(c->quantity, "iterations") && c->degree == 3 &&
      c->elements == 8 && !same_text(c->problem, "annulus"))
    return "capping the inner PCG, which explains the neighbouring cells, does not give this count";
  return NULL;
}

const cause *cause_of(const cell *c) {
  if (!open_question(c))
    for (int i = 0; i < SB_COUNT(causes); i++)
      if (causes[i].lists(c))
        return &causes[i];
  return NULL;
}
