/* GET /v1/jobs/{id}/model */
#include "server/api/call.h"
#include "server/jobs/stored.h"

static bool get_model(struct call *call)
{
    enum {
        JSON,
        MPS,
        LP
    } format = parameter_choice(call, "format", JSON);
    struct database *db;
    struct job job;
    struct saddle_model *model =
        open_job(call, &db, &job) ? stored_model(db, &job, &call->error) : NULL;
    bool ok = store_end(db) && model;
    if (ok && format == JSON)
        ok = reply_message(call, model_to_message(call->arena, model));
    else if (ok)
        ok = reply_with_model(call, model, format == MPS ? SADDLE_FORMAT_MPS : SADDLE_FORMAT_LP);
    saddle_model_free(model);
    return ok;
}

const struct route model_route = {
    "GET",
    "/v1/jobs/{id}/model",
    "getModel",
    "Get the model as it is stored",
    get_model,
    (const struct parameter[]){
        {"format", CHOICE, "mps and lp download a model file", .choices = "json|mps|lp"}, {0}},
    .reply = &saddle__model__descriptor,
    .media_type = "text/plain",
};
