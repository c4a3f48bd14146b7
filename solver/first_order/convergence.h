/* Forecasts the work that the phase has left, from how its error has fallen. */
#ifndef SADDLE_FIRST_ORDER_CONVERGENCE_H
#define SADDLE_FIRST_ORDER_CONVERGENCE_H

#include "phase/forecast.h"

#include <stdbool.h>

enum {
    MARKS_PER_DOUBLING = 2
};

/* Begins zeroed, and is saved as it is. Work is in the units of a turn. */
struct convergence {
    double work;
    /* The least error as it was each time the work had grown by a fixed factor, newest first. */
    struct mark {
        double work, error;
    } marks[MARKS_PER_DOUBLING + 1];
};

void convergence_note(struct convergence *convergence, double least_error);
double work_to_converge(const struct convergence *convergence, double least_error,
                        double tolerance);
/* Whether the last doubling of the work has not even halved the error. */
bool has_stalled(const struct convergence *convergence, double least_error);

#endif
