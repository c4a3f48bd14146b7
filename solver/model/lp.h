/* The vectors of an LP to minimise, and of points in it. */
#ifndef SADDLE_MODEL_LP_H
#define SADDLE_MODEL_LP_H

#include "support/memory.h"
#include "support/parallel.h"

struct lp {
    int32_t rows, columns;
    double offset;
    double *cost, *column_lower, *column_upper, *row_lower, *row_upper;
    /* If this is one block of an LP that several processes hold: how they reach each other, and how
     * many of its first rows and columns are in every block. */
    const struct saddle_ranks *ranks;
    int32_t shared_rows, shared_columns;
};

static inline struct extent rows_of(const struct lp *lp, int threads)
{
    return (struct extent){lp->rows, lp->shared_rows, lp->ranks, threads};
}

static inline struct extent columns_of(const struct lp *lp, int threads)
{
    return (struct extent){lp->columns, lp->shared_columns, lp->ranks, threads};
}

struct point {
    double *x, *y;
};

/* A point with its products. */
struct iterate {
    struct point point;
    double *activities;    /* Ax */
    double *reduced_costs; /* c - A'y */
};

/* Each element is an enum saddle_basis_status. Both are NULL where there is no basis. */
struct basis {
    uint8_t *columns, *rows;
};

/* For a nonbasic variable whose two bounds are equal. */
static inline uint8_t status_called_for(double multiplier)
{
    return multiplier < 0 ? SADDLE_AT_UPPER : SADDLE_AT_LOWER;
}

/* All are zeroed. Tell success by `pool->failed`. */
struct lp lp_create(struct pool *pool, int32_t rows, int32_t columns);
struct point point_create(struct pool *pool, const struct lp *lp);
struct iterate iterate_create(struct pool *pool, const struct lp *lp);

/* The model as a minimisation, without its offset. Shares its arrays, except for costs that must
 * change sign. */
struct lp lp_of_model(struct pool *pool, const struct saddle_model *model);

void point_fill(const struct lp *lp, struct point point, double value, int threads);
void point_copy(const struct lp *lp, struct point to, struct point from, int threads);
void iterate_copy(const struct lp *lp, struct iterate *to, const struct iterate *from, int threads);
/* Moves x into its bounds, and zeroes each y whose sign calls for an infinite bound. */
void point_project(const struct lp *lp, struct point point, int threads);

#endif
