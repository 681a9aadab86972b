#include "harness/paper/tables.h"

#define MESH                                                                                       \
  { "elements", "h", SB_MESH_SIZE }
#define DEGREE                                                                                     \
  { "degree", "k′" }
#define ITERATIONS_OF(solver, name)                                                                \
  { "iterations", "iter (s)", SB_GENERAL, SB_OWN_CELL, solver, 0, name }
#define TIME_OF(solver)                                                                            \
  { "seconds", NULL, SB_THREE_DIGITS, SB_IN_BRACKETS, solver }
#define STRATEGY(solver, name) ITERATIONS_OF(solver, name), TIME_OF(solver)
#define MEANS_OF(solver, tolerance)                                                                \
  {"inner_mean_a", NULL, SB_MEAN, SB_AFTER_SLASH, solver, tolerance}, {                            \
    "inner_mean_q", NULL, SB_MEAN, SB_AFTER_SLASH, solver, tolerance                               \
  }
#define DIAGONAL_STRATEGIES                                                                        \
  STRATEGY("ideal-diag", "Ideal(A), Diag(Q)"), STRATEGY("pcg-diag", "PCG(A), Diag(Q)"),            \
      STRATEGY("diag", "Diag(A, Q)")
#define IC0_AT(tolerance, name)                                                                    \
  {"iterations", "iter", SB_GENERAL, SB_OWN_CELL, "ic0-pcg", tolerance, name},                     \
      MEANS_OF("ic0-pcg", tolerance), {                                                            \
    "seconds", "time (s)", SB_THREE_DIGITS, SB_OWN_CELL, "ic0-pcg", tolerance, name                \
  }
#define SECONDS(solver, tolerance, name)                                                           \
  { "seconds", name, SB_THREE_DIGITS, SB_OWN_CELL, solver, tolerance }
#define LIMIT(field, title)                                                                        \
  { field, title, SB_FOUR_PLACES }

static const paper_column inf_sup[] = {{"cpen", "C_{pen}"},
                                       {"beta0", "β₀", SB_FOUR_PLACES},
                                       {"order_beta0", "order", SB_FOUR_PLACES},
                                       {0}};

static const paper_column errors[] = {MESH,
                                      {"error_velocity_h1", "|u − u_{h}|_{H¹}", SB_SCIENTIFIC},
                                      {"order_velocity_h1", "order", SB_TWO_PLACES},
                                      {"error_velocity_l2", "‖u − u_{h}‖_{L²}", SB_SCIENTIFIC},
                                      {"order_velocity_l2", "order", SB_TWO_PLACES},
                                      {"error_pressure_l2", "‖p − p_{h}‖_{L²}", SB_SCIENTIFIC},
                                      {"order_pressure_l2", "order", SB_TWO_PLACES},
                                      {0}};

static const paper_column strategies[] = {
    MESH, STRATEGY("ideal", "Ideal(A, Q)"), STRATEGY("pcg", "PCG(A, Q)"), DIAGONAL_STRATEGIES, {0}};

static const paper_column strategies_with_means[] = {MESH,
                                                     STRATEGY("ideal", "Ideal(A, Q)"),
                                                     ITERATIONS_OF("pcg", "PCG(A, Q)"),
                                                     MEANS_OF("pcg", 0),
                                                     TIME_OF("pcg"),
                                                     DIAGONAL_STRATEGIES,
                                                     {0}};

static const paper_column sizes[] = {MESH,
                                     {"n", "size(𝒜)"},
                                     {"nnz", "nnz(𝒜)"},
                                     {"n_u", "size(A) = n_{u}"},
                                     {"nnz_a", "nnz(A)"},
                                     {"n_p", "size(Q) = n_{p}"},
                                     {"nnz_q", "nnz(Q)"},
                                     {0}};

static const paper_column limits[] = {
    {"solver", "Preconditioner", SB_WORDS}, LIMIT("eig_neg_min", "λ⁻_{min}"),
    LIMIT("eig_neg_max", "λ⁻_{max}"),       LIMIT("eig_pos_min", "λ^{+}_{min}"),
    LIMIT("eig_pos_max", "λ^{+}_{max}"),    {0}};

static const paper_column gmres[] = {DEGREE,
                                     MESH,
                                     {"nnz_l", "nnz(L)", .solver = "gmres-ilut"},
                                     {"nnz_u", "nnz(U)", .solver = "gmres-ilut"},
                                     {"restart_cycles", "iter (outer)", .solver = "gmres-ilut"},
                                     {"iterations", "iter (inner)", .solver = "gmres-ilut"},
                                     SECONDS("gmres-ilut", 0, "time (s)"),
                                     {0}};

static const paper_column direct[] = {DEGREE, MESH, SECONDS("umfpack", 0, "time (s)"), {0}};

static const paper_column incomplete[] = {
    MESH,
    {"setup_seconds", "R+F (s)", SB_THREE_DIGITS, .solver = "ic0-pcg"},
    {"nnz_ic_a", "nnz(IC(A))", .solver = "ic0-pcg"},
    {"nnz_ic_q", "nnz(IC(Q))", .solver = "ic0-pcg"},
    IC0_AT(1e-3, "tol = 10^{−3}"),
    IC0_AT(1e-6, "tol = 10^{−6}"),
    {0}};

static const paper_column constants[] = {DEGREE,
                                         LIMIT("beta0_squared", "β₀²"),
                                         LIMIT("cb_squared", "C_{b}²"),
                                         LIMIT("gamma_q_min", "γ_{Q}"),
                                         LIMIT("gamma_q_max", "Γ_{Q}"),
                                         {0}};

static const paper_column relaxed[] = {DEGREE, MESH, IC0_AT(1e-2, "tol = 10^{−2}"), {0}};

static const paper_column finest[] = {DEGREE,
                                      MESH,
                                      {"iterations", "Ideal(A, Q): iter (s)", .solver = "ideal"},
                                      TIME_OF("ideal"),
                                      {0}};

static const paper_column coarse_direct[] = {DEGREE,
                                             MESH,
                                             SECONDS("umfpack", 0, "UMFPACK (s)"),
                                             SECONDS("gmres-ilut", 0, "GMRES with ILUT (s)"),
                                             {0}};

static const paper_column matrix_free[] = {
    DEGREE, MESH, STRATEGY("ideal", "ideal"), STRATEGY("fd", "fd"), STRATEGY("stream", "stream"),
    {0}};

#define TO_64 8, 16, 32, 64
#define TO_128 TO_64, 128
#define TO_256 TO_128, 256
#define INF_SUP(k)                                                                                 \
  "The inf-sup constant against the penalty: unit square, k′ = " #k ", h = 1/16, ν = 1.",          \
      "cavity", inf_sup, {k}, {16}, {4, 8, 16, 32, 64, 128, 256, 1024}, .transposed = true
#define ERRORS(problem, k)                                                                         \
  "Errors and their orders: " problem ", k′ = " #k ".", problem, errors, {k}, {TO_64},             \
      .transposed = true
#define STRATEGIES(problem, k)                                                                     \
  "MINRES iterations, and seconds of set-up and solve: " problem ", k′ = " #k ".", problem,        \
      strategies, {k}, {                                                                           \
    TO_128                                                                                         \
  }
#define SIZES(k)                                                                                   \
  "Orders and stored entries of the matrices, k′ = " #k ".", "cavity", sizes, {k}, {               \
    TO_128                                                                                         \
  }
#define CAVITY(k)                                                                                  \
  "MINRES iterations (for PCG(A, Q) also the mean inner iterations on A and Q), and seconds: "     \
  "cavity, k′ = " #k ".",                                                                          \
      "cavity", strategies_with_means, {k}, {                                                      \
    TO_128                                                                                         \
  }
#define LIMITS(k)                                                                                  \
  "Limiting eigenvalues of M⁻¹𝒜: cavity, k′ = " #k ", h = 1/32.", "cavity", limits, {k}, {32},     \
      .solvers = {"none", "ideal", "ideal-diag", "diag"}
#define INCOMPLETE(k)                                                                              \
  "IC(0)-PCG(A, Q) on the cavity, k′ = " #k                                                        \
  ": reordering and factorization (R+F), MINRES iterations with the mean inner ones on A and Q, "  \
  "and total time.",                                                                               \
      "cavity", incomplete, {k}, {                                                                 \
    TO_256                                                                                         \
  }

static const paper_table tables[] = {
    {"table-01", 1, "1", INF_SUP(2)},
    {"table-02", 2, "2", INF_SUP(3)},
    {"table-03", 3, "3", ERRORS("square", 2)},
    {"table-04", 4, "4", ERRORS("square", 3)},
    {"table-05", 5, "5", STRATEGIES("square", 2)},
    {"table-06", 6, "6", STRATEGIES("square", 3)},
    {"table-07", 7, "7", ERRORS("annulus", 2)},
    {"table-08", 8, "8", ERRORS("annulus", 3)},
    {"table-09", 9, "9", STRATEGIES("annulus", 2)},
    {"table-10", 10, "10", STRATEGIES("annulus", 3)},
    {"table-11", 11, "11", SIZES(2)},
    {"table-12", 12, "12", SIZES(3)},
    {"table-13", 13, "13", CAVITY(2)},
    {"table-14", 14, "14", LIMITS(2)},
    {"table-15", 15, "15", CAVITY(3)},
    {"table-16", 16, "16", LIMITS(3)},
    {"table-17",
     17,
     "17",
     "GMRES(50) with COLAMD and ILUT(10^{−6}) on the cavity.",
     "cavity",
     gmres,
     {2, 3},
     {64, 128}},
    {"table-18", 18, "18", "UMFPACK on the cavity.", "cavity", direct, {2, 3}, {64, 128, 256}},
    {"table-19", 19, "19", INCOMPLETE(2)},
    {"table-20", 20, "20", INCOMPLETE(3)},
    {"text-constants",
     0,
     "text",
     "The constants that the paper quotes, with γ_{Q} and Γ_{Q} of Diag(Q): cavity, h = 1/32.",
     "cavity",
     constants,
     {2, 3},
     {32}},
    {"text-inner-tolerance",
     0,
     "text",
     "IC(0)-PCG(A, Q) on the cavity with the loosest inner tolerance.",
     "cavity",
     relaxed,
     {3},
     {256}},
    {"polar-2", 0, NULL, ERRORS("annulus-polar", 2)},
    {"polar-3", 0, NULL, ERRORS("annulus-polar", 3)},
    {"ideal-finest",
     0,
     NULL,
     "Ideal(A, Q) on the cavity's finest mesh, where the paper does not run it.",
     "cavity",
     finest,
     {2, 3},
     {256}},
    {"global-coarse",
     0,
     NULL,
     "The global strategies on the cavity's coarse meshes, where the paper does not run them.",
     "cavity",
     coarse_direct,
     {2, 3},
     {8, 16, 32}},
    {"new-cavity",
     0,
     NULL,
     "Iterations, and seconds of set-up and solve, on the cavity. The set-up of `fd` and `stream` "
     "includes their operators; that of `ideal` leaves out its assembly.",
     "cavity",
     matrix_free,
     {2, 3},
     {TO_256}},
    {"new-annulus", 0, NULL, "The same on the annulus.", "annulus", matrix_free, {2, 3}, {TO_128}},
};

const paper_table *paper_table_at(int position) {
  return position < SB_COUNT(tables) ? &tables[position] : NULL;
}
