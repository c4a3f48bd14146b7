/* Threads for work that must stay off the event loop. Each kind of work has a lane of its own, so
 * that a long upload never holds up a status poll. */
#ifndef SERVER_HTTP_LANES_H
#define SERVER_HTTP_LANES_H

#include <stdbool.h>
#include <uv.h>

enum lane_name {
    LANE_QUICK,    /* short reads */
    LANE_CHANGE,   /* waits for a commit; wide, so that many share one */
    LANE_UPLOAD,   /* reads a large model */
    LANE_DOWNLOAD, /* writes a large reply */
    LANE_COUNT
};

struct errand {
    void (*run)(struct errand *errand);
    struct errand *next;
};

enum {
    WIDEST_LANE = 16
};

struct lanes {
    uv_async_t *done; /* sent when an errand has been run */
    uv_mutex_t lock;
    struct errand *finished;
    bool stopping;
    struct lane {
        struct lanes *lanes;
        uv_cond_t wake;
        struct errand *first, **end;
        uv_thread_t threads[WIDEST_LANE];
        int width;
    } lanes[LANE_COUNT];
};

/* Stop the lanes whether or not this succeeds. */
bool lanes_start(struct lanes *lanes, uv_async_t *done);
void lanes_stop(struct lanes *lanes);

void lanes_send(struct lanes *lanes, enum lane_name name, struct errand *errand);
/* The errands that have been run since the last call, as a list. */
struct errand *lanes_collect(struct lanes *lanes);

#endif
