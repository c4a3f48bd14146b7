/* The ranges of a vertex, a page at a time. */
#ifndef PROTO_RANGING_H
#define PROTO_RANGING_H

#include "proto/convert.h"

/* In the order of RANGE_KINDS. */
enum range_kind {
    ALL_RANGES,
    COLUMN_RANGES,
    ROW_RANGES
};
#define RANGE_KINDS "all|columns|rows"

struct ranging_query {
    enum range_kind kind;
    const char *pattern; /* may be NULL */
    bool only_binding;   /* the bounds at which rows are nonbasic, by falling price */
    struct page page;
    struct saddle_permit permit;
    /* Each interval is written to `found`. After an interruption, the same query reads them back
     * from `known`, and goes on from there. Both may be zeroed. */
    struct saddle_source known;
    struct saddle_sink found;
};

/* Costs come first, and then the rows' finite bounds. Only the page's ranges are computed. */
Saddle__Ranging *ranging_to_message(struct arena *arena, const struct saddle_model *model,
                                    const struct saddle_result *vertex, struct ranging_query query,
                                    struct saddle_error *error);

#endif
