#include "spectra/observe.h"

#include "spectra/preconditioned.h"

enum { RESTART = 200 };

/* A form that MINRES can take gets MINRES, whose bound the spectrum gives. */
sb_status sb_observe(sb_arena *arena, const sb_system *system, const sb_recipe *recipe,
                     const sb_solver_options *options, sb_report *report) {
  const sb_recipe *form = sb_preconditioner_of(recipe);
  const bool by_minres = system->symmetric && sb_is_block_diagonal(form);
  const sb_target whole = sb_system_target(system, SB_WHOLE_SYSTEM);
  sb_part *part = NULL;
  double *solution = NULL;
  *report = (sb_report){.assembly_seconds = NAN, .setup_seconds = NAN};
  SB_ALLOC(arena, solution, system->saddle.rows);
  SB_TRY(sb_part_build(arena, NULL, by_minres ? form : recipe, &whole, &part));
  sb_method method = by_minres ? sb_minres : part->method;
  if (!method.cycle)
    SB_TRY(sb_gmres_create(arena, RESTART, &method));
  SB_TRY(sb_solve_prepared(arena, system, &method, part->own, options, solution, report));
  return sb_measure(arena, system->discretization, solution, &report->norms);
}
