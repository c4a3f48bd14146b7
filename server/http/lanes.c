#include "server/http/lanes.h"

enum {
    STACK_SIZE = 1 << 20
};

static void run_errands(void *context)
{
    struct lane *lane = context;
    struct lanes *lanes = lane->lanes;
    uv_mutex_lock(&lanes->lock);
    while (!lanes->stopping) {
        struct errand *errand = lane->first;
        if (!errand) {
            uv_cond_wait(&lane->wake, &lanes->lock);
            continue;
        }
        lane->first = errand->next;
        lane->end = lane->first ? lane->end : &lane->first;
        uv_mutex_unlock(&lanes->lock);
        errand->run(errand);
        uv_mutex_lock(&lanes->lock);
        errand->next = lanes->finished;
        lanes->finished = errand;
        uv_async_send(lanes->done);
    }
    uv_mutex_unlock(&lanes->lock);
}

bool lanes_start(struct lanes *lanes, uv_async_t *done)
{
    static const int widths[LANE_COUNT] = {
        [LANE_QUICK] = 4, [LANE_CHANGE] = WIDEST_LANE, [LANE_UPLOAD] = 2, [LANE_DOWNLOAD] = 4};
    static const uv_thread_options_t options = {UV_THREAD_HAS_STACK_SIZE, STACK_SIZE};
    *lanes = (struct lanes){.done = done};
    uv_mutex_init(&lanes->lock);
    bool ok = true;
    for (int k = 0; k < LANE_COUNT; k++) {
        struct lane *lane = &lanes->lanes[k];
        lane->lanes = lanes;
        lane->end = &lane->first;
        uv_cond_init(&lane->wake);
        while (ok && lane->width < widths[k]) {
            ok = uv_thread_create_ex(&lane->threads[lane->width], &options, run_errands, lane) == 0;
            lane->width += ok;
        }
    }
    return ok;
}

void lanes_stop(struct lanes *lanes)
{
    uv_mutex_lock(&lanes->lock);
    lanes->stopping = true;
    for (int k = 0; k < LANE_COUNT; k++)
        uv_cond_broadcast(&lanes->lanes[k].wake);
    uv_mutex_unlock(&lanes->lock);
    for (struct lane *lane = lanes->lanes; lane < lanes->lanes + LANE_COUNT; lane++)
        for (int k = 0; k < lane->width; k++)
            uv_thread_join(&lane->threads[k]);
}

void lanes_send(struct lanes *lanes, enum lane_name name, struct errand *errand)
{
    struct lane *lane = &lanes->lanes[name];
    errand->next = NULL;
    uv_mutex_lock(&lanes->lock);
    *lane->end = errand;
    lane->end = &errand->next;
    uv_cond_signal(&lane->wake);
    uv_mutex_unlock(&lanes->lock);
}

struct errand *lanes_collect(struct lanes *lanes)
{
    uv_mutex_lock(&lanes->lock);
    struct errand *finished = lanes->finished;
    lanes->finished = NULL;
    uv_mutex_unlock(&lanes->lock);
    return finished;
}
