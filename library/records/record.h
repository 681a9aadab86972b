/* The record of a run, and the table of its fields. Their order is that of the JSON and the CSV. */
#ifndef SB_LIBRARY_RECORDS_RECORD_H
#define SB_LIBRARY_RECORDS_RECORD_H

#include "core/discretization/discretization.h"
#include "core/solvers/run.h"
#include "library/records/schema.h"

/* A record's kinds say which fields it shows even as null. */
enum {
  SB_SOLVE = 1U << 0U,
  SB_SPECTRUM = 1U << 1U,
  SB_OBSERVED = 1U << 2U,
  SB_ANY_RUN = 1U << 3U,
  SB_ANY = SB_SOLVE | SB_SPECTRUM | SB_ANY_RUN
};

/* The penalty that sb_automatic_penalty() chooses. */
#define SB_AUTOMATIC ((double)SB_NONE)

const char *sb_viscous_form_name_at(int position);
const char *sb_status_name_at(int position);
const char *sb_linearization_name_at(int position);

// clang-format off
/* In a job, what is asked for. In a record, what was really used. */
#define SB_SETTING_KEYS(KEY) \
  KEY(TEXT, case_name, .name = "case", .shown = SB_ANY, .style = SB_WORDS, .option = "case", .argument = "LIST", \
      .name_at = sb_case_name_at, .help = "a built-in case (cavity)") \
  KEY(WHOLE, degree, .shown = SB_ANY, .title = "k′", .option = "degree", .letter = 'k', .argument = "LIST", \
      .min = 1, .max = SB_MAX_DEGREE, .help = "pressure degree k', 1 to 8 (2)") \
  KEY(WHOLE, elements, .shown = SB_ANY, .title = "n", .option = "elements", .letter = 'n', .argument = "LIST", \
      .min = 1, .max = SB_INDEX_MAX, .help = "elements a direction, in each knot span of a geometry file (16); on one patch also 64x8") \
  KEY(TEXT, mesh, .style = SB_WORDS) \
  KEY(REAL, grading, .option = "grading", .argument = "LIST", .min = 1, .max = SB_MAX_GRADING, \
      .help = "elements shrink towards both ends of each direction of a patch, by this ratio (1)") \
  KEY(PARAMETERS, parameters, .name = "param_", .option = "set", .argument = "NAME=LIST", \
      .help = "values of a parameter of the case or the problem file; give it once for each parameter") \
  KEY(REAL, cpen, .shown = SB_ANY, .title = "C_{pen}", .option = "cpen", .argument = "LIST", .max = SB_MAX_CPEN, \
      .automatic = true, .help = SB_PENALTY_HELP) \
  KEY(REAL, nu, .shown = SB_ANY, .title = "ν", .option = "nu", .argument = "LIST", .min = SB_MIN_NU, .max = SB_MAX_NU, \
      .help = "viscosity, or the factor of one that is an expression (1)") \
  KEY(NAME, form, .shown = SB_ANY, .option = "form", .argument = "NAME", .name_at = sb_viscous_form_name_at, \
      .help = "the viscous term (symmetric)") \
  KEY(TEXT, solver, .shown = SB_ANY, .style = SB_WORDS, .option = "solver", .argument = "LIST", \
      .help = "names or recipes, which `stokesbench solvers` lists, or petsc (ideal; stream with a density or heat)") \
  KEY(REAL, inner_tol, .shown = SB_SOLVE, .title = "inner tol", .option = "inner-tol", .argument = "LIST", \
      .min = SB_MIN_INNER_TOLERANCE, .max = 0.999, .help = "relative residual of an inner CG that has no tol (1e-6)") \
  KEY(REAL, tol, .shown = SB_SOLVE, .option = "tol", .argument = "X", .min = 1e-30, .max = 0.999, \
      .help = "true relative residual at which to stop (1e-12)") \
  KEY(WHOLE, threads, .shown = SB_SOLVE) \
  KEY(TEXT, preset, .style = SB_WORDS, .option = "preset", .argument = "LIST", \
      .help = "for petsc: boomeramg (the default), gamg, cholesky, schur, schur-richardson, schur-cholesky, geometric, mumps (the default with a density)")
/* More of them. Their fields follow the results, whose columns so keep their places. */
#define SB_LATER_SETTING_KEYS(KEY) \
  KEY(REAL, reaction, .shown = SB_ANY, .title = "σ", .option = "reaction", .argument = "LIST", .max = SB_MAX_REACTION, \
      .help = "the coefficient of Brinkman's term, or the factor of one that is an expression (0)") \
  KEY(REAL, density, .shown = SB_ANY, .title = "ρ", .option = "density", .argument = "LIST", .max = SB_MAX_DENSITY, \
      .help = "the density, which makes the equations Navier and Stokes's (0)") \
  KEY(NAME, linearization, .option = "linearization", .argument = "NAME", .name_at = sb_linearization_name_at, \
      .help = "with a density (newton, after a start by picard)")
/* And the results that came after those. */
#define SB_LATER_RESULT_KEYS(KEY) \
  KEY(REAL, eig_abs_min, .shown = SB_SPECTRUM, .title = "min |λ|", .style = SB_FOUR_PLACES) \
  KEY(REAL, eig_abs_max, .shown = SB_SPECTRUM, .title = "max |λ|", .style = SB_FOUR_PLACES) \
  KEY(NUMBERS, eigenvalues_imag, .shown = 0) \
  KEY(TRUTH, bound_is_flat, .shown = 0) \
  KEY(DATA, boundaries, .shown = 0) \
  KEY(DATA, probes, .shown = 0) \
  KEY(WHOLE, nonlinear_iterations, .shown = SB_SOLVE, .title = "steps") \
  KEY(NUMBERS, nonlinear_history, .shown = 0) \
  KEY(WHOLE, n_t, .title = "n_{T}") \
  KEY(WHOLE, heat_solves, .title = "heat solves") \
  KEY(WHOLE, heat_iterations, .shown = 0) \
  KEY(REAL, heat_seconds, .title = "heat s", .style = SB_THREE_DIGITS)
#define SB_PENALTY_HELP \
  "Nitsche penalty (5(k'+1)); an item may be a range such as 2:1024:log20 or 4:8:5, or auto: the default, or " \
  "twice the critical penalty if that is more"

#define SB_RESULT_KEYS(KEY) \
  KEY(WHOLE, n_u, .shown = SB_ANY, .title = "n_{u}") \
  KEY(WHOLE, n_p, .shown = SB_ANY, .title = "n_{p}") \
  KEY(WHOLE, nnz, .shown = SB_ANY) \
  KEY(WHOLE, nnz_a, .shown = SB_ANY) \
  KEY(WHOLE, nnz_q, .shown = SB_ANY) \
  KEY(TRUTH, coercive, .shown = SB_SPECTRUM) \
  KEY(REAL, cpen_critical, .shown = SB_SPECTRUM, .title = "critical", .style = SB_FOUR_PLACES) \
  KEY(REAL, beta0, .shown = SB_SPECTRUM, .title = "β₀", .style = SB_FOUR_PLACES) \
  KEY(REAL, beta0_order, .shown = SB_SPECTRUM, .title = "order", .style = SB_TWO_PLACES) \
  KEY(REAL, cb, .shown = SB_SPECTRUM, .title = "C_{b}", .style = SB_FOUR_PLACES) \
  KEY(REAL, gamma_a_min, .shown = SB_SPECTRUM, .title = "γ_{A}", .style = SB_FOUR_PLACES) \
  KEY(REAL, gamma_a_max, .shown = SB_SPECTRUM, .title = "Γ_{A}", .style = SB_FOUR_PLACES) \
  KEY(REAL, gamma_q_min, .shown = SB_SPECTRUM, .title = "γ_{Q}", .style = SB_FOUR_PLACES) \
  KEY(REAL, gamma_q_max, .shown = SB_SPECTRUM, .title = "Γ_{Q}", .style = SB_FOUR_PLACES) \
  KEY(REAL, eig_neg_min, .shown = SB_SPECTRUM, .title = "λ⁻min (bound)", .style = SB_FOUR_PLACES) \
  KEY(REAL, eig_neg_max, .shown = SB_SPECTRUM, .title = "λ⁻max (bound)", .style = SB_FOUR_PLACES) \
  KEY(REAL, eig_pos_min, .shown = SB_SPECTRUM, .title = "λ^{+}min (bound)", .style = SB_FOUR_PLACES) \
  KEY(REAL, eig_pos_max, .shown = SB_SPECTRUM, .title = "λ^{+}max (bound)", .style = SB_FOUR_PLACES) \
  KEY(REAL, bound_neg_min, .shown = SB_SPECTRUM, .style = SB_FOUR_PLACES, .joint = SB_IN_BRACKETS) \
  KEY(REAL, bound_neg_max, .shown = SB_SPECTRUM, .style = SB_FOUR_PLACES, .joint = SB_IN_BRACKETS) \
  KEY(REAL, bound_pos_min, .shown = SB_SPECTRUM, .style = SB_FOUR_PLACES, .joint = SB_IN_BRACKETS) \
  KEY(REAL, bound_pos_max, .shown = SB_SPECTRUM, .style = SB_FOUR_PLACES, .joint = SB_IN_BRACKETS) \
  KEY(REAL, iteration_bound, .shown = SB_SPECTRUM, .title = "iter ≤") \
  KEY(REAL, eig_residual, .shown = SB_SPECTRUM) \
  KEY(NUMBERS, eigenvalues, .shown = 0) \
  KEY(TRUTH, converged, .shown = SB_SOLVE | SB_OBSERVED) \
  KEY(WHOLE, iterations, .shown = SB_SOLVE | SB_OBSERVED, .title = "iter/inner") \
  KEY(WHOLE, cycles, .shown = SB_SOLVE) \
  KEY(REAL, inner_mean_a, .shown = SB_SOLVE, .style = SB_MEAN, .joint = SB_AFTER_SLASH) \
  KEY(REAL, inner_mean_q, .shown = SB_SOLVE, .style = SB_MEAN, .joint = SB_AFTER_SLASH) \
  KEY(REAL, residual, .shown = SB_SOLVE | SB_OBSERVED, .style = SB_SCIENTIFIC) \
  KEY(REAL, div_max, .shown = SB_SOLVE, .title = "max |div|", .style = SB_SCIENTIFIC) \
  KEY(REAL, velocity_l2, .shown = SB_SOLVE) \
  KEY(REAL, velocity_h1, .shown = SB_SOLVE) \
  KEY(REAL, pressure_l2, .shown = SB_SOLVE) \
  KEY(REAL, error_velocity_l2, .shown = SB_SOLVE | SB_OBSERVED, .title = "u error L²", .style = SB_SCIENTIFIC) \
  KEY(REAL, error_velocity_h1, .shown = SB_SOLVE | SB_OBSERVED, .title = "u error H¹", .style = SB_SCIENTIFIC) \
  KEY(REAL, error_pressure_l2, .shown = SB_SOLVE | SB_OBSERVED, .title = "p error L²", .style = SB_SCIENTIFIC) \
  KEY(WHOLE, nnz_ic_a, .shown = SB_SOLVE) \
  KEY(WHOLE, nnz_ic_q, .shown = SB_SOLVE) \
  KEY(WHOLE, nnz_l, .shown = SB_SOLVE) \
  KEY(WHOLE, nnz_u, .shown = SB_SOLVE) \
  KEY(REAL, ic0_a_min, .title = "IC(0) of A: min/max", .style = SB_FOUR_PLACES) \
  KEY(REAL, ic0_a_max, .style = SB_FOUR_PLACES, .joint = SB_AFTER_SLASH) \
  KEY(REAL, ic0_a_cg_bound, .title = "CG ≤") \
  KEY(REAL, ic0_q_min, .title = "IC(0) of Q: min/max", .style = SB_FOUR_PLACES) \
  KEY(REAL, ic0_q_max, .style = SB_FOUR_PLACES, .joint = SB_AFTER_SLASH) \
  KEY(REAL, ic0_q_cg_bound, .shown = 0) \
  KEY(TEXT, role, .style = SB_WORDS) \
  KEY(REAL, assembly_seconds, .shown = SB_SOLVE, .title = "assembly s", .style = SB_THREE_DIGITS) \
  KEY(REAL, setup_seconds, .shown = SB_SOLVE, .title = "set-up s", .style = SB_THREE_DIGITS) \
  KEY(REAL, solve_seconds, .shown = SB_SOLVE, .title = "solve s", .style = SB_THREE_DIGITS) \
  KEY(WHOLE, calls, .shown = 0) \
  KEY(REAL, product_seconds, .title = "products s", .style = SB_THREE_DIGITS) \
  KEY(REAL, ic0_seconds, .title = "IC(0) solves s", .style = SB_THREE_DIGITS) \
  KEY(REAL, vectors_seconds, .title = "vectors s", .style = SB_THREE_DIGITS) \
  KEY(REAL, seconds, .shown = 0) \
  KEY(REAL, peak_mb, .shown = SB_SOLVE, .title = "MB", .style = SB_THREE_DIGITS) \
  KEY(WHOLE, ranks, .shown = 0) \
  KEY(TEXT, petsc_options, .shown = 0) \
  KEY(NUMBERS, history, .shown = 0) \
  KEY(NUMBERS, assembly_samples, .shown = 0) \
  KEY(NUMBERS, setup_samples, .shown = 0) \
  KEY(NUMBERS, solve_samples, .shown = 0) \
  KEY(NUMBERS, total_samples, .shown = 0) \
  KEY(NAME, status, .shown = SB_ANY, .style = SB_WORDS, .name_at = sb_status_name_at) \
  KEY(TEXT, message, .shown = SB_ANY) \
  KEY(REAL, cpen_recommended, .shown = 0) \
  KEY(REAL, margin, .shown = 0) \
  KEY(TEXT, warning, .shown = SB_ANY) \
  KEY(TEXT, recipe, .shown = SB_ANY) \
  KEY(REAL, total_seconds, .shown = SB_SOLVE, .title = "total s", .style = SB_THREE_DIGITS) \
  KEY(WHOLE, patches, .shown = SB_ANY) \
  KEY(REAL, force_x, .shown = SB_SOLVE, .title = "force x", .style = SB_NINE_DIGITS) \
  KEY(REAL, force_y, .shown = SB_SOLVE, .title = "force y", .style = SB_NINE_DIGITS) \
  KEY(REAL, force_z, .shown = SB_SOLVE, .title = "force z", .style = SB_NINE_DIGITS) \
  KEY(REAL, torque_z, .shown = SB_SOLVE, .title = "torque z", .style = SB_NINE_DIGITS) \
  /* For a scaling study: the most of any rank, and the traffic of the solve alone. */ \
  KEY(REAL, messages, .shown = 0) \
  KEY(REAL, message_mb, .shown = 0) \
  KEY(REAL, reductions, .shown = 0) \
  KEY(REAL, idle_mb, .shown = 0) \
  KEY(TRUTH, oversubscribed, .shown = 0) \
  KEY(NUMBERS, projections, .shown = 0) \
  KEY(DATA, parts, .shown = 0) \
  /* For the paper's tables and figures. */ \
  KEY(WHOLE, n, .shown = 0) \
  KEY(REAL, beta0_squared, .shown = 0) \
  KEY(REAL, cb_squared, .shown = 0) \
  KEY(DATA, picture, .shown = 0)
// clang-format on

// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the order is that of the output
typedef struct {
  SB_SETTING_KEYS(SB_DECLARE_MEMBER)
  SB_RESULT_KEYS(SB_DECLARE_MEMBER)
  SB_LATER_SETTING_KEYS(SB_DECLARE_MEMBER)
  SB_LATER_RESULT_KEYS(SB_DECLARE_MEMBER)
} sb_record;

extern const sb_schema sb_record_schema;

/* With no field set. */
sb_record sb_empty_record(void);

/* A field by its name; NaN if it has no number there. */
double sb_record_number(const sb_record *record, const char *name);

/* Its status, with its message set as the last failure's. */
sb_status sb_record_status(const sb_record *record);

/* Writes encoded records of one kind: for CSV every field that is not a list, and otherwise the
 * main fields that any of them has. */
sb_status sb_records_write(FILE *out, sb_format format, unsigned kind, const json_t *records);

/* The column of a field. */
sb_column sb_record_column(const char *name);

#endif
