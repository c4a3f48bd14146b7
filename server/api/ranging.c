/* GET /v1/jobs/{id}/ranging */
#include "proto/ranging.h"
#include "proto/tables.h"
#include "server/api/call.h"

static bool write_ranging(struct call *call, const struct saddle_model *model,
                          const struct saddle_result *result)
{
    bool is_csv = parameter_choice(call, "format", 0);
    struct work *work = &call->work;
    /* A job that has been resumed meanwhile may have another vertex. */
    if (work->notes_are_of != result->solve_seconds) {
        spool_free(&work->notes);
        work->older_notes = 0;
    }
    work->notes_are_of = result->solve_seconds;
    struct ranging_query query = {parameter_choice(call, "kind", ALL_RANGES),
                                  http_parameter(call->request, "pattern"),
                                  parameter_choice(call, "only", 0),
                                  parameter_page(call),
                                  call->permit,
                                  spool_source(&work->notes),
                                  spool_sink(&work->notes)};
    if (is_csv && !http_parameter(call->request, "limit"))
        query.page.limit = INT64_MAX;
    const Saddle__Ranging *ranging =
        require_vertex(call, result, "ranging")
            ? ranging_to_message(call->arena, model, result, query, &call->error)
            : NULL;
    if (!ranging)
        return false;
    return is_csv
               ? write_ranging_csv(ranging, reply_as(call, CSV_TYPE, "ranging.csv"), &call->error)
               : reply_message(call, ranging);
}

static bool get_ranging(struct call *call)
{
    return with_result(call, get_ranging, write_ranging);
}

static const struct parameter PARAMETERS[] = {
    {"kind", CHOICE, "The columns' costs, the rows' bounds, or both in that order",
     .choices = RANGE_KINDS},
    {"pattern", TEXT, "Only names that fit this", .most = MAX_NAME_BYTES},
    {"only", CHOICE, "The bounds at which rows bind, with the largest price first",
     .choices = "all|binding"},
    {"format", CHOICE, "csv downloads all of them, unless there is a limit", .choices = "json|csv"},
    OFFSET_PARAMETER,
    LIMIT_PARAMETER,
    WAIT_FOR_END,
    {0},
};

const struct route ranging_route = {
    "GET",
    "/v1/jobs/{id}/ranging",
    "getRanging",
    "Get the interval of each cost and each row bound over which a vertex's basis stays optimal",
    get_ranging,
    PARAMETERS,
    .reply = &saddle__ranging__descriptor,
    .media_type = "text/csv",
    .computes = true,
};
