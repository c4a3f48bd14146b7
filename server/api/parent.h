/* What a fork and a sweep take from the job in their path. */
#ifndef SERVER_API_PARENT_H
#define SERVER_API_PARENT_H

#include "proto/edits.h"
#include "server/api/call.h"

struct parent {
    struct job job;
    struct saddle_model *model;     /* in the sense that the options ask for */
    struct saddle_options *options; /* the parent's, with the request's laid over them */
    char *changed_options;          /* in words, or NULL */
    int64_t stored_model;           /* the blob that holds just this model, or 0 */
    int64_t bytes;                  /* of its checkpoints */
    struct saddle_result *point;    /* NULL for a cold start, or if it has not begun */
    struct saddle_start start;      /* from that point, or its own if it has not begun */
    bool has_start;
};

/* Hashes the request. If its key has been used for it before, makes that job the call's. */
bool find_repeat(struct call *call, const ProtobufCMessage *request, int64_t *hash,
                 bool *is_repeat);
/* Reads a start only for a `fork`, which may be NULL. Free the parent whether or not this succeeds.
 */
bool parent_read(struct parent *parent, struct call *call, const Saddle__Options *changes,
                 const Saddle__ForkRequest *fork);
/* A new job that inherits all of this but the start. Give back its `model` afterwards. */
struct new_job child_of(const struct parent *parent, int64_t hash);
void parent_free(struct parent *parent);

#endif
