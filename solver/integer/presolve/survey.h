/* The variable bounds of the continuous columns, found by probing the problem as presolve has left
 * it. If a column is at most p where a binary is 0 and at most q where it is 1, it is at most the
 * line between the two. Rounding cuts are much deeper over such bounds than over simple ones. */
#ifndef SADDLE_INTEGER_PRESOLVE_SURVEY_H
#define SADDLE_INTEGER_PRESOLVE_SURVEY_H

#include "integer/presolve/prober.h"

/* A column is at most, or at least, factor * z + constant, for the integer column z. */
struct variable_bound {
    int32_t column; /* z, or -1 if there is none */
    double factor, constant;
};

/* Begins zeroed. */
struct survey {
    struct surveyed_bound {
        int32_t column;
        int32_t side; /* DOWN for a lower bound */
        struct variable_bound bound;
    } *bounds;
    int64_t count, capacity;
    struct prober *prober; /* while it runs */
};

/* These two are false if out of memory. It stops after `most_work`. */
bool survey_begin(struct survey *survey, const struct saddle_model *model, int64_t most_work);
/* A bounded piece, whose work it adds. After the last one there is no prober. */
bool survey_advance(struct survey *survey, int64_t *work);
/* Leaves it zeroed. */
void survey_free(struct survey *survey);

#endif
