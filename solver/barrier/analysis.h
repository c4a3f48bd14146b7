/* Orders the barrier's system, and forecasts the work and the memory of a whole solve with it. */
#ifndef SADDLE_BARRIER_ANALYSIS_H
#define SADDLE_BARRIER_ANALYSIS_H

#include "barrier/newton.h"

/* Begins zeroed. */
struct analysis {
    enum {
        NEEDS_AMD,
        NEEDS_DISSECTION,
        ANALYSED
    } stage;
    double work;  /* that it has taken */
    double price; /* of the solve; if a dissection was not affordable, with what that might gain */
};

/* A bounded piece of it, unless that is AMD. False if out of memory. */
bool analysis_advance(struct analysis *analysis, struct newton *newton, double most_price);

/* These require an order. */
double work_of_iteration(const struct newton *newton, int solves);
int worthwhile_correctors(const struct newton *newton);
double bytes_of_barrier(const struct newton *newton);

#endif
