/* An iterate of the barrier method, and how far it is from the conditions
 *
 *     A v = b,    A'y + sum of sign z = c,    w z = 0.
 *
 * Each bound has a multiplier z > 0, and a distance w = sign (v - bound) > 0. That is kept beside
 * v, which has too few digits for it when it is tiny. */
#ifndef SADDLE_BARRIER_INTERIOR_H
#define SADDLE_BARRIER_INTERIOR_H

#include "barrier/equality_form.h"
#include "verdict/termination.h"

enum kind {
    PRIMAL,
    DUAL,
    KINDS
};

/* A Newton direction. Each bound's dz follows from z dw + w dz = aim - w z. */
struct direction {
    double *v, *y; /* one vector of the augmented system */
    double *aims[SIDES];
    double (*fastest)[KINDS]; /* the greatest rates in each chunk; see reach.h */
};

struct lengths {
    double primal, dual;
};

static inline double move_of_multiplier(double w, double z, double dw, double aim)
{
    return (aim - z * dw) / w - z;
}

/* An error in a line costs the objective its partner times as much: a column's value, or a row's
 * multiplier. These sums are over the columns or over the rows. */
struct exposure {
    double partners;          /* their magnitudes */
    double squares, weighted; /* of the residuals, and of those times their partners */
};

struct interior {
    const struct equality_form *form;
    struct point point;
    double *w[SIDES], *z[SIDES]; /* by variable */
    /* After interior_measure. */
    double *row_residuals; /* b - A v */
    double *reduced_costs; /* c - A'y */
    double mu;             /* the mean of the products */
    struct exposure of_columns, of_rows;
    struct errors errors; /* an estimate of what the verdict would find */
    struct data_norms norms;
    int threads;
    struct pool pool;
};

/* False if out of memory; free it either way. */
bool interior_create(struct interior *interior, const struct equality_form *form,
                     struct data_norms norms);
void interior_free(struct interior *interior);
/* Tell success by `pool->failed`. */
struct direction direction_create(struct pool *pool, const struct equality_form *form);

void interior_measure(struct interior *interior);
/* Moves it first, in the same pass. */
void interior_move(struct interior *interior, const struct direction *direction,
                   struct lengths lengths);

#endif
