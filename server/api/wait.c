/* ?wait=SECONDS. A waiting call holds no thread. */
#include "server/api/call.h"
#include "server/support/clock.h"

static void on_change(void *context, const char *id, bool state_changed)
{
    struct api *api = context;
    http_notify(api->http, topic_of(id, TOPIC_TRACE));
    if (state_changed)
        http_notify(api->http, topic_of(id, TOPIC_STATE));
}

struct observer api_observer(struct api *api)
{
    return (struct observer){on_change, api};
}

void watch_job(struct call *call, enum topic topic)
{
    struct http_request *request = call->request;
    request->wait.topic = topic_of(call->id, topic);
    request->wait.version = http_version(call->api->http, request->wait.topic);
}

static bool go_on(struct call *call)
{
    return check_access(call) && call->after_wait(call);
}

static void resume(struct http_request *request)
{
    run_step(request->state, go_on);
}

bool wait_for_news(struct call *call, bool (*then)(struct call *call))
{
    struct http_request *request = call->request;
    double now = monotonic_seconds();
    if (!request->wait.has_begun)
        request->wait.deadline = now + parameter_number(call, "wait", 0);
    if (now >= request->wait.deadline)
        return false;
    call->after_wait = then;
    request->wait.has_begun = true;
    request->wait.then = resume;
    return true;
}
