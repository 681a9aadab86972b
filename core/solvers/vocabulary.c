#include "core/solvers/vocabulary.h"

#include <strings.h>

static const sb_part_type *const parts[] = {
    &sb_part_minres,     &sb_part_gmres,     &sb_part_refine, &sb_part_stream, &sb_part_diagonal,
    &sb_part_triangular, &sb_part_augmented, &sb_part_lu,     &sb_part_ilut,   &sb_part_cholesky,
    &sb_part_jacobi,     &sb_part_identity,  &sb_part_ic0,    &sb_part_fd,     &sb_part_mg,
    &sb_part_cg,         &sb_part_bfbt};

/* A program's own part may be older than one of these, so it keeps the name and hides ours. */
static const sb_part_type *const later_parts[] = {&sb_part_commutator, &sb_part_block_lu,
                                                  &sb_part_ilu0};

static const sb_solver_name names[] = {
    {"ideal", "minres(diagonal(cholesky, cholesky))", "the paper's Ideal(A, Q)"},
    {"pcg", "minres(diagonal(cg(jacobi), cg(jacobi)))", "its PCG(A, Q)"},
    {"ideal-diag", "minres(diagonal(cholesky, jacobi))", "its Ideal(A), Diag(Q)"},
    {"pcg-diag", "minres(diagonal(cg(jacobi), jacobi))", "its PCG(A), Diag(Q)"},
    {"diag", "minres(diagonal(jacobi, jacobi))", "its Diag(A, Q)"},
    {"ic0-pcg", "minres(diagonal(cg(ic0), cg(ic0)))", "its IC(0)-PCG(A, Q)"},
    {"gmres-ilut", "gmres(ilut)", "its P-GMRES(50)"},
    {"umfpack", "refine(lu)", "its direct solver"},
    {"fd", "minres(diagonal(fd, fd))", "fast on a box, with no global matrix"},
    {"stream", "stream", "the fastest; it takes fd, cholesky or mg as its block"},
    {"mg", "gmres(triangular(mg, fd), restart=200)", "multigrid, for any problem in 2D and 3D",
     "gmres(triangular(mg, commutator(mg)), restart=200)"},
    {"none", "minres(diagonal(identity, identity))", "no preconditioner"}};

const sb_part_type *sb_part_type_at(int position) {
  if (position < SB_COUNT(parts))
    return parts[position];
  const int later = position - SB_COUNT(parts);
  return later < SB_COUNT(later_parts) ? later_parts[later] : NULL;
}

const sb_solver_name *sb_solver_name_at(int position) {
  return position < SB_COUNT(names) ? &names[position] : NULL;
}

bool sb_is_reserved(const char *word) {
  for (int i = 0; i < SB_COUNT(parts); i++)
    if (strcasecmp(word, parts[i]->name) == 0)
      return true;
  for (int i = 0; i < SB_COUNT(names); i++)
    if (strcasecmp(word, names[i].name) == 0)
      return true;
  return false;
}
