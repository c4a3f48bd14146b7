/* Whatever a user sends as a model, read in one way for the daemon and the command. */
#ifndef PROTO_SUBMISSION_H
#define PROTO_SUBMISSION_H

#include "proto/choices.h"
#include "proto/start.h"

/* In the order of INPUT_FORMATS. The first three are all told apart by their content. */
enum input_format {
    INPUT_AUTO,
    INPUT_MPS,
    INPUT_LP,
    INPUT_JSON,
    INPUT_PROTOBUF,
    INPUT_MPMODEL
};
#define INPUT_FORMATS "auto|mps|lp|json|protobuf|mpmodel"

/* 0 means no limit. */
struct input_limits {
    struct saddle_limits model;
    int64_t json_bytes, json_depth;
    struct saddle_permit permit;
};

struct submission {
    struct saddle_model *model;
    struct saddle_options *options;
    /* Only a JobRequest has these. */
    char *name;
    int32_t priority;
    Saddle__Start *start;
    char **labels;
    size_t label_count;
    struct arena arena;
};

/* `overrides` go over the options in a JobRequest. Free the submission whether or not this
 * succeeds. */
bool submission_read(struct submission *submission, struct saddle_source source,
                     enum input_format format, const struct saddle_options *overrides,
                     const struct input_limits *limits, struct saddle_error *error);
void submission_free(struct submission *submission);

/* Reads a whole JSON or protobuf message. */
void *message_read(struct arena *arena, const ProtobufCMessageDescriptor *descriptor,
                   struct saddle_source source, bool json, const struct input_limits *limits,
                   struct saddle_error *error);

/* A Start that was stored for `model`, from `arena`. */
const Saddle__Start *start_read(struct arena *arena, struct saddle_source source,
                                const struct saddle_model *model, struct saddle_error *error);

#endif
