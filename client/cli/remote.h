/* Requests to a daemon, over libcurl. Replies are protobuf. */
#ifndef CLI_REMOTE_H
#define CLI_REMOTE_H

#include "client/cli/arguments.h"
#include "proto/submission.h"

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
    const char *path; /* under the job's own, or under /v1/jobs if there is no job; or from /v1 */
    const ProtobufCMessage *message;
    FILE *upload;
    const ProtobufCMessageDescriptor *reply; /* NULL for none */
    const char *download;                    /* a file to write the body to, in place of that */
};

/* Connects, expands the operand from an id prefix if `about_job`, and calls `action`. */
int with_remote(const struct arguments *arguments, bool about_job,
                int (*action)(struct remote *remote));

/* Defines run_ACTION, for a command's `run`. */
#define DEFINE_RUN(action, about_job)                                                              \
    static int run_##action(const struct arguments *arguments)                                     \
    {                                                                                              \
        return with_remote(arguments, about_job, action);                                          \
    }
/* Makes the job whose id starts so the command's. Returns an exit code. */
int remote_find_job(struct remote *remote, const char *prefix);
/* Add to the next call's query. A NULL value adds nothing. */
void remote_query(struct remote *remote, const char *name, const char *value);
/* Each flag of these names, which are like "a|b", with its last value, or with all if it repeats.
 */
void remote_query_flags(struct remote *remote, const char *names);
void remote_query_options(struct remote *remote);
/* The reply, or NULL on failure. Without a reply type, success is any other pointer. */
void *remote_call(struct remote *remote, struct call call);
/* GETs `path` into the file of --output, in the format that its extension names. Returns an exit
 * code. */
int remote_download(struct remote *remote, const char *path, const char *formats);
/* GETs `path`, and shows the reply with `print`, or as JSON under --json. Returns an exit code. */
int remote_show(struct remote *remote, const char *path, const ProtobufCMessageDescriptor *type,
                void (*print)(const void *reply));
/* Sends a model that has been read here, with its options and start. NULL on failure. */
const Saddle__Job *remote_submit(struct remote *remote, struct submission *input);
/* Complains of the last call's failure, and returns the exit code for it. */
int remote_complain(const struct remote *remote);

#endif
