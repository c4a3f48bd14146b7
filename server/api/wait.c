/* ?wait=SECONDS. A waiting call holds no thread. */
#include "server/api/call.h"
#include "server/support/clock.h"

#include <stdlib.h>

static unsigned topic_of(const char *id, enum topic topic)
{
    return 2 * (unsigned)strtoull(id, NULL, 16) + topic;
}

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

void run_step(struct call *call, bool (*step)(struct call *call))
{
    if (step(call))
        return;
    store_report(call->api->store, &call->error);
    reply_error(call->request, &call->error);
}

static bool go_on(struct call *call)
{
    return check_access(call) && call->after_wait(call);
}

static void resume(struct http_request *request)
{
    run_step(request->wait.state, go_on);
}

bool wait_for_news(struct call *call, bool (*then)(struct call *call))
{
    struct http_request *request = call->request;
    double now = monotonic_seconds();
    if (!request->wait.state)
        request->wait.deadline = now + parameter_number(call, "wait", 0);
    if (now >= request->wait.deadline)
        return false;
    call->after_wait = then;
    request->wait.state = call;
    request->wait.then = resume;
    return true;
}
