/* The patches are tried one by one, each with a lower bound of its interfaces' terms. Where that
 * settles nothing, the whole of A is factored. */
#include "core/coercivity/coercivity.h"

#include "core/assembly/assemble.h"
#include "core/assembly/sizes.h"
#include "core/coercivity/regions.h"
#include "core/discretization/ordering.h"
#include "core/discretization/share.h"
#include "core/linalg/cholesky.h"

#include <stdio.h>

/* Up to this many entries, a search factors the whole of A again and again. */
enum { SEARCHED_ENTRIES = 2000000 };

static sb_status factor(sb_arena *arena, const sb_discretization *discretization) {
  const sb_weak_form form = sb_symmetric_terms(&discretization->momentum);
  sb_csr a;
  sb_operator inverse;
  sb_index *order = NULL;
  SB_TRY(sb_assembly_fits(discretization));
  SB_TRY(sb_assemble_matrix(arena, discretization, &form, &a));
  SB_TRY(sb_elimination_order(arena, discretization, SB_VELOCITY_BLOCK, &order));
  return sb_cholesky_operator(arena, &a, order, &inverse);
}

/* An outline is discretized for the purpose. */
static sb_status test_whole(void *context, double cpen) {
  const sb_discretization *given = context;
  sb_discretization whole = *given;
  const double own = whole.settings.cpen;
  sb_arena scratch = {0};
  sb_status status =
      whole.n_p == 0 ? sb_discretize_spaces(&scratch, &given->settings, &whole) : SB_OK;
  if (status == SB_OK) {
    sb_set_penalty(&whole, cpen);
    status = factor(&scratch, &whole);
    sb_set_penalty(&whole, own);
  }
  sb_arena_free(&scratch);
  return status;
}

static sb_status factor_together(sb_arena *arena, const sb_discretization *d) {
  const sb_weak_form form = sb_symmetric_terms(&d->momentum);
  const int64_t *numbers = d->share->numbers[SB_VELOCITIES];
  sb_matrix_term term = {.size = sb_total_count(d->share->partition, SB_VELOCITIES),
                         .rows = numbers + d->share->own_velocities.begin,
                         .columns = numbers};
  SB_TRY(sb_assemble_matrix(arena, d, &form, &term.matrix));
  return d->team->test_definite(&term);
}

static sb_status test_shares(const sb_discretization *share) {
  sb_arena scratch = {0};
  const sb_status status = factor_together(&scratch, share);
  sb_arena_free(&scratch);
  return status;
}

/* The processes of a team repeat each other's tests, but need not round alike. */
static sb_status agree_on_verdict(sb_status status, sb_penalty_trial *trial) {
  if (!trial->team || (status != SB_OK && status != SB_NOT_COERCIVE))
    return status;
  double worst[] = {status != SB_OK, trial->unsettled, trial->cpen, trial->refuted};
  SB_TRY(sb_reduce(trial->team, SB_LARGEST, SB_COUNT(worst), worst));
  trial->unsettled = worst[1] > 0;
  trial->cpen = worst[2];
  trial->refuted = worst[3];
  return status == SB_OK && worst[0] > 0 ? SB_FAIL(SB_NOT_COERCIVE, "A is not positive definite")
                                         : status;
}

static sb_status try_patches(const sb_discretization *discretization, sb_penalty_trial *trial) {
  const sb_weak_form form = sb_symmetric_terms(&discretization->momentum);
  for (int p = 0; p < discretization->patch_count; p++) {
    sb_arena scratch = {0};
    const sb_status status = sb_try_patch(&scratch, &discretization->patches[p], &form, trial);
    sb_arena_free(&scratch);
    SB_TRY(agree_on_verdict(status, trial));
  }
  return SB_OK;
}

/* A penalty that suffices, from the discretization's own upwards. */
static sb_status search(const sb_discretization *discretization, sb_penalty_trial *trial) {
  sb_discretization whole = *discretization;
  *trial = (sb_penalty_trial){.cpen = whole.settings.cpen, .searching = true, .team = whole.team};
  SB_TRY(try_patches(&whole, trial));
  if (trial->cpen == whole.settings.cpen || sb_domain_of(&whole)->interface_count == 0 ||
      sb_assembly_sizes(&whole).nnz_a > SEARCHED_ENTRIES)
    return SB_OK;
  trial->cpen = fmax(whole.settings.cpen, trial->refuted);
  const sb_status status = test_whole(&whole, trial->cpen);
  return status == SB_NOT_DEFINITE
             ? sb_raise_penalty(test_whole, &whole, &trial->cpen, &trial->refuted)
             : status;
}

static sb_status explain(const sb_discretization *discretization) {
  const double cpen = discretization->settings.cpen;
  char critical[SB_MESSAGE_SIZE / 8] = "was not found";
  sb_penalty_trial trial;
  if (search(discretization, &trial) == SB_OK) {
    const double low = fmax(trial.refuted, cpen);
    if (trial.cpen < 1.005 * low)
      (void)snprintf(critical, sizeof critical, "is about %.3g", trial.cpen);
    else
      (void)snprintf(critical, sizeof critical, "lies between %.3g and %.3g", low, trial.cpen);
  }
  return SB_FAIL(SB_NOT_COERCIVE,
                 "the penalty C_pen = %g is too small for coercivity: A is not positive definite. "
                 "The critical penalty of this mesh %s; --cpen auto chooses a safe one",
                 cpen, critical);
}

sb_status sb_check_coercivity(const sb_discretization *discretization) {
  sb_discretization whole = *sb_outline_of(discretization);
  sb_penalty_trial trial = {.cpen = whole.settings.cpen, .team = whole.team};
  sb_status status = try_patches(&whole, &trial);
  if (status == SB_OK && trial.unsettled)
    status = discretization->share ? test_shares(discretization) : test_whole(&whole, trial.cpen);
  if (status == SB_NOT_COERCIVE || status == SB_NOT_DEFINITE)
    return explain(&whole);
  return status == SB_OK ? SB_OK
                         : SB_FAIL(status, "cannot confirm that C_pen = %g is coercive: %s",
                                   trial.cpen, sb_error_message());
}

sb_status sb_automatic_penalty(sb_arena *arena, const sb_settings *settings, const sb_team *team,
                               double *cpen) {
  sb_settings half = *settings;
  sb_discretization discretization;
  sb_arena *scratch = NULL;
  sb_penalty_trial trial;
  half.cpen = sb_default_cpen(settings->degree) / 2;
  SB_TRY(sb_arena_child(arena, &scratch));
  SB_TRY(team ? sb_outline_create(scratch, &half, team, &discretization)
              : sb_discretize_spaces(scratch, &half, &discretization));
  SB_TRY(search(&discretization, &trial));
  /* Four digits, so that the record's number can be typed again. */
  const double twice = 2 * trial.cpen;
  const double unit = pow(10, 3 - floor(log10(twice)));
  *cpen = fmin(ceil(twice * unit) / unit, SB_MAX_CPEN);
  sb_arena_free(scratch);
  return SB_OK;
}
