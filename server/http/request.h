/* A request and its reply, as a handler sees them. Handlers run off the event loop, and may block.
 */
#ifndef SERVER_HTTP_REQUEST_H
#define SERVER_HTTP_REQUEST_H

#include "proto/arena.h"
#include "server/http/lanes.h"
#include "server/http/spool.h"

#include <stdatomic.h>

struct http_pair {
    const char *name, *value;
    struct http_pair *next;
};

enum {
    HTTP_MOST_PARAMETERS = 200,
    NO_SENDER = 0 /* of a request without a token */
};

struct http_request;
typedef void http_handler(struct http_request *request);

struct http_request {
    void *application;
    struct MHD_Connection *connection;
    const char *method, *path;
    struct http_pair *parameters; /* from the query and a form, last first */
    const char *file_name;        /* of a form's file, or NULL */
    struct spool body;
    struct arena arena; /* lasts as long as the request */
    bool is_unwrapped;

    void *state;                     /* the application's */
    uint64_t sender;                 /* the same for all requests of one caller */
    enum lane_name lane;             /* that the handler runs on */
    const atomic_bool *is_abandoned; /* by its client; noticed only on a heavy lane */

    int status; /* 0 until there is a reply */
    struct http_pair *reply_headers;
    struct spool reply;

    /* Set instead of a reply, to be run again when `topic` has moved on from `version`, or at
     * `deadline`. */
    struct {
        http_handler *then;
        bool has_begun;
        unsigned topic, version;
        double deadline;
    } wait;
    /* Or this, to be run again at the back of a lane. */
    struct {
        http_handler *then;
        enum lane_name lane;
    } move;
};

/* NULL if absent. */
const char *http_header(const struct http_request *request, const char *name);
const char *http_parameter(const struct http_request *request, const char *name);
/* Whether the Content-Type is `type`, with or without parameters. */
bool http_has_type(const struct http_request *request, const char *type);

/* Copies the value. The name must be static. */
void http_add_header(struct http_request *request, const char *name, const char *value);

/* Forgets a reply that was under way. */
void http_drop_reply(struct http_request *request);

/* Fails unless both are UTF-8 without NULs. */
bool http_add_parameter(struct http_request *request, struct saddle_span name,
                        struct saddle_span value, struct saddle_error *error);
bool http_read_query(struct http_request *request, struct saddle_error *error);

/* body.c: undoes Content-Encoding, and replaces a multipart form by its file, with its other fields
 * as parameters. It can be called again, also after the permit has stopped it. */
bool http_unwrap_body(struct http_request *request, int64_t max_bytes, struct saddle_permit permit,
                      struct saddle_error *error);

/* origin.c: fails if the request may come from another site's page. Such a page can send requests,
 * which Origin gives away, and can point its own name at this address, which Host gives away. */
bool http_check_origin(const struct http_request *request, const char *allowed_hosts,
                       struct saddle_error *error);

#endif
