#include "harness/paper/conclusions.h"

#include "harness/paper/cell.h"

enum { COARSEST = 8, FINEST = 256 };

/* NaN unless the run was made and succeeded. */
static double on_cavity(const plan *p, int degree, int elements, const char *solver,
                        double inner_tol, const char *name) {
  return read_cell(p, &(cell){"cavity", degree, elements, 0, solver, inner_tol, name}, NULL).value;
}

typedef struct {
  const char *solver;
  double inner_tol;
} entrant;

enum { BLOCK_STRATEGIES = 5 };
static const entrant entrants[] = {
    {"ideal"},         {"pcg"},           {"ideal-diag"},    {"pcg-diag"},   {"diag"},
    {"ic0-pcg", 1e-6}, {"ic0-pcg", 1e-3}, {"ic0-pcg", 1e-2}, {"gmres-ilut"}, {"umfpack"}};

typedef struct {
  int count;
  const char *name[2]; /* the fastest, and the next */
  double seconds[2];
} ranking;

static ranking rank(const plan *p, int degree, int elements, int among) {
  ranking r = {.seconds = {INFINITY, INFINITY}};
  for (const entrant *e = entrants; e < entrants + among; e++) {
    const double seconds = on_cavity(p, degree, elements, e->solver, e->inner_tol, "seconds");
    r.count += !isnan(seconds);
    if (!(seconds < r.seconds[1]))
      continue;
    const int place = seconds < r.seconds[0] ? 0 : 1;
    r.name[1] = r.name[place];
    r.seconds[1] = r.seconds[place];
    r.name[place] = e->inner_tol > 0 ? text_of("%s (%.0e)", e->solver, e->inner_tol) : e->solver;
    r.seconds[place] = seconds;
  }
  return r;
}

sb_table fastest_table(const plan *p) {
  static const sb_column columns[] = {{"degree", "k′"},
                                      {"elements", "h", SB_MESH_SIZE},
                                      {"fastest", "fastest", SB_WORDS},
                                      {"seconds", "time (s)", SB_THREE_DIGITS},
                                      {"second", "next", SB_WORDS},
                                      {"ratio", "times as long", SB_TWO_PLACES},
                                      {"solvers", "solvers run"}};
  json_t *rows = kept(json_array());
  for (int degree = 2; degree <= 3; degree++)
    for (int elements = COARSEST; elements <= FINEST; elements *= 2) {
      const ranking r = rank(p, degree, elements, SB_COUNT(entrants));
      if (r.count >= 2)
        json_array_append_new(rows, json_pack("{s:i, s:i, s:s, s:f, s:s, s:f, s:i}", "degree",
                                              degree, "elements", elements, "fastest", r.name[0],
                                              "seconds", r.seconds[0], "second", r.name[1], "ratio",
                                              r.seconds[1] / r.seconds[0], "solvers", r.count));
    }
  return (sb_table){"The fastest of the paper's solvers on the cavity, by set-up plus solve on "
                    "this machine. A ratio near 1 is a tie.",
                    columns, SB_COUNT(columns), rows};
}

/* Each claim gives its evidence, or NULL if the runs that it needs are missing. */
typedef const char *claim_test(const plan *p, bool *holds);

static const char *optimal_orders(const plan *p, bool *holds) {
  static const char *const problems[] = {"square", "annulus"};
  static const char *const orders[] = {"order_velocity_h1", "order_velocity_l2",
                                       "order_pressure_l2"};
  const int elements = p->quick ? QUICK_ELEMENTS : 64;
  double shortfall = 0;
  for (int o = 0; o < SB_COUNT(orders); o++)
    for (int degree = 2; degree <= 3; degree++)
      for (int i = 0; i < SB_COUNT(problems); i++) {
        const cell fine = {problems[i], degree, elements, .quantity = orders[o]};
        const cell coarse = {problems[i], degree, elements / 2, .quantity = orders[o]};
        const double order = read_cell(p, &fine, &coarse).value;
        if (isnan(order))
          return NULL;
        shortfall = fmax(shortfall, degree + (o > 0) - order);
      }
  *holds = shortfall < 0.2;
  return text_of("At h = 1/%d no order is more than %.2f below k′ (velocity, H¹) or k′ + 1 (L²).",
                 elements, shortfall);
}

static const char *mesh_independence(const plan *p, bool *holds) {
  double growth[2] = {0, INFINITY}; /* the most among the others, the least of diag */
  for (int degree = 2; degree <= 3; degree++)
    for (int i = 0; i <= BLOCK_STRATEGIES; i++) {
      const char *solver = entrants[i].solver;
      const double ratio = on_cavity(p, degree, 128, solver, 0, "iterations") /
                           on_cavity(p, degree, 32, solver, 0, "iterations");
      if (isnan(ratio))
        return NULL;
      if (strcmp(solver, "diag") == 0)
        growth[1] = fmin(growth[1], ratio);
      else
        growth[0] = fmax(growth[0], ratio);
    }
  *holds = growth[0] < 1.2 && growth[1] >= 1.2;
  return text_of("From h = 1/32 to 1/128 the counts grow by a factor of at most %.2f, and those of "
                 "diag by at least %.2f.",
                 growth[0], growth[1]);
}

static const char *bounds_hold(const plan *p, bool *holds) {
  static const char *const solvers[] = {"none", "ideal", "ideal-diag", "diag"};
  static const char *const ends[] = {"neg_min", "neg_max", "pos_min", "pos_max"};
  int inside = 0;
  const int total = 2 * SB_COUNT(solvers) * SB_COUNT(ends);
  for (int degree = 2; degree <= 3; degree++)
    for (int s = 0; s < SB_COUNT(solvers); s++)
      for (int e = 0; e < SB_COUNT(ends); e++) {
        const reading r = read_cell(p,
                                    &(cell){"cavity", degree, 32, .solver = solvers[s],
                                            .quantity = text_of("eig_%s", ends[e])},
                                    NULL);
        if (r.mark)
          return NULL;
        const double outwards = strstr(ends[e], "max") ? 1 : -1;
        inside += outwards * (r.value - sb_record_number(r.record, text_of("bound_%s", ends[e]))) <=
                  1e-8 * fabs(r.value);
      }
  *holds = inside == total;
  return text_of("%d of %d limiting eigenvalues lie within their bounds.", inside, total);
}

static const char *diagonal_is_poor(const plan *p, bool *holds) {
  double ratio[2];
  for (int i = 0; i < 2; i++)
    ratio[i] = on_cavity(p, 2 + i, 32, "ideal-diag", 0, "iterations") /
               on_cavity(p, 2 + i, 32, "ideal", 0, "iterations");
  *holds = ratio[0] > 2 && ratio[1] > ratio[0];
  return isnan(ratio[0] + ratio[1]) ? NULL
                                    : text_of("At h = 1/32 it takes %.1f times the iterations of "
                                              "the exact Q for k′ = 2, and %.1f times for k′ = 3.",
                                              ratio[0], ratio[1]);
}

static const char *inner_iterations_grow(const plan *p, bool *holds) {
  const int elements = p->quick ? QUICK_ELEMENTS : FINEST;
  const double coarse = on_cavity(p, 3, COARSEST, "ic0-pcg", 0, "inner_mean_a");
  const double fine = on_cavity(p, 3, elements, "ic0-pcg", 0, "inner_mean_a");
  *holds = fine > 2 * coarse;
  return isnan(coarse + fine)
             ? NULL
             : text_of("For k′ = 3 they go from %.1f at h = 1/8 to %.1f at h = 1/%d.", coarse, fine,
                       elements);
}

static const char *best_block_strategy(const plan *p, bool *holds) {
  const int elements = p->quick ? QUICK_ELEMENTS : 128;
  const ranking low = rank(p, 2, elements, BLOCK_STRATEGIES);
  const ranking high = rank(p, 3, elements, BLOCK_STRATEGIES);
  if (low.count + high.count < 2 * BLOCK_STRATEGIES)
    return NULL;
  *holds = strcmp(low.name[0], "diag") == 0 && strcmp(high.name[0], "pcg") == 0;
  return text_of("At h = 1/%d the fastest are %s (%.3g s) and %s (%.3g s).", elements, low.name[0],
                 low.seconds[0], high.name[0], high.seconds[0]);
}

static const char *best_inner_tolerance(const plan *p, bool *holds) {
  const double loose = on_cavity(p, 3, FINEST, "ic0-pcg", 1e-2, "seconds");
  const double middle = on_cavity(p, 3, FINEST, "ic0-pcg", 1e-3, "seconds");
  const double tight = on_cavity(p, 3, FINEST, "ic0-pcg", 1e-6, "seconds");
  *holds = middle < loose && middle < tight;
  return isnan(loose + middle + tight)
             ? NULL
             : text_of("For k′ = 3 and h = 1/256 the times are %.3g s, %.3g s and %.3g s at "
                       "10^{−2}, 10^{−3} and 10^{−6}.",
                       loose, middle, tight);
}

static const char *incomplete_is_best(const plan *p, bool *holds) {
  const char *evidence = "At h = 1/256:";
  *holds = true;
  for (int degree = 2; degree <= 3; degree++) {
    const double incomplete = on_cavity(p, degree, FINEST, "ic0-pcg", 1e-3, "seconds");
    const double direct = on_cavity(p, degree, FINEST, "umfpack", 0, "seconds");
    const double ideal = on_cavity(p, degree, FINEST, "ideal", 0, "seconds");
    if (isnan(incomplete + direct + ideal))
      return NULL;
    *holds = *holds && incomplete < fmin(direct, ideal);
    evidence = text_of("%s for k′ = %d it takes %.3g s, UMFPACK %.3g s and ideal %.3g s%s",
                       evidence, degree, incomplete, direct, ideal, degree == 2 ? ";" : ".");
  }
  return evidence;
}

static const struct {
  const char *claim;
  claim_test *test;
} claims[] = {
    {"Velocity and pressure converge at the optimal orders.", optimal_orders},
    {"The iterations of every strategy but Diag(A, Q) do not depend on the mesh.",
     mesh_independence},
    {"Wathen and Silvester's bounds hold for this discretization.", bounds_hold},
    {"The diagonal of Q is a poor preconditioner, and poorer at the higher degree.",
     diagonal_is_poor},
    {"The inner iterations of IC(0)-PCG on A grow with refinement.", inner_iterations_grow},
    {"Of the first five strategies, diag is the fastest for k′ = 2 and pcg for k′ = 3.",
     best_block_strategy},
    {"An inner tolerance of 10^{−3} is faster than 10^{−2} or 10^{−6}.", best_inner_tolerance},
    {"IC(0)-PCG at 10^{−3} is the fastest solver on the finest mesh.", incomplete_is_best}};

sb_table conclusions_table(const plan *p) {
  static const sb_column columns[] = {{"claim", "The paper concludes", SB_PROSE},
                                      {"verdict", "Here", SB_WORDS},
                                      {"evidence", "Evidence", SB_PROSE}};
  json_t *rows = kept(json_array());
  for (int i = 0; i < SB_COUNT(claims); i++) {
    bool holds = false;
    const char *evidence = claims[i].test(p, &holds);
    json_t *row = add_row(rows);
    put_text(row, "claim", claims[i].claim);
    put_text(row, "verdict", !evidence ? "not tested" : holds ? "holds" : "does not hold");
    put_text(row, "evidence", evidence ? evidence : "Its runs were skipped or failed.");
  }
  return (sb_table){NULL, columns, SB_COUNT(columns), rows};
}
