#include "core/solvers/part_reports.h"

static bool is_on_pressure(sb_target_kind kind) {
  return kind == SB_MASS_MATRIX || kind == SB_POISSON_MATRIX;
}

static void add_fill(const sb_part *part, sb_fill *fill) {
  if (part->target.kind == SB_WHOLE_SYSTEM) {
    fill->l += part->lower_entries;
    fill->u += part->upper_entries;
  } else if (is_on_pressure(part->target.kind))
    fill->ic_q += part->lower_entries;
  else
    fill->ic_a += part->lower_entries;
}

static void add_part(const sb_part *part, int depth, sb_part_report *sum) {
  sum->name = part->recipe->type->name;
  sum->target = part->target.kind;
  sum->depth = depth;
  sum->calls += part->calls;
  sum->steps = part->steps ? sum->steps + *part->steps : -1;
  sum->setup_seconds += part->setup_seconds;
  sum->apply_seconds += part->apply_seconds;
}

/* Counts the parts, and adds them if there is room yet. */
// NOLINTNEXTLINE(misc-no-recursion): SB_MAX_NESTING bounds the depth
static void list_parts(const sb_part *part, int depth, int *count, sb_report *report) {
  if (report->parts && *count < report->part_count) {
    add_part(part, depth, &report->parts[*count]);
    add_fill(part, &report->fill);
  }
  ++*count;
  for (const sb_part *inside = part->first_inside; inside; inside = inside->next)
    list_parts(inside, depth + 1, count, report);
}

sb_status sb_add_part_reports(sb_arena *arena, const sb_part *solver, sb_report *report) {
  int count = 0;
  if (!report->parts) {
    list_parts(solver, 0, &count, report);
    SB_ALLOC(arena, report->parts, count);
    report->part_count = count;
  }
  count = 0;
  report->fill = (sb_fill){0};
  list_parts(solver, 0, &count, report);
  return SB_OK;
}

/* The outermost inner iteration on a block gives its mean. */
void sb_finish_part_reports(sb_report *report) {
  report->inner_mean_a = report->inner_mean_q = NAN;
  if (!report->parts)
    return;
  for (const sb_part_report *p = report->parts + 1; p < report->parts + report->part_count; p++) {
    double *mean = is_on_pressure(p->target) ? &report->inner_mean_q : &report->inner_mean_a;
    if (p->steps >= 0 && isnan(*mean) && report->iterations > 0)
      *mean = (double)p->steps / report->iterations;
  }
  report->parts->calls = SB_MAX(report->nonlinear_iterations, 1);
  report->parts->steps = report->iterations;
  report->parts->apply_seconds = report->solve_seconds;
}
