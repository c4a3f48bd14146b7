#ifndef CLI_WATCH_H
#define CLI_WATCH_H

#include "client/cli/display.h"
#include "client/cli/remote.h"

#define PRIORITY_FLAG {"priority", "COUNT", "higher runs first, and preempts lower (0)", 0}
#define LABEL_FLAG {"label", "TEXT", "by which the job can be listed; it repeats", 0}
#define WAIT_FLAG {"wait", NULL, "watch the job, and print its result", 0}

/* Shows the job's progress until it stops running. NULL if it is interrupted, or a call is refused.
 */
const Saddle__Job *follow_job(struct remote *remote, struct progress_table *table);
/* The same, and then reports its result. */
int watch_job(struct remote *remote);
/* After a call that has set a job going: watches it under --wait, and otherwise prints its id. */
int announce_job(struct remote *remote, const Saddle__Job *job);

#endif
