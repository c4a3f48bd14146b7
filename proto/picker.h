/* Finds the rows or columns that an edit or a rule is about. */
#ifndef PROTO_PICKER_H
#define PROTO_PICKER_H

#include "proto/arena.h"

/* Each pattern is tried on every name. */
enum {
    MOST_PATTERNS = 100
};

struct choice {
    const char *name, *pattern;
    bool has_index;
    int32_t index;
};

#define CHOICE_IN(message)                                                                         \
    ((struct choice){(message)->name, (message)->pattern, (message)->has_index, (message)->index})

/* Begin with the first four fields alone set. */
struct picker {
    const struct saddle_model *model;
    bool rows;
    const char *list;            /* the request's field, for errors */
    struct saddle_permit permit; /* is asked before each pattern */
    int32_t *lines, count;
    char place[64]; /* of the last choice, such as "rows[2]" */
    bool *name_repeats;
    int patterns;
    struct arena arena; /* for the caller to free */
};

/* Leaves in `lines` and `count` what the list's entry at `position` picks, which is never nothing.
 */
bool pick(struct picker *picker, size_t position, struct choice choice, struct saddle_error *error);

#endif
