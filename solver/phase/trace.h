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

static inline void trace_add(struct trace *trace, enum saddle_phase phase,
                             const struct errors *errors, double normalized_gap)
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

/* Gives the next point the next restart number. Returns false if there may be no such point yet,
 * because no iteration has been made since the last. */
static inline bool trace_begins_epoch(struct trace *trace)
{
    bool is_first = trace->last.sequence == 0,
         has_moved = trace->iterations > trace->last.iteration;
    trace->restarts += has_moved && !is_first;
    return has_moved || is_first;
}

#endif
