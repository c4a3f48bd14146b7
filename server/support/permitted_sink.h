/* A sink that asks a permit every so many bytes, so that a long write can be interrupted. */
#ifndef SERVER_SUPPORT_PERMITTED_SINK_H
#define SERVER_SUPPORT_PERMITTED_SINK_H

#include "saddle.h"

struct permitted_sink {
    struct saddle_permit permit;
    struct saddle_sink target;
    size_t written; /* since it last asked */
};

struct saddle_sink permitted_sink(struct permitted_sink *sink);

#endif
