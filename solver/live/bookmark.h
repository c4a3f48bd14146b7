/* A way back to an optimal basis, with its bounds, values and factors, for those who try something
 * and then go on as if they had not. The matrix must stay the same in between.
 *
 * The vectors are copied. The factors' updates are taken back, unless the basis has been factored
 * since. Then the marked basis is factored again, and those factors serve from there on. */
#ifndef SADDLE_LIVE_BOOKMARK_H
#define SADDLE_LIVE_BOOKMARK_H

#include "live/live_basis.h"

/* Begins zeroed. Free `block` when done. */
struct bookmark {
    char *block;
    int64_t capacity;
    struct tableau_numbers numbers;
    struct factors_mark {
        int64_t factorizations; /* -1 if the marked basis has no factors */
        int64_t work_in_added_lines;
        int32_t slots;
    } factors;
    int64_t returned_at; /* iterations; -1 once the factors are no concern of the bookmark's */
};

/* False if out of memory. */
bool bookmark_set(struct bookmark *bookmark, const struct live_basis *basis);
void bookmark_return(struct bookmark *bookmark, struct live_basis *basis);
/* Call it after each stages_advance. */
void bookmark_watch_factors(struct bookmark *bookmark, const struct live_basis *basis);

#endif
