/* A minimisation with integer columns, and the facts about it that every part of a search asks for.
 * It has no names, and its rows never change. */
#ifndef SADDLE_INTEGER_PROPAGATION_MIP_H
#define SADDLE_INTEGER_PROPAGATION_MIP_H

#include "model/sparse.h"
#include "model/whole.h"
#include "support/numeric.h"

/* A value of the relaxation counts as whole within this. No incumbent relies on that. */
#define INTEGRALITY_TOLERANCE 1e-6

enum direction {
    DOWN,
    UP
};

struct mip {
    const struct saddle_model *model;
    int32_t rows, columns;
    struct sparse by_rows, by_columns;
    const double *cost;
    const bool *is_integer;
    int32_t *integers, integer_count;
    /* By direction and column: how many rows a move could violate. */
    int32_t *locks[2];
    /* Any two objectives differ by a multiple of this, or it is 0. */
    double objective_step;
    struct pool pool;
};

/* The model must outlive it. False if out of memory; free it either way. */
bool mip_create(struct mip *problem, const struct saddle_model *model);
void mip_free(struct mip *problem);

/* The largest number of which all the values are multiples, or 0 if the largest value would be more
 * than `most_multiple` times that. */
double common_step(const double *values, int64_t count, double most_multiple);

/* The work of one pass over the problem. */
static inline int64_t size_of_problem(const struct mip *problem)
{
    return entries_of(&problem->by_rows) + 2 * ((int64_t)problem->rows + problem->columns);
}

static inline double objective_of(const struct mip *problem, const double *x)
{
    double objective = problem->model->offset;
    for (int32_t j = 0; j < problem->columns; j++)
        objective += problem->cost[j] * x[j];
    return objective;
}

static inline bool is_fractional(double value)
{
    return distance_to_whole(value) > INTEGRALITY_TOLERANCE;
}

#define FOR_ENTRIES(matrix, line, k)                                                               \
    for (int64_t k = (matrix)->starts[line], end_of_##k = (matrix)->starts[(line) + 1];            \
         (k) < end_of_##k; (k)++)

#endif
