/* What a step rule gives the restart driver. A new method is one file, and one row in
 * method_table.c. */
#ifndef SADDLE_FIRST_ORDER_METHODS_METHOD_H
#define SADDLE_FIRST_ORDER_METHODS_METHOD_H

#include "first_order/lagrangian/metric.h"
#include "first_order/lagrangian/trust_region.h"

/* The steps from one restart point to the next. The driver owns it, and a method reads it. */
struct epoch {
    const struct problem *problem;
    struct metric metric;
    struct data_offsets *column_offsets, *row_offsets;
    struct point anchor; /* z^{n,0} */
    int64_t steps;       /* t */
    double step_scale;   /* the step as a fraction of 1/||A|| */
    int threads;
};

enum candidate {
    LAST_ITERATE,
    AVERAGE
};

/* Pairs of vectors over the columns and the rows. Any may be NULL. */
struct state_points {
    struct point at[5];
};

struct method {
    const char *name;
    /* The paper's 2C(q + 2), without C's factor 1/step. */
    double restart_constant;
    /* Its steps solve linear systems, so they need no bound on ||A||, and `step` is 1. */
    bool projects;

    /* The state, from `pool`. NULL if out of memory. */
    void *(*create)(const struct epoch *epoch, struct pool *pool);
    /* Optional. Follows every change of the scales. False if out of memory. */
    void (*rescale)(void *state);
    /* Puts the iterate at the anchor. */
    void (*start)(void *state);
    /* Takes the steps after epoch->steps. How they are divided among calls must not change the
     * iterates. */
    void (*take_steps)(void *state, int steps);
    /* After some steps. The point is the method's, and lasts until the next call. */
    struct point (*candidate)(void *state, enum candidate which);
    /* What the steps change, and so what a checkpoint must hold. */
    struct state_points (*points)(void *state);

    /* For anchored methods only, which have no average: ||z+ - z|| of the last step. */
    double (*fixed_point_error)(void *state);
    /* Optional: a candidate's normalized duality gap, if the method's norm is not the metric's. */
    double (*normalized_gap)(void *state, enum candidate which, const struct iterate *iterate,
                             struct breakpoint *scratch);
    /* The cost of a step, in the units of a problem's work. Optional if it is one pass each way. */
    int64_t (*work)(const void *state);
    /* Optional: the memory of a factor that it holds. */
    int64_t (*factor_bytes)(const void *state);
    /* Optional: frees what is not in the pool. */
    void (*destroy)(void *state);
};

/* By enum method_name. */
const struct method *method_named(int name);

/* Passes with the problem's data and the metric's steps filled in. */
struct pass primal_pass(const struct epoch *epoch, const double *y);
struct pass dual_pass(const struct epoch *epoch, const double *x);
void apply_primal(const struct epoch *epoch, const struct pass *pass);
void apply_dual(const struct epoch *epoch, const struct pass *pass);

#endif
