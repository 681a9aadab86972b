/* A team of threads that take turns, in place of the ranks of MPI. */
#ifndef SB_TESTS_TEAM_H
#define SB_TESTS_TEAM_H

#include "core/linalg/team.h"

typedef void team_work(const sb_team *team, void *context);

void run_as_team(int parts, team_work *work, void *context);

#endif
