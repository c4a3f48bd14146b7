/* A stepper is a method at work on a problem, which is the whole one or its working set. Its
 * callers deal in points of the whole problem, and it translates. */
#ifndef SADDLE_FIRST_ORDER_STEPPER_H
#define SADDLE_FIRST_ORDER_STEPPER_H

#include "first_order/methods/method.h"
#include "first_order/vector_archive.h"

/* Must stay in place while open, since the method points at `epoch`. */
struct stepper {
    const struct method *method;
    void *state;
    struct epoch epoch;
    bool partial;       /* its problem is a part of the whole */
    bool has_candidate; /* it has stepped since it started or was restored */
    struct pool pool;
};

/* Closes what was open before. The scales and the anchor are still to be set. False if out of
 * memory. */
bool stepper_open(struct stepper *stepper, const struct method *method,
                  const struct problem *problem, bool partial);
void stepper_close(struct stepper *stepper);

/* Takes up the whole problem's scales. If `magnitudes` are given, a part recomputes its own from
 * them, which gives it longer steps. False if out of memory. */
bool stepper_rescale(struct stepper *stepper, struct point scales, const struct point *magnitudes);
/* Begins an epoch at a point of the whole problem. */
void stepper_start(struct stepper *stepper, struct point anchor, double primal_weight, double step);
void stepper_advance(struct stepper *stepper, int steps);
/* Writes a candidate into a point of the whole problem, leaving the rest of that as it is. */
void stepper_candidate(struct stepper *stepper, enum candidate which, struct point whole);
/* The cost of a step, in the units of a problem's work. */
int64_t stepper_work(const struct stepper *stepper);

/* Stores the state within an epoch. Overwrites `scratch`, a point of the whole problem. Loading
 * follows stepper_start. */
void stepper_archive(struct stepper *stepper, struct vector_archive *vectors, struct point scratch);

#endif
