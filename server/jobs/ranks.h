/* Jobs that run on MPI ranks. The daemon itself knows no MPI: it runs the operator's launcher. */
#ifndef SERVER_JOBS_RANKS_H
#define SERVER_JOBS_RANKS_H

#include "server/jobs/launcher.h"
#include "server/support/config.h"

/* Fails if the options ask for ranks that this daemon cannot start. */
bool ranks_check(const struct config *config, const struct saddle_options *options,
                 struct saddle_error *error);

/* Starts the ranks, and waits until they answer. If any of them dies later, or `patience` ends,
 * all are ended and every request fails with RANKS_LOST. */
struct engine *ranks_start(const struct config *config, int count, struct patience patience,
                           struct saddle_error *error);

#endif
