/* A check for those who work on the search. In a build with -DSADDLE_WITNESS, the starting x is no
 * start but a known optimum, the witness. Whatever excludes it while it could still improve on the
 * incumbent ends the program, and is named. That finds a wrong cut long before an answer is wrong.
 *
 * In other builds every witness is NULL, and these checks are compiled away. */
#ifndef SADDLE_INTEGER_PROPAGATION_WITNESS_H
#define SADDLE_INTEGER_PROPAGATION_WITNESS_H

#include "integer/propagation/domain.h"

#ifdef SADDLE_WITNESS
#include <stdio.h>
#include <stdlib.h>
#define CHECKS_WITNESS true
#define REPORT_LOST_WITNESS(culprit)                                                               \
    (fprintf(stderr, "saddle: %s excludes the known optimum\n", culprit), abort())
#else
#define CHECKS_WITNESS false
#define REPORT_LOST_WITNESS(culprit) (void)(culprit)
#endif

/* The condition is evaluated only if there is a witness. */
#define REQUIRE_OF_WITNESS(witness, condition, culprit)                                            \
    (CHECKS_WITNESS && (witness) && !(condition) ? REPORT_LOST_WITNESS(culprit) : (void)0)

/* Another solver has found the witness, to its own tolerances. */
static inline bool is_about_at_most(double value, double limit, double terms)
{
    return value <= limit + 1e-6 * (1 + terms);
}

static inline bool satisfies_change(const double *witness, struct bound_change change)
{
    double value = witness[change.column], sign = change.direction == UP ? -1 : 1;
    return sign * (value - change.value) < 0.5;
}

static inline bool is_within_bounds(const double *witness, const double *lower, const double *upper,
                                    int32_t count)
{
    for (int32_t j = 0; j < count; j++)
        if (!is_about_at_most(witness[j], upper[j], fabs(witness[j])) ||
            !is_about_at_most(lower[j], witness[j], fabs(witness[j])))
            return false;
    return true;
}

static inline bool satisfies_row(const double *witness, const struct sparse *rows, int32_t i,
                                 double lower, double upper)
{
    double activity = line_product(rows, i, witness), terms = 0;
    FOR_ENTRIES (rows, i, k)
        terms += fabs(rows->values[k] * witness[rows->indices[k]]);
    return is_about_at_most(activity, upper, terms) && is_about_at_most(lower, activity, terms);
}

static inline bool satisfies_model(const double *witness, const struct saddle_model *model)
{
    struct sparse rows = model_rows(model);
    for (int32_t i = 0; i < model->rows; i++)
        if (!satisfies_row(witness, &rows, i, model->row_lower[i], model->row_upper[i]))
            return false;
    return is_within_bounds(witness, model->column_lower, model->column_upper, model->columns);
}

#endif
