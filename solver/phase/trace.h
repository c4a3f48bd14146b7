/* The counts that run through all the phases of a solve, and its latest trace point. */
#ifndef SADDLE_PHASE_TRACE_H
#define SADDLE_PHASE_TRACE_H

#include "verdict/termination.h"

/* Saved as it is. A phase advances the counts, and sets the fields of `last` that are its own. */
struct trace {
    int64_t iterations, restarts;
    double sense; /* of the model: 1 to minimise and -1 to maximise */
    struct saddle_progress last;
};

static inline void trace_add(struct trace *trace, enum saddle_phase phase, const struct errors *errors,
                             double normalized_gap)
{
    struct saddle_progress *point = &trace->last;
    point->sequence++;
    point->phase = phase;
    point->iteration = trace->iterations;
    point->restart = trace->restarts;
    point->normalized_gap = normalized_gap;
    point->primal_objective = trace->sense * errors->primal_objective + 0.0;
    point->dual_objective = trace->sense * errors->dual_objective + 0.0;
    point->primal_residual = errors->primal;
    point->dual_residual = errors->dual;
    point->gap = errors->gap;
}

#endif
