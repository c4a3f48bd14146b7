/* GET /v1/jobs */
#include "server/store/job_list.h"
#include "server/api/call.h"
#include "server/jobs/derivation.h"

#include <math.h>
#include <stdlib.h>

#define STATUSES                                                                                   \
    "optimal|primal_infeasible|dual_infeasible|time_limit|iteration_limit|numerical_error|"        \
    "node_limit"

/* A cursor is the number of the page's last job. In a sorted list that job's key comes first, in
 * hexadecimal so that no user's text is in it, and then a dot. */
static char *cursor_after(struct arena *arena, const struct job *job)
{
    size_t length = job->sort_key ? strlen(job->sort_key) : 0;
    char *key = arena_array(arena, 2 * length + 1, 1);
    for (size_t k = 0; key && k < length; k++)
        snprintf(key + 2 * k, 3, "%02x", (unsigned char)job->sort_key[k]);
    return key ? arena_format(arena, "%s%s%lld", key, job->sort_key ? "." : "",
                              (long long)job->number)
               : NULL;
}

static bool read_cursor(struct call *call, struct job_filter *filter)
{
    const char *text = http_parameter(call->request, "cursor");
    if (!text || filter->sort == BY_CREATION)
        return parameter_cursor(call, &filter->after);
    size_t digits = strspn(text, "0123456789abcdef");
    char *key = arena_array(call->arena, digits / 2 + 1, 1), *end = NULL;
    double number;
    if (!key)
        return arena_check(call->arena, &call->error);
    for (size_t k = 0; k < digits / 2; k++)
        key[k] = (char)strtol((char[]){text[2 * k], text[2 * k + 1], '\0'}, NULL, 16);
    filter->after_key = key;
    filter->after = text[digits] == '.' ? strtoll(text + digits + 1, &end, 10) : 0;
    return (filter->after > 0 && !*end && digits % 2 == 0 &&
            (filter->sort < BY_OBJECTIVE || saddle_parse_number(key, &number))) ||
           FAIL(&call->error, BAD_REQUEST,
                "parameter cursor must be the `next` of an earlier page in this order, not '%.40s'",
                text);
}

static bool read_filter(struct call *call, struct job_filter *filter)
{
    const struct http_request *request = call->request;
    enum job_sort sort = parameter_choice(call, "sort", BY_CREATION);
    *filter =
        (struct job_filter){.state = http_parameter(request, "state"),
                            .status = http_parameter(request, "status"),
                            .name = http_parameter(request, "name"),
                            .search = http_parameter(request, "search"),
                            .id_prefix = http_parameter(request, "id"),
                            .label = http_parameter(request, "label"),
                            .owner = http_parameter(request, "owner"),
                            .groups_sweeps = parameter_choice(call, "group_sweeps", false),
                            .sort = sort,
                            .is_ascending = parameter_choice(call, "order", sort != BY_CREATION)};
    return read_cursor(call, filter);
}

/* The parameter may name any job of the sweep. */
static bool narrow_to_sweep(struct call *call, struct database *db, struct job_filter *filter)
{
    const char *id = http_parameter(call->request, "sweep");
    struct job job;
    if (!id || !job_find(db, id, &job, call->arena))
        return !id;
    filter->sweep = job.sweep;
    return job.sweep || FAIL(&call->error, NOT_FOUND, "job %s belongs to no sweep", job.id);
}

static Saddle__SweepSummary *summarise(struct arena *arena, struct database *db,
                                       const struct job *job)
{
    struct sweep_summary summary = sweep_summary_of(db, job->sweep);
    Saddle__SweepSummary *message = NEW_MESSAGE(arena, sweep_summary);
    if (!message)
        return NULL;
    message->parameter = sweep_parameter(db, job, arena);
    SET(message, jobs, summary.jobs);
    SET(message, active, summary.active);
    SET(message, optimal, summary.optimal);
    SET(message, least_value, summary.least_value);
    SET(message, most_value, summary.most_value);
    SET(message, seconds, summary.seconds);
    if (!isnan(summary.least_objective)) {
        SET(message, least_objective, summary.least_objective);
        SET(message, most_objective, summary.most_objective);
    }
    return message;
}

static bool list_jobs(struct call *call)
{
    struct job_filter filter;
    if (!read_filter(call, &filter))
        return false;
    int limit = (int)parameter_number(call, "limit", 50);
    Saddle__JobList list = SADDLE__JOB_LIST__INIT;
    struct job *jobs = arena_array(call->arena, (size_t)limit + 1, sizeof *jobs);
    list.jobs = arena_array(call->arena, (size_t)limit, sizeof(void *));
    struct database *db = arena_check(call->arena, &call->error) ? open_view(call) : NULL;
    bool ok = db && narrow_to_sweep(call, db, &filter);
    int count = ok ? jobs_select(db, &filter, jobs, limit + 1, call->arena) : 0;
    for (int k = 0; k < count && k < limit; k++) {
        Saddle__Job *message = list.jobs[list.n_jobs++] = job_to_message(call, db, &jobs[k]);
        if (message && filter.groups_sweeps && jobs[k].sweep)
            message->sweep_summary = summarise(call->arena, db, &jobs[k]);
    }
    if (count > limit)
        list.next = cursor_after(call->arena, &jobs[limit - 1]);
    return store_end(db) && ok && reply_message(call, &list);
}

static const struct parameter PARAMETERS[] = {
    {"state", CHOICE, "Only jobs in this state", .choices = JOB_STATES},
    {"status", CHOICE, "Only jobs that have finished with this status", .choices = STATUSES},
    {"name", TEXT, "Only jobs with this name", .most = MAX_NAME_BYTES},
    {"search", TEXT, "Only jobs with this in their name, in any case, or at the start of their id",
     .most = MAX_NAME_BYTES},
    {"id", TEXT, "Only jobs whose id starts with this", .most = SEGMENT_SIZE},
    LABEL_PARAMETER("Only jobs with this label"),
    {"owner", TEXT, "Only jobs of the token with this name", .most = TOKEN_NAME_SIZE},
    {"sweep", TEXT, "Only jobs of the same sweep as the job with this id", .most = SEGMENT_SIZE},
    {"group_sweeps", BOOLEAN,
     .help = "true lists only the first job of each sweep that passes the filters, with a summary"},
    {"sort", CHOICE, "By default they are sorted by when they were created", .choices = JOB_SORTS},
    {"order", CHOICE, "By default descending for created, and otherwise ascending",
     .choices = "descending|ascending"},
    {"limit", INTEGER, "How many jobs; 50 by default", 1, 1000, NULL},
    {"cursor", TEXT, "The `next` of the page before", .most = SEGMENT_SIZE + 2 * MAX_NAME_BYTES},
    {0},
};

const struct route list_route = {
    "GET",
    "/v1/jobs",
    "listJobs",
    "List jobs, by default newest first",
    list_jobs,
    PARAMETERS,
    .reply = &saddle__job_list__descriptor,
};
