/* The numbers of L D L', computed a supernode at a time from those before it, and solves with them.
 *
 * There is no pivoting. In exact arithmetic each pivot is at least what the caller has added to the
 * diagonal. One that rounding leaves far below that belongs to a row that depends on the earlier
 * ones, and is made so large that the row drops out of the solution. */
#ifndef SADDLE_LINEAR_LDL_FACTOR_H
#define SADDLE_LINEAR_LDL_FACTOR_H

#include "linear/kernels.h"
#include "linear/ldl/layout.h"

struct factor {
    struct layout layout;
    const struct kernels *kernels;
    int32_t next_batch; /* by level */
    double *values;     /* with the pivots' reciprocals in the place of L's ones */
    /* The caller fills these before each factorization: the weights of the terms, and by position
     * what is added to the diagonal, which has the sign of the pivot. A row's also grows by
     * `rounding` times its terms. */
    double *weights, *diagonal, rounding;
    double *pivots;
    int32_t *counting; /* 0, 1, 2 and so on, for each row of the tallest panel */
    /* One for each thread that has taken part. */
    struct workspace {
        int32_t *places;        /* of each row, in the panel that the thread is computing */
        int32_t *source_places; /* the same for the rows of one update, in their order */
        double *gathered;       /* a panel's rows, in a solve */
    } *workspaces;
    int64_t workspace_count, workspace_capacity;
    struct pool pool;
};

/* Its layout then lacks the inputs. False if out of memory; free it either way. */
bool factor_create(struct factor *factor, const struct pattern *pattern, struct line_order order,
                   const struct kernels *kernels);
void factor_free(struct factor *factor);
/* Gives up the memory of its numbers, until the next factorization. */
void factor_discard(struct factor *factor);
/* How many of `threads` have a workspace. That is fewer only if memory has run out. */
int factor_threads(struct factor *factor, int threads);

/* Does a bounded piece of a factorization, or begins the next one. Returns whether it is complete.
 */
bool factor_advance(struct factor *factor, int threads);
/* The two sweeps of a solve, in place and by position. The first is with L, and the second with D
 * and L'. */
void factor_forward(struct factor *factor, double *vector, int threads);
void factor_backward(struct factor *factor, double *vector, int threads);
/* One supernode's part of the first, for a vector that has its rows in other places. */
void factor_forward_panel(const struct factor *factor, const struct supernode *s,
                          const int32_t *rows, double *vector, double *restrict gathered);

#endif
