/* The best point that any phase has had, which is what a solve ends with if it has no verdict.
 *
 * Points are compared on the user's model, by comparable_error. One that has passed the criterion
 * beats any that has not. Phases offer points at times that depend on their iterates alone, and
 * never because a limit has stopped them. So a longer solve chooses among all the points of a
 * shorter one, and cannot end at a worse. */
#ifndef SADDLE_PHASE_BEST_POINT_H
#define SADDLE_PHASE_BEST_POINT_H

#include "support/archive.h"
#include "verdict/answer.h"

enum {
    GIVEN_AT_START = -1 /* in the place of a phase */
};

struct best_point {
    /* Saved as it is. */
    struct best_standing {
        double error;
        int32_t phase; /* the enum saddle_phase that has found it */
        int16_t exists, has_passed;
    } standing;
    struct point point; /* in the user's terms */
    struct pool pool;
};

/* There is none at first, and `point` is the origin. False if out of memory; free it either way. */
bool best_point_create(struct best_point *best, const struct lp *lp);
void best_point_free(struct best_point *best);

/* Keeps the answer's point, which must be evaluated, if it is at least as good. */
void best_point_offer(struct best_point *best, const struct answer *answer,
                      struct best_standing standing, int threads);
/* Puts it in the answer, without evaluating it. */
void best_point_take(const struct best_point *best, struct answer *answer, int threads);

/* Once the answer has a status, its point stands for the best one, which is not stored again. */
void best_point_archive(struct best_point *best, struct archive *archive,
                        const struct answer *answer);

#endif
