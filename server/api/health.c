/* GET /healthz */
#include "server/api/call.h"

static bool get_health(struct call *call)
{
    struct saddle_error cause;
    struct load load = scheduler_load(&call->api->jobs->scheduler, NULL);
    bool healthy = store_is_healthy(call->api->store, &cause);
    Saddle__Health health = SADDLE__HEALTH__INIT;
    health.status = healthy ? "ok" : "degraded";
    health.message = healthy ? NULL : cause.message;
    health.version = SADDLE_VERSION;
    SET(&health, workers, (int32_t)call->api->config->workers);
    SET(&health, cores, (int32_t)call->api->config->cores);
    SET(&health, running, load.running);
    SET(&health, queued, load.queued);
    SET(&health, threads, load.threads);
    SET(&health, heavy_requests, lanes_count_heavy(&call->api->http->lanes));
    bool ok = reply_message(call, &health);
    call->request->status = healthy ? 200 : 503;
    return ok;
}

const struct route health_route = {
    "GET",
    "/healthz",
    "getHealth",
    "Get the daemon's health and load; the status is 503 while it cannot write",
    get_health,
    .reply = &saddle__health__descriptor,
    .is_public = true,
};
