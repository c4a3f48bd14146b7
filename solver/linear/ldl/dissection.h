/* METIS's nested dissection, in a child process.
 *
 * METIS draws on the C library's one random generator, and installs its own handlers of SIGTERM and
 * SIGABRT while it runs. In a process of its own it disturbs no other solve, gives the same order
 * every time, and can be waited for in pieces, or ended. */
#ifndef SADDLE_LINEAR_LDL_DISSECTION_H
#define SADDLE_LINEAR_LDL_DISSECTION_H

#include "linear/ldl/graph.h"

#include <sys/types.h>

/* Begins zeroed. */
struct dissection {
    pid_t child;
    int pipe;
    int32_t *order; /* shared with the child */
    size_t bytes;
};

enum dissection_progress {
    DISSECTION_WORKING,
    DISSECTION_DONE,
    DISSECTION_FAILED
};

/* False if the system allows no child. End it either way. */
bool dissection_begin(struct dissection *dissection, const struct graph *graph);
/* Waits for a fraction of a second at most. When it is done, `order` lists the nodes. */
enum dissection_progress dissection_wait(struct dissection *dissection);
void dissection_end(struct dissection *dissection);

#endif
