#include "core/base/parallel.h"

#include "core/base/loops.h"

#include <omp.h>
#include <stdio.h>

typedef struct {
  int number;
  sb_status status;
  char message[SB_MESSAGE_SIZE];
} failure;

/* A thread takes its items in ascending order. */
static void note_failure(int number, sb_status status, failure *first) {
  if (first->status != SB_OK)
    return;
  first->number = number;
  first->status = status;
  (void)snprintf(first->message, sizeof first->message, "%s", sb_error_message());
}

static sb_status first_failure(const failure *failures, int threads) {
  const failure *first = NULL;
  for (const failure *f = failures; f < failures + threads; f++)
    if (f->status != SB_OK && (!first || f->number < first->number))
      first = f;
  return first ? SB_FAIL(first->status, "%s", first->message) : SB_OK;
}

sb_status sb_for_each_in_parallel(sb_arena *arena, int count, sb_work_item *item, void *context) {
  const int threads = omp_get_max_threads();
  const bool shared = count > 1;
  failure *failures = NULL; /* of each thread */
  struct {
    sb_arena *arena;
  } *own = NULL;
  SB_ALLOC(arena, failures, threads);
  SB_ALLOC(arena, own, count);
  for (int number = 0; number < count; number++)
    SB_TRY(sb_arena_child(arena, &own[number].arena));
  SB_SHARE_BY(
      "omp parallel for schedule(monotonic : dynamic)", shared,
      for (int number = 0; number < count; number++) {
        const sb_status status = item(own[number].arena, context, number);
        if (status != SB_OK)
          note_failure(number, status, &failures[shared ? omp_get_thread_num() : 0]);
      });
  return first_failure(failures, threads);
}
