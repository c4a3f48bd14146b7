/* MPI_COMM_WORLD as the library sees it. This is all of Saddle that knows MPI. */
#ifndef MPI_WORLD_H
#define MPI_WORLD_H

#include "saddle.h"

struct world {
    struct saddle_ranks ranks;
    int threads; /* this rank's share of its machine */
};

struct world world_begin(void);
/* Waits for every rank to call it. */
void world_end(void);
/* Ends every rank, whatever it is doing. */
_Noreturn void world_abort(int exit_code);

#endif
