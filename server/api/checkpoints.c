/* A job's kept restart points. */
#include "server/api/call.h"
#include "server/jobs/stored.h"

#include <stdlib.h>

static bool list_checkpoints(struct call *call)
{
    struct database *db;
    struct job job;
    Saddle__CheckpointList list = SADDLE__CHECKPOINT_LIST__INIT;
    bool found = open_job(call, &db, &job);
    const struct checkpoint *kept =
        found ? checkpoints_select(db, job.number, &list.n_checkpoints, call->arena) : NULL;
    Saddle__CheckpointSummary *summaries =
        arena_array(call->arena, list.n_checkpoints, sizeof *summaries);
    list.checkpoints = arena_array(call->arena, list.n_checkpoints, sizeof(void *));
    for (size_t k = 0; kept && summaries && list.checkpoints && k < list.n_checkpoints; k++) {
        Saddle__CheckpointSummary *summary = list.checkpoints[k] = &summaries[k];
        saddle__checkpoint_summary__init(summary);
        SET(summary, restart, kept[k].restart);
        SET(summary, iteration, kept[k].iteration);
        SET(summary, seconds, kept[k].seconds);
        SET(summary, bytes, kept[k].bytes);
    }
    return store_end(db) && found && reply_message(call, &list);
}

static bool reply_with_point(struct call *call, const struct saddle_result *point)
{
    Saddle__Checkpoint message = SADDLE__CHECKPOINT__INIT;
    SET(&message, restart, point->restarts);
    SET(&message, iteration, point->iterations);
    SET(&message, seconds, point->solve_seconds);
    SET(&message, primal_objective, point->primal_objective);
    SET(&message, dual_objective, point->dual_objective);
    message.n_x = (size_t)point->columns;
    message.n_y = (size_t)point->rows;
    message.x = point->x;
    message.y = point->y;
    return reply_message(call, &message);
}

static bool get_checkpoint(struct call *call)
{
    const char *text = call->last_segment;
    if (text[strspn(text, "0123456789")] != '\0')
        return FAIL(&call->error, BAD_REQUEST,
                    "a checkpoint is named by its restart's number, not '%.40s'", text);
    struct database *db;
    struct job job;
    struct saddle_model *model =
        open_job(call, &db, &job) ? stored_model(db, &job, &call->error) : NULL;
    struct saddle_result *point =
        model ? stored_restart_point(db, &job, model, strtoll(text, NULL, 10), &call->error) : NULL;
    bool ok = store_end(db) && point && reply_with_point(call, point);
    saddle_result_free(point);
    saddle_model_free(model);
    return ok;
}

const struct route checkpoints_route = {
    "GET",
    "/v1/jobs/{id}/checkpoints",
    "listCheckpoints",
    "List the kept restart points, oldest first",
    list_checkpoints,
    .reply = &saddle__checkpoint_list__descriptor,
};

const struct route checkpoint_route = {
    "GET",
    "/v1/jobs/{id}/checkpoints/{restart}",
    "getCheckpoint",
    "Get one restart point",
    .handle = get_checkpoint,
    .reply = &saddle__checkpoint__descriptor,
};
