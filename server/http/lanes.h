/* Threads for work that must stay off the event loop. Each kind of work has a lane of its own, so
 * that a long upload never holds up a status poll. One sender gets only a part of each lane, so
 * that none holds up another. */
#ifndef SERVER_HTTP_LANES_H
#define SERVER_HTTP_LANES_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <uv.h>

enum lane_name {
    LANE_QUICK,  /* short reads */
    LANE_CHANGE, /* waits for a commit; wide, so that many share one */
    /* The heavy ones: */
    LANE_LOAD,    /* reads or writes a large model */
    LANE_COMPUTE, /* goes over a model many times */
    LANE_COUNT
};

static inline bool is_heavy(enum lane_name lane)
{
    return lane >= LANE_LOAD;
}

struct errand {
    void (*run)(struct errand *errand);
    uint64_t sender;
    const atomic_bool *is_abandoned; /* it then ends at once, and so needs no share; may be NULL */
    struct errand *next;
};

enum {
    WIDEST_LANE = 32
};

struct lanes {
    uv_async_t *done; /* sent when an errand has been run */
    uv_mutex_t lock;
    struct errand *finished;
    bool stopping;
    struct lane {
        struct lanes *lanes;
        uv_cond_t wake;
        struct errand *first, **end, *running;
        uv_thread_t threads[WIDEST_LANE];
        int width, share; /* its threads, and how many of them one sender may have */
        int errands;      /* that wait or run */
    } lanes[LANE_COUNT];
};

/* Stop the lanes whether or not this succeeds. */
bool lanes_start(struct lanes *lanes, uv_async_t *done);
void lanes_stop(struct lanes *lanes);

void lanes_send(struct lanes *lanes, enum lane_name name, struct errand *errand);
/* Call when an errand has been abandoned. */
void lanes_wake(struct lanes *lanes);
/* How many wait or run on the heavy lanes. */
int lanes_count_heavy(struct lanes *lanes);
/* The errands that have been run since the last call, as a list. */
struct errand *lanes_collect(struct lanes *lanes);

#endif
