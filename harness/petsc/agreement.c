#include "harness/petsc/agreement.h"

#include "core/base/resources.h"

#include <limits.h>
#include <unistd.h>

static const double patience_seconds = 4;
static const double stagger_seconds = 0.5; /* so that the lowest rank is the one to report */
enum { POLL_MICROSECONDS = 1000, LONGEST_STAGGER = 40 };

static MPI_Comm channel;
static bool failure_is_shared; /* the failure now on its way up came out of agree() */

int own_rank(void) {
  int rank = 0;
  (void)MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  return rank;
}

int rank_count(void) {
  int count = 1;
  (void)MPI_Comm_size(PETSC_COMM_WORLD, &count);
  return count;
}

static PetscErrorCode note_error(MPI_Comm comm, int line, const char *function, const char *file,
                                 PetscErrorCode code, PetscErrorType type, const char *message,
                                 void *context) {
  (void)comm;
  (void)line;
  (void)file;
  (void)context;
  if (type == PETSC_ERROR_INITIAL)
    sb_set_error("PETSc, in %s: %s", function, message);
  return code;
}

sb_status petsc_status(PetscErrorCode code) {
  if (code == 0)
    return SB_OK;
  return code == PETSC_ERR_MEM                                          ? SB_NO_MEMORY
         : code == PETSC_ERR_ARG_UNKNOWN_TYPE || code == PETSC_ERR_USER ? SB_BAD_INPUT
                                                                        : SB_LIBRARY_ERROR;
}

sb_status agreement_start(void) {
  PETSC_TRY(PetscPushErrorHandler(note_error, NULL));
  return MPI_Comm_dup(PETSC_COMM_WORLD, &channel) == MPI_SUCCESS
             ? SB_OK
             : SB_FAIL(SB_LIBRARY_ERROR, "MPI could not start");
}

/* MPI's own errors end the program, by its default handler. */
sb_status agree(sb_status own) {
  const int rank = own_rank();
  const int mine = own == SB_OK ? INT_MAX : rank;
  const double deadline =
      sb_seconds() + patience_seconds + stagger_seconds * SB_MIN(rank, LONGEST_STAGGER);
  int lowest = INT_MAX;
  MPI_Request request = MPI_REQUEST_NULL;
  (void)MPI_Iallreduce(&mine, &lowest, 1, MPI_INT, MPI_MIN, channel, &request);
  for (int done = own == SB_OK; !done; (void)usleep(POLL_MICROSECONDS)) {
    (void)MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    if (!done && sb_seconds() > deadline) {
      say("stokesbench: rank %d: %s", rank, sb_error_message());
      (void)MPI_Abort(PETSC_COMM_WORLD, 1);
    }
  }
  (void)MPI_Wait(&request, MPI_STATUS_IGNORE);
  failure_is_shared = lowest != INT_MAX;
  if (!failure_is_shared)
    return SB_OK;
  struct {
    sb_status status;
    char message[SB_MESSAGE_SIZE];
  } failure = {own};
  snprintf(failure.message, sizeof failure.message, "%s", sb_error_message());
  (void)MPI_Bcast(&failure, sizeof failure, MPI_BYTE, lowest, channel);
  return lowest == 0 ? SB_FAIL(failure.status, "%s", failure.message)
                     : SB_FAIL(failure.status, "rank %d: %s", lowest, failure.message);
}

sb_status conclude(sb_status own) {
  const sb_status status = failure_is_shared ? own : agree(own);
  failure_is_shared = false;
  return status;
}

static void destroy(void *object) {
  (void)PetscObjectDestroy(object);
}

sb_status own_object(sb_arena *arena, void *object) {
  return sb_arena_defer(arena, destroy, object);
}
