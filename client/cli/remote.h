/* Requests to a daemon, over libcurl. Replies are protobuf. */
#ifndef CLI_REMOTE_H
#define CLI_REMOTE_H

#include "client/cli/arguments.h"
#include "proto/arena.h"
#include "saddle.pb-c.h"

#include <stdio.h>

struct remote {
    const struct arguments *arguments;
    const char *url;
    char id[64];        /* of the job that the command is about */
    struct arena arena; /* holds the replies */
    /* Of the last call: */
    long status; /* 0 if the daemon could not be reached */
    struct saddle_error error;
    void *curl;
    char *query;
};

struct call {
    const char *method;
    const char *path; /* under the job's own, or under /v1/jobs if there is no job */
    const ProtobufCMessage *message;
    FILE *upload;
    const ProtobufCMessageDescriptor *reply; /* NULL for none */
};

/* Connects, expands the operand from an id prefix if `about_job`, and calls `action`. */
int with_remote(const struct arguments *arguments, bool about_job,
                int (*action)(struct remote *remote));

/* Add to the next call's query. A NULL value adds nothing. */
void remote_query(struct remote *remote, const char *name, const char *value);
void remote_query_options(struct remote *remote);
/* The reply, or NULL on failure. Without a reply type, success is any other pointer. */
void *remote_call(struct remote *remote, struct call call);
/* Complains of the last call's failure, and returns the exit code for it. */
int remote_complain(const struct remote *remote);

#endif
