/* saddle-mpi serve: rank 0 works for the daemon that launched it. */
#ifndef MPI_SERVE_H
#define MPI_SERVE_H

#include "client/mpi/world.h"

/* Returns the exit code. */
int serve_daemon(const struct world *world);

#endif
