/* A method at work on a problem, which is the whole one or its working set. */
#ifndef SADDLE_DRIVER_RUN_H
#define SADDLE_DRIVER_RUN_H

#include "methods/method.h"

/* Must stay in place while open, since the method points at `epoch`. */
struct run {
    const struct method *method;
    void *state;
    struct epoch epoch;
    bool partial; /* its problem is a part of the whole */
    struct pool pool;
};

/* Closes what was open before. The scales and the anchor are still to be set. False if out of
 * memory. */
bool run_open(struct run *run, const struct method *method, const struct problem *problem,
              bool partial);
void run_close(struct run *run);

/* Takes up the whole problem's scales. If `magnitudes` are given, a part recomputes its own from
 * them, which gives it longer steps. False if out of memory. */
bool run_rescale(struct run *run, struct point scales, const struct point *magnitudes);
/* Begins an epoch at a point of the whole problem. */
void run_start(struct run *run, struct point anchor, double primal_weight, double step);
void run_steps(struct run *run, int steps);
/* Writes a candidate into a point of the whole problem, leaving the rest of that as it is. */
void run_candidate(struct run *run, enum candidate which, struct point whole);
/* The cost of a step, in the units of a problem's work. */
int64_t run_work(const struct run *run);

#endif
