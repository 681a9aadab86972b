/* The outer iterations of core/krylov, as parts. */
#include "core/solvers/vocabulary.h"

enum { LONGEST_RESTART = 2000 };

static sb_status set_up_minres(sb_arena *arena, sb_part *part) {
  part->method = sb_minres;
  return sb_part_inside(arena, part, 0, &part->target, &part->own);
}

static sb_status set_up_gmres(sb_arena *arena, sb_part *part) {
  SB_TRY(sb_gmres_create(arena, (int)part->recipe->options[0], &part->method));
  return sb_part_inside(arena, part, 0, &part->target, &part->own);
}

static sb_status set_up_refinement(sb_arena *arena, sb_part *part) {
  part->method = sb_refinement;
  return sb_part_inside(arena, part, 0, &part->target, &part->own);
}

const sb_part_type sb_part_minres = {
    .name = "minres",
    .summary = "MINRES; its form must be symmetric and positive definite",
    .role = SB_SOLVER,
    .traits = SB_NEEDS_SYMMETRY,
    .arguments = {{"FORM", SB_WHOLE_PRECONDITIONER, SB_UNSYMMETRIC}},
    .setup = set_up_minres};

const sb_part_type sb_part_gmres = {
    .name = "gmres",
    .summary = "flexible GMRES, preconditioned on the right",
    .role = SB_SOLVER,
    .arguments = {{"FORM", SB_WHOLE_PRECONDITIONER}},
    .options = {{"restart", "steps between restarts", 50, 1, LONGEST_RESTART, true}},
    .setup = set_up_gmres};

const sb_part_type sb_part_refine = {
    .name = "refine",
    .summary = "iterative refinement round an exact form",
    .role = SB_SOLVER,
    .arguments = {{"FORM", SB_WHOLE_PRECONDITIONER, SB_APPROXIMATE}},
    .setup = set_up_refinement};
