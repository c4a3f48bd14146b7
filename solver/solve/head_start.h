/* Pivots keep only one thread busy. So while the simplex method takes its share, a second thread
 * orders the barrier's matrix, which the next turn is likely to need.
 *
 * That changes no choice and no bit. The barrier counts the work when its turn comes, and does it
 * again if that turn would have ended sooner. A checkpoint holds nothing of it. The thread stops
 * within a piece of work when the caller stops advancing. */
#ifndef SADDLE_SOLVE_HEAD_START_H
#define SADDLE_SOLVE_HEAD_START_H

#include "solve/reduced_model.h"
#include "solve/schedule.h"

#include <pthread.h>
#include <stdatomic.h>

/* Begins zeroed. */
struct head_start {
    int64_t bytes; /* that it has asked for; 0 if there is none */
    void *barrier; /* from the advance after that on */
    double most_work;
    enum saddle_event event; /* of the thread's last piece */
    pthread_t thread;
    bool has_thread;
    atomic_bool may_work;
};

/* These two go around each advance. The first returns how many threads it has taken. */
int head_start_resume(struct head_start *start, const struct schedule *schedule,
                      struct phase_context *context, const struct reduced_model *reduced);
void head_start_pause(struct head_start *start);

/* Hands over the barrier's state, or NULL if there is none. */
void *head_start_take(struct head_start *start);
void head_start_free(struct head_start *start);

#endif
