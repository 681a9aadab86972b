#include "core/solvers/vocabulary.h"

#include "core/krylov/pcg.h"

enum { ITERATION_LIMIT = 100000 };
enum { TOLERANCE, CAPPED };

static sb_status set_up(sb_arena *arena, sb_part *part) {
  const sb_recipe *recipe = part->recipe;
  const sb_index rows = part->target.product.rows;
  const bool capped = recipe->options[CAPPED] != 0;
  sb_pcg *cg = NULL;
  SB_ALLOC(arena, cg, 1);
  *cg = (sb_pcg){.matrix = part->target.product,
                 .tolerance = recipe->options[TOLERANCE],
                 .max_iterations = capped ? (int)ceil(sqrt(rows)) : ITERATION_LIMIT,
                 .flexible = (recipe->arguments[0]->traits & SB_NONLINEAR) != 0};
  SB_TRY(sb_part_inside(arena, part, 0, &part->target, &cg->preconditioner));
  if (capped)
    SB_ALLOC(arena, cg->best, rows);
  part->own = sb_pcg_operator(cg);
  part->steps = &cg->total_iterations;
  return sb_pcg_prepare(arena, cg);
}

const sb_part_type sb_part_cg = {
    .name = "cg",
    .summary = "an inner conjugate gradient solve, from zero",
    .role = SB_BLOCK,
    .traits = SB_APPROXIMATE | SB_NONLINEAR | SB_NEEDS_SYMMETRY,
    .arguments = {{"BLOCK", SB_BLOCK, SB_UNSYMMETRIC}},
    .options = {[TOLERANCE] = {"tol", "the relative residual at which it stops", NAN, 1e-15, 0.999},
                [CAPPED] = {"capped",
                            "1 stops after the root of the order in steps and returns the best "
                            "one, as the paper's runs did",
                            0, 0, 1, true}},
    .setup = set_up};
