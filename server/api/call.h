/* What the routes share. A route is described once, and that description drives the dispatch, the
 * checking of parameters and the OpenAPI document. */
#ifndef SERVER_API_CALL_H
#define SERVER_API_CALL_H

#include "proto/convert.h"
#include "server/api/api.h"

enum parameter_type {
    TEXT,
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
#define LARGEST_INTEGER 0x1p52
enum {
    MAX_NAME_BYTES = 1000
};

struct call;

struct route {
    const char *method, *path; /* a path may hold {id} and {restart} */
    const char *operation, *summary;
    /* Replies, or sets the call to wait. False after filling call->error. */
    bool (*handle)(struct call *call);
    enum lane_name lane;
    const struct parameter *parameters; /* ends with an empty one; may be NULL */
    const char *options; /* the solver's that it takes: "*" for all, or like "a|b"; may be NULL */
    const ProtobufCMessageDescriptor *request, *reply;
    int status;             /* of success, if not 200 */
    const char *media_type; /* of a reply that is not, or not always, a message */
    bool takes_files, is_public;
};

extern const struct route submit_route, list_route, job_route, trace_route, result_route,
    solution_route, checkpoints_route, checkpoint_route, model_route, pause_route, resume_route,
    cancel_route, fork_route, delete_route, health_route, metrics_route, openapi_route,
    dashboard_route, asset_route;

enum {
    SEGMENT_SIZE = 64
};

struct call {
    struct api *api;
    struct http_request *request;
    struct arena *arena;
    const struct route *const *routes; /* all of them, ending with NULL */
    const struct route *route;
    char id[SEGMENT_SIZE], last_segment[SEGMENT_SIZE]; /* from the path */
    struct saddle_options *options;                    /* from the parameters; gone after a wait */
    bool (*after_wait)(struct call *call);
    struct saddle_error error;
};

/* parameters.c. Checks the parameters against the route, and gathers the solver's options. */
bool parameters_check(struct call *call);
double parameter_number(const struct call *call, const char *name, double otherwise);
/* The position among the choices; for a BOOLEAN, 0 or 1. */
int parameter_choice(const struct call *call, const char *name, int otherwise);
bool route_takes_option(const struct route *route, const char *name);
/* The route's request message from the body; an empty body gives an empty message. */
void *read_request(struct call *call);

/* reply.c */
bool reply_message(struct call *call, const void *message);
/* Begins a reply, and returns where to write its body. With `extension`, it downloads under the
 * job's id. */
struct saddle_sink reply_as(struct call *call, const char *media_type, const char *extension);
void reply_error(struct http_request *request, const struct saddle_error *error);

/* wait.c */
enum topic {
    TOPIC_STATE,
    TOPIC_TRACE
};
/* Call before reading the job. */
void watch_job(struct call *call, enum topic topic);
/* If the call has time left to wait, arranges for `then` to be run on news, and returns true. */
bool wait_for_news(struct call *call, bool (*then)(struct call *call));
/* Runs a step of the call, and replies with its error if it fails. */
void run_step(struct call *call, bool (*step)(struct call *call));

/* job.c. Replies with the call's job, after any wait for its end. */
bool reply_with_job(struct call *call);
/* Opens a view and finds the call's job. `db` must be given to store_end even after a failure. */
bool open_job(struct call *call, struct database **db, struct job *job);

/* submit.c. Creates the job, and replies with it. `request` gets the name, priority and key in the
 * parameters and headers, where there are any. */
bool create_and_reply(struct call *call, struct new_job *request);
/* Replies with the call's job, as one that has just been created. */
bool reply_as_created(struct call *call);
/* NULL if there is none. */
const char *idempotency_key(const struct call *call);

#endif
