/* A solve as the daemon drives it: a few requests, each with bytes in or bytes out. So it makes no
 * difference whether the solver is in this process, or at the far end of a link. */
#ifndef ENGINE_ENGINE_H
#define ENGINE_ENGINE_H

#include "saddle.h"

/* In the order in which they are made. */
enum engine_request {
    ENGINE_OPTIONS, /* in: options_to_text */
    ENGINE_MODEL,   /* in: saddle_model_save */
    ENGINE_RESTORE, /* in: a checkpoint. After a failure, another may be tried. */
    ENGINE_START,   /* in: a Start message */
    ENGINE_COUNT,   /* in: a struct saddle_progress, to count on from */
    ENGINE_ADVANCE,
    ENGINE_SAVE /* out: a checkpoint */
};

enum {
    ACTIVITY_SIZE = 16,
    MOST_PHASES = 24
};

struct activity {
    char name[ACTIVITY_SIZE]; /* see saddle_solver_activity */
    int32_t phase_count;
    /* Do not read their reasons, which may lie in another process. */
    struct saddle_phase_summary phases[MOST_PHASES];
};

/* Where the solve stands after a request. */
struct engine_report {
    enum saddle_event event; /* of the last advance */
    enum saddle_standing standing;
    int64_t factor_memory; /* see saddle_solver_factor_memory */
    struct activity activity;
    struct saddle_progress progress;
    enum saddle_status status;
    char message[512]; /* the result's, once it is done */
};

struct engine {
    /* A stream that the request has no use for is zeroed. */
    bool (*request)(struct engine *engine, enum engine_request request, struct saddle_source in,
                    struct saddle_sink out, struct saddle_error *error);
    void (*free)(struct engine *engine);
    /* Quicker than ENGINE_SAVE, but only in this process; otherwise it is NULL. */
    struct saddle_snapshot *(*snapshot)(struct engine *engine, struct saddle_error *error);
    /* In this process: its model, which it owns. If that is set before ENGINE_MODEL, nothing is
     * read. */
    struct saddle_model *model;
    /* For the next advance, in this process: */
    int threads;
    int64_t most_factor_memory;
    struct engine_report report;
};

/* An engine in this process. With `ranks`, it leads them. It takes over `model`, which may be
 * NULL, in any case. NULL if out of memory. */
struct engine *engine_create(const struct saddle_ranks *ranks, struct saddle_model *model,
                             struct saddle_error *error);

static inline bool is_in_process(const struct engine *engine)
{
    return engine->snapshot != NULL;
}

static inline bool engine_feed(struct engine *engine, enum engine_request request,
                               struct saddle_source in, struct saddle_error *error)
{
    return engine->request(engine, request, in, (struct saddle_sink){0}, error);
}

static inline bool engine_advance(struct engine *engine, struct saddle_error *error)
{
    return engine_feed(engine, ENGINE_ADVANCE, (struct saddle_source){0}, error);
}

static inline bool engine_save(struct engine *engine, struct saddle_sink out,
                               struct saddle_error *error)
{
    return engine->request(engine, ENGINE_SAVE, (struct saddle_source){0}, out, error);
}

#endif
