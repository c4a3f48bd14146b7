/* GET /v1/jobs/{id}/conflict */
#include "server/api/call.h"

static bool write_conflict(struct call *call, const struct saddle_model *model,
                           const struct saddle_result *result)
{
    enum {
        JSON,
        MPS,
        LP
    } format = parameter_choice(call, "format", JSON);
    if (result->status != SADDLE_PRIMAL_INFEASIBLE)
        return FAIL(&call->error, CONFLICT,
                    "only an infeasible job has a conflict, and this one's status is %s",
                    saddle_status_name(result->status));
    if (!result->conflict && result->has_integers && !result->ray)
        return FAIL(
            &call->error, CONFLICT,
            "only an infeasible relaxation has a conflict, and here it is the integers that "
            "cannot be made whole; a repair shows which bounds would have to move");
    if (!result->conflict)
        return FAIL(&call->error, CONFLICT,
                    "no conflict was sought; resume the job with conflict=on");
    if (format == JSON)
        return reply_message(call, conflict_to_message(call->arena, result->conflict, model));
    struct saddle_model *small = saddle_conflict_model(model, result->conflict, &call->error);
    bool ok = small &&
              reply_with_model(call, small, format == MPS ? SADDLE_FORMAT_MPS : SADDLE_FORMAT_LP);
    saddle_model_free(small);
    return ok;
}

static bool get_conflict(struct call *call)
{
    return with_result(call, get_conflict, write_conflict);
}

const struct route conflict_route = {
    "GET",
    "/v1/jobs/{id}/conflict",
    "getConflict",
    "Get the bounds of an infeasible model that cannot hold together",
    get_conflict,
    (const struct parameter[]){
        {"format", CHOICE, "mps and lp download them as a small model", .choices = "json|mps|lp"},
        WAIT_FOR_END,
        {0}},
    .reply = &saddle__conflict__descriptor,
    .media_type = "text/plain",
};
