/* Pause, resume, cancel and delete. */
#include "server/api/call.h"

static bool pause_job(struct call *call)
{
    return jobs_pause(call->api->jobs, &call->caller, call->id, &call->error) &&
           reply_with_job(call);
}

static bool cancel_job(struct call *call)
{
    return jobs_cancel(call->api->jobs, &call->caller, call->id, &call->error) &&
           reply_with_job(call);
}

static bool resume_job(struct call *call)
{
    const Saddle__ResumeRequest *request = read_request(call);
    struct saddle_options *changes = request ? saddle_options_create(&call->error) : NULL;
    bool ok = changes && options_from_message(changes, request->options, &call->error);
    if (ok)
        options_overlay(changes, call->options);
    ok = ok &&
         jobs_resume(call->api->jobs, &call->caller, call->id, changes, call->permit,
                     &call->error) &&
         reply_with_job(call);
    saddle_options_free(changes);
    return ok;
}

static bool delete_job(struct call *call)
{
    if (!jobs_delete(call->api->jobs, &call->caller, call->id, &call->error))
        return false;
    reply_as(call, NULL, NULL);
    return true;
}

const struct route pause_route = {
    "POST",
    "/v1/jobs/{id}/pause",
    "pauseJob",
    "Stop a job at a checkpoint",
    .handle = pause_job,
    .reply = &saddle__job__descriptor,
};

const struct route cancel_route = {
    "POST",
    "/v1/jobs/{id}/cancel",
    "cancelJob",
    "End a job, and keep its data",
    .handle = cancel_job,
    .reply = &saddle__job__descriptor,
};

const struct route resume_route = {
    "POST",
    "/v1/jobs/{id}/resume",
    "resumeJob",
    "Continue a job, with larger limits, a tighter tolerance or crossover if it has finished",
    resume_job,
    (const struct parameter[]){WAIT_FOR_END, {0}},
    RESUME_OPTIONS,
    &saddle__resume_request__descriptor,
    .reply = &saddle__job__descriptor,
};

const struct route delete_route = {
    "DELETE", "/v1/jobs/{id}", "deleteJob", "Remove a job and its data", delete_job, .status = 204,
};
