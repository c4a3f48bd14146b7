/* What the routes share. A route is described once, and that description drives the dispatch, the
 * checking of parameters and the OpenAPI document. */
#ifndef SERVER_API_CALL_H
#define SERVER_API_CALL_H

#include "proto/convert.h"
#include "server/api/api.h"
#include "server/support/permitted_sink.h"

enum parameter_type {
    TEXT,
    TEXTS, /* it may be repeated */
    CHOICE,
    BOOLEAN,
    INTEGER,
    NUMBER
};

struct parameter {
    const char *name;
    enum parameter_type type;
    const char *help;
    double least, most;  /* of a number, or of a text's length */
    const char *choices; /* like "a|b" */
};

#define WAIT_PARAMETER(until)                                                                      \
    {"wait", NUMBER, "Seconds to hold the reply until " until, 0, 86400, NULL}
#define WAIT_FOR_END WAIT_PARAMETER("the job is neither queued nor running")
#define NAME_PARAMETER {"name", TEXT, "The job's name", 0, MAX_NAME_BYTES, NULL}
#define PRIORITY_PARAMETER {"priority", INTEGER, "Higher runs first", INT32_MIN, INT32_MAX, NULL}
#define LABEL_PARAMETER(help) {"label", TEXT, help, 0, MAX_LABEL_BYTES, NULL}
#define NEW_LABEL_PARAMETER                                                                        \
    {"label", TEXTS, "By which the job can be listed", 0, MAX_LABEL_BYTES, NULL}
#define OFFSET_PARAMETER {"offset", INTEGER, "How many to skip", 0, INT32_MAX, NULL}
#define LIMIT_PARAMETER {"limit", INTEGER, "How many to give; 100 by default", 1, 10000, NULL}
#define CSV_TYPE "text/csv; charset=utf-8"
#define LARGEST_INTEGER 0x1p52
enum {
    MAX_LABEL_BYTES = 100
};

struct call;

struct route {
    const char *method, *path; /* a path may hold {id} and {restart} */
    const char *operation, *summary;
    /* Replies, or sets the call to wait. False after filling call->error. */
    bool (*handle)(struct call *call);
    const struct parameter *parameters; /* ends with an empty one; may be NULL */
    const char *options; /* the solver's that it takes: "*" for all, or like "a|b"; may be NULL */
    const ProtobufCMessageDescriptor *request, *reply;
    int status;             /* of success, if not 200 */
    const char *media_type; /* of a reply that is not, or not always, a message */
    bool takes_files, is_public, is_for_operators;
    bool computes; /* it may take far longer than reading the model does */
};

static inline bool changes_something(const struct route *route)
{
    return strcmp(route->method, "GET") != 0;
}

extern const struct route submit_route, list_route, job_route, trace_route, result_route,
    solution_route, checkpoints_route, checkpoint_route, model_route, pause_route, resume_route,
    cancel_route, fork_route, delete_route, health_route, metrics_route, openapi_route,
    dashboard_route, asset_route, conflict_route, ranging_route, difference_route, sweep_route,
    sweep_table_route, share_route, caller_route, members_route, audit_route;

enum {
    SEGMENT_SIZE = 64
};

/* steps.c's own, but for the notes. */
struct work {
    struct loan loan;
    int64_t asked;   /* the memory that this step has asked for */
    int64_t awaited; /* and that it is to have before it begins again */
    /* What a step has found so far, so that it need not do so again after it has been postponed. */
    struct spool notes;
    double notes_are_of; /* the step's own mark of what it has worked on */
    int64_t older_notes;
    /* In the thread's own time. A turn's end is known once the step has added to its notes. */
    double began_at, turn_ends_at;
    double patient_until; /* by the clock, after it has made way */
    bool is_postponed, is_on_job;
    unsigned job_version; /* of the job's topic, when it was last seen to exist */
};

struct call {
    struct api *api;
    struct http_request *request;
    struct arena *arena, step_arena; /* the former points to the latter, which lasts for one step */
    const struct route *const *routes; /* all of them, ending with NULL */
    const struct route *route;
    char id[SEGMENT_SIZE], last_segment[SEGMENT_SIZE]; /* from the path */
    struct saddle_options *options;                    /* from the parameters; gone after a step */
    struct token caller; /* without a name if the daemon has no tokens */
    bool (*step)(struct call *call), (*after_wait)(struct call *call);
    /* Whatever loads a model or computes on it must ask this, and fail if it is refused. The step
     * may then be run again from its start, so it must not ask once it has changed something. */
    struct saddle_permit permit;
    struct work work;
    struct permitted_sink reply;
    struct saddle_error error;
};

/* The daemon's limits on a body, with the call's permit. */
static inline struct input_limits input_limits_for(const struct call *call)
{
    struct input_limits limits = call->api->config->input;
    limits.permit = call->permit;
    return limits;
}

/* access.c, which every call passes, also after each wait. Sets the caller, and fails unless they
 * may use the route, and with it the job in its path. */
bool check_access(struct call *call);
/* The routes' only way to read the store. It has just the jobs that the caller may see, and the
 * call's permit. */
struct database *open_view(struct call *call);
/* Opens a view and finds the call's job. `db` must be given to store_end even after a failure. */
bool open_job(struct call *call, struct database **db, struct job *job);
/* A hash of its token. */
uint64_t sender_of(const struct http_request *request);
/* The request's Idempotency-Key, or NULL. Each member has their own. */
const char *idempotency_key(struct call *call);

/* parameters.c. Checks the parameters against the route, and gathers the solver's options. */
bool parameters_check(struct call *call);
double parameter_number(const struct call *call, const char *name, double otherwise);
/* The position among the choices; for a BOOLEAN, 0 or 1. */
int parameter_choice(const struct call *call, const char *name, int otherwise);
struct page parameter_page(const struct call *call);
/* Gives 0 for the first page. */
bool parameter_cursor(struct call *call, int64_t *cursor);
bool route_takes_option(const struct route *route, const char *name);
/* The route's request message from the body; an empty body gives an empty message. */
void *read_request(struct call *call);

/* reply.c */
bool reply_message(struct call *call, const void *message);
/* Begins a reply, and returns where to write its body. With `extension`, it downloads under the
 * job's id. */
struct saddle_sink reply_as(struct call *call, const char *media_type, const char *extension);
bool reply_with_model(struct call *call, const struct saddle_model *model,
                      enum saddle_format format);
/* NULL for 0. */
char *time_text(struct arena *arena, int64_t milliseconds);
void reply_error(struct http_request *request, const struct saddle_error *error);

/* steps.c. Runs a step of the call, and replies with its error if it fails. */
void run_step(struct call *call, bool (*step)(struct call *call));

/* wait.c */
/* Call before reading the job. */
void watch_job(struct call *call, enum topic topic);
/* If the call has time left to wait, arranges for `then` to be run on news, and returns true. */
bool wait_for_news(struct call *call, bool (*then)(struct call *call));

/* job.c. NULL if the arena fails. */
Saddle__Job *job_to_message(struct call *call, struct database *db, const struct job *job);
/* Replies with the call's job, after any wait for its end. */
bool reply_with_job(struct call *call);

/* result.c. Gives `write` the model and the result, after any wait for the job's end. `again` is
 * the caller. */
typedef bool result_writer(struct call *call, const struct saddle_model *model,
                           const struct saddle_result *result);
bool with_result(struct call *call, bool (*again)(struct call *call), result_writer *write);
/* Fails with CONFLICT unless the result is a vertex. */
bool require_vertex(struct call *call, const struct saddle_result *result, const char *needed);

/* submit.c. Fails if the queue or the caller's quotas have no room for any job. */
bool has_room_for_job(struct call *call);
/* Creates the job, or the sweep, and makes it the call's. `request` gets the caller, and
 * the name, priority, labels and key in the parameters and headers, where there are any. */
bool create_job(struct call *call, struct new_job *request, char *const *labels,
                size_t label_count);
/* Replies with the call's job, as one that has just been created. */
bool reply_as_created(struct call *call);

/* sweep_table.c. Replies with the sweep of the call's job, after any wait for its end. */
bool reply_with_sweep(struct call *call);

#endif
