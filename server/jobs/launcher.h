/* A child process, whose standard streams one thread uses as if they blocked. */
#ifndef SERVER_JOBS_LAUNCHER_H
#define SERVER_JOBS_LAUNCHER_H

#include "engine/link.h"

struct launcher;

/* Asked now and then while a stream waits, with the seconds that it has waited. */
struct patience {
    bool (*is_over)(void *context, double seconds);
    void *context;
};

/* `words` ends with NULL, and goes through no shell. */
struct launcher *launcher_start(char **words, struct patience patience, struct saddle_error *error);
/* Its streams fail with RANKS_LOST, and with what the process has written to its standard error. */
struct link launcher_link(struct launcher *launcher);
/* Gives the process a little time to end, unless a stream has failed, and then ends it. */
void launcher_free(struct launcher *launcher);

#endif
