/* Finds the rows or columns that an edit or a rule is about. */
#ifndef SADDLE_WHAT_IF_PICKER_H
#define SADDLE_WHAT_IF_PICKER_H

#include "saddle.h"
#include "support/memory.h"

/* Each pattern is tried on every name. */
enum {
    MOST_PATTERNS = 100
};

/* Begin with the first four fields alone set. */
struct picker {
    const struct saddle_model *model;
    bool rows;
    const char *list;            /* the request's field, for errors */
    struct saddle_permit permit; /* is asked before each pattern */
    int32_t *lines, count;
    char place[64]; /* of the last choice, such as "rows[2]" */
    int patterns;
    struct pool pool; /* for the caller to free */
};

/* Leaves in `lines` and `count` what the list's entry at `position` picks, which is never nothing.
 */
bool pick(struct picker *picker, int32_t position, struct saddle_choice choice,
          struct saddle_error *error);

/* Fails with a message that begins with the place of the last choice. */
#define REFUSE_PICKED(picker, error, format, ...)                                                  \
    saddle_fail(error, SADDLE_INVALID_MODEL, "%s" format, (picker)->place, ##__VA_ARGS__)

#endif
