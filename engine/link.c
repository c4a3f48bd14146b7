#include "engine/link.h"

#include "proto/clock.h"

#include <string.h>

#define ANY_GREETING "\nsaddle-mpi link "
#define RELEASE SADDLE_VERSION "\n"
/* A request to advance goes on for this long while there is nothing to report. */
#define SECONDS_PER_ADVANCE 0.05
enum {
    GOODBYE = -1,
    CHUNK = 1 << 16
};

struct reply {
    bool ok;
    struct saddle_error error;
    struct engine_report report;
};

static bool receive(struct link link, void *bytes, size_t size, struct saddle_error *error)
{
    for (size_t done = 0; done < size;) {
        ptrdiff_t count = link.in.read(link.in.context, (char *)bytes + done, size - done, error);
        if (count <= 0)
            return count == 0 && saddle_fail(error, SADDLE_IO_ERROR, "the link was closed");
        done += (size_t)count;
    }
    return true;
}

static bool transmit(struct link link, const void *bytes, size_t size, struct saddle_error *error)
{
    return link.out.write(link.out.context, bytes, size, error);
}

static bool write_body(void *link, const void *bytes, size_t size, struct saddle_error *error)
{
    for (size_t done = 0; done < size; done += CHUNK) {
        uint32_t part = (uint32_t)(size - done < CHUNK ? size - done : CHUNK);
        if (!transmit(*(struct link *)link, &part, sizeof part, error) ||
            !transmit(*(struct link *)link, (const char *)bytes + done, part, error))
            return false;
    }
    return true;
}

static bool end_body(struct link link, struct saddle_error *error)
{
    return transmit(link, &(uint32_t){0}, sizeof(uint32_t), error);
}

struct body {
    struct link link;
    uint32_t left; /* of the chunk */
    bool ended;
};

static ptrdiff_t read_body(void *context, void *buffer, size_t size, struct saddle_error *error)
{
    struct body *body = context;
    if (!body->ended && body->left == 0) {
        if (!receive(body->link, &body->left, sizeof body->left, error))
            return -1;
        body->ended = body->left == 0;
    }
    size = size < body->left ? size : body->left;
    body->left -= (uint32_t)size;
    return receive(body->link, buffer, size, error) ? (ptrdiff_t)size : -1;
}

/* A zeroed source is empty, and a zeroed sink drops all. */
static bool pour(struct saddle_source from, struct saddle_sink to, struct saddle_error *error)
{
    char buffer[CHUNK];
    ptrdiff_t count = 0;
    while (from.read && (count = from.read(from.context, buffer, sizeof buffer, error)) > 0)
        if (to.write && !to.write(to.context, buffer, (size_t)count, error))
            return false;
    return count == 0;
}

bool link_await_greeting(struct link link, struct saddle_error *error)
{
    char next, release[sizeof RELEASE] = "";
    /* The greeting may also be the very first line. */
    for (size_t matched = 1; ANY_GREETING[matched];) {
        if (!receive(link, &next, 1, error))
            return false;
        matched = next == ANY_GREETING[matched] ? matched + 1 : next == '\n';
    }
    return receive(link, release, sizeof release - 1, error) &&
           (strcmp(release, RELEASE) == 0 ||
            saddle_fail(error, SADDLE_INVALID_OPTION,
                        "saddle-mpi is not of release " SADDLE_VERSION));
}

bool link_request(struct link link, enum engine_request request, struct saddle_source in,
                  struct saddle_sink out, struct engine_report *report, struct saddle_error *error)
{
    struct saddle_source answer = {read_body, &(struct body){.link = link}};
    struct saddle_error own;
    struct reply reply;
    if (!transmit(link, &(int32_t){request}, sizeof(int32_t), error))
        return false;
    /* If the caller's own stream fails, the exchange is still completed. */
    bool poured = pour(in, (struct saddle_sink){write_body, &link}, &own);
    if (!end_body(link, error))
        return false;
    poured = poured && pour(answer, out, &own);
    if (!pour(answer, (struct saddle_sink){0}, error) ||
        !receive(link, &reply, sizeof reply, error))
        return false;
    reply.error.message[sizeof reply.error.message - 1] = '\0';
    reply.report.message[sizeof reply.report.message - 1] = '\0';
    reply.report.activity.name[ACTIVITY_SIZE - 1] = '\0';
    if ((uint32_t)reply.report.activity.phase_count > MOST_PHASES)
        reply.report.activity.phase_count = 0;
    *report = reply.report;
    *error = poured ? reply.error : own;
    return poured && reply.ok;
}

bool link_say_goodbye(struct link link, struct saddle_error *error)
{
    return transmit(link, &(int32_t){GOODBYE}, sizeof(int32_t), error);
}

bool link_serve(struct link link, struct engine *engine, struct saddle_error *error)
{
    static const char greeting[] = ANY_GREETING RELEASE;
    int32_t request;
    bool ok = transmit(link, greeting, sizeof greeting - 1, error);
    while (ok && receive(link, &request, sizeof request, error)) {
        if (request == GOODBYE)
            return true;
        struct saddle_source in = {read_body, &(struct body){.link = link}};
        struct reply reply = {0};
        double began = monotonic_seconds();
        do
            reply.ok = engine->request(engine, (enum engine_request)request, in,
                                       (struct saddle_sink){write_body, &link}, &reply.error);
        while (request == ENGINE_ADVANCE && engine->report.event == SADDLE_EVENT_WORKING &&
               monotonic_seconds() - began < SECONDS_PER_ADVANCE);
        reply.report = engine->report;
        *error = reply.error;
        ok = pour(in, (struct saddle_sink){0}, error) && end_body(link, error) &&
             transmit(link, &reply, sizeof reply, error) && (reply.ok || request != ENGINE_ADVANCE);
    }
    return false;
}
