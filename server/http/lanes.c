#include "server/http/lanes.h"

enum {
    STACK_SIZE = 1 << 20
};

static int running_for(const struct lane *lane, uint64_t sender)
{
    int count = 0;
    for (const struct errand *errand = lane->running; errand; errand = errand->next)
        count += errand->sender == sender;
    return count;
}

/* Takes the oldest errand of those whose senders have the fewest running. NULL if none may run. */
static struct errand *begin_next(struct lane *lane)
{
    struct errand **best = NULL;
    int fewest = lane->share;
    for (struct errand **link = &lane->first; *link && fewest > 0; link = &(*link)->next) {
        int count = (*link)->is_abandoned && *(*link)->is_abandoned
                        ? 0
                        : running_for(lane, (*link)->sender);
        best = count < fewest ? link : best;
        fewest = count < fewest ? count : fewest;
    }
    if (!best)
        return NULL;
    struct errand *errand = *best;
    *best = errand->next;
    lane->end = errand->next ? lane->end : best;
    errand->next = lane->running;
    return lane->running = errand;
}

static void finish(struct lane *lane, struct errand *errand)
{
    struct errand **link = &lane->running;
    while (*link != errand)
        link = &(*link)->next;
    *link = errand->next;
    lane->errands--;
    errand->next = lane->lanes->finished;
    lane->lanes->finished = errand;
    uv_async_send(lane->lanes->done);
}

static void run_errands(void *context)
{
    struct lane *lane = context;
    struct lanes *lanes = lane->lanes;
    uv_mutex_lock(&lanes->lock);
    while (!lanes->stopping) {
        struct errand *errand = begin_next(lane);
        if (!errand) {
            uv_cond_wait(&lane->wake, &lanes->lock);
            continue;
        }
        if (lane->first)
            uv_cond_signal(&lane->wake);
        uv_mutex_unlock(&lanes->lock);
        errand->run(errand);
        uv_mutex_lock(&lanes->lock);
        finish(lane, errand);
    }
    uv_mutex_unlock(&lanes->lock);
}

bool lanes_start(struct lanes *lanes, uv_async_t *done)
{
    static const struct {
        int width, share;
    } sizes[LANE_COUNT] = {[LANE_QUICK] = {8, 4},
                           [LANE_CHANGE] = {WIDEST_LANE, WIDEST_LANE / 2},
                           [LANE_LOAD] = {16, 2},
                           [LANE_COMPUTE] = {16, 2}};
    static const uv_thread_options_t options = {UV_THREAD_HAS_STACK_SIZE, STACK_SIZE};
    *lanes = (struct lanes){.done = done};
    uv_mutex_init(&lanes->lock);
    bool ok = true;
    for (int k = 0; k < LANE_COUNT; k++) {
        struct lane *lane = &lanes->lanes[k];
        lane->lanes = lanes;
        lane->end = &lane->first;
        lane->share = sizes[k].share;
        uv_cond_init(&lane->wake);
        while (ok && lane->width < sizes[k].width) {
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
    lane->errands++;
    uv_cond_signal(&lane->wake);
    uv_mutex_unlock(&lanes->lock);
}

void lanes_wake(struct lanes *lanes)
{
    uv_mutex_lock(&lanes->lock);
    for (int k = 0; k < LANE_COUNT; k++)
        if (lanes->lanes[k].first)
            uv_cond_signal(&lanes->lanes[k].wake);
    uv_mutex_unlock(&lanes->lock);
}

int lanes_count_heavy(struct lanes *lanes)
{
    int count = 0;
    uv_mutex_lock(&lanes->lock);
    for (enum lane_name name = 0; name < LANE_COUNT; name++)
        count += is_heavy(name) ? lanes->lanes[name].errands : 0;
    uv_mutex_unlock(&lanes->lock);
    return count;
}

struct errand *lanes_collect(struct lanes *lanes)
{
    uv_mutex_lock(&lanes->lock);
    struct errand *finished = lanes->finished;
    lanes->finished = NULL;
    uv_mutex_unlock(&lanes->lock);
    return finished;
}
