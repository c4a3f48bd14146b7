/* GET /v1/jobs/{id}/difference */
#include "proto/difference.h"
#include "server/api/call.h"
#include "server/jobs/stored.h"

struct side {
    struct saddle_model *model;
    struct saddle_result *result; /* NULL if it has no point yet */
};

static bool read_side(struct call *call, struct database *db, const struct job *job,
                      struct side *side)
{
    side->model = stored_model(db, job, &call->error);
    side->result = side->model ? stored_result(db, job, side->model, &call->error) : NULL;
    return side->result || (side->model && failed_with(&call->error, CONFLICT));
}

static bool reply_with_difference(struct call *call, struct side from, struct side to)
{
    struct saddle_difference *difference =
        saddle_difference_create(from.model, from.result, to.model, to.result, &call->error);
    if (!difference)
        return false;
    Saddle__Difference *message =
        difference_to_message(call->arena, difference, parameter_page(call));
    saddle_difference_free(difference);
    return message ? reply_message(call, message) : arena_check(call->arena, &call->error);
}

static bool get_difference(struct call *call)
{
    struct database *db;
    struct job job, other;
    struct side from = {0}, to = {0};
    bool ok = open_job(call, &db, &job);
    const char *id = http_parameter(call->request, "from");
    id = id || !ok ? id : job.parent;
    ok = ok &&
         (id || FAIL(&call->error, BAD_REQUEST,
                     "the job is no fork, so name another with the parameter from")) &&
         job_find(db, id, &other, call->arena) && read_side(call, db, &other, &from) &&
         read_side(call, db, &job, &to);
    ok = store_end(db) && ok && reply_with_difference(call, from, to);
    saddle_result_free(from.result);
    saddle_result_free(to.result);
    saddle_model_free(from.model);
    saddle_model_free(to.model);
    return ok;
}

const struct route difference_route = {
    "GET",
    "/v1/jobs/{id}/difference",
    "getDifference",
    "Get what has changed from another job to this one, in the model and in the answer, largest "
    "first",
    get_difference,
    (const struct parameter[]){
        {"from", TEXT, "The other job's id; by default the parent's", .most = SEGMENT_SIZE},
        OFFSET_PARAMETER,
        LIMIT_PARAMETER,
        {0}},
    .reply = &saddle__difference__descriptor,
};
