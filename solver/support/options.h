/* The options, as the library reads them. One table in solve/options.c names, checks and describes
 * them.
 */
#ifndef SADDLE_SUPPORT_OPTIONS_H
#define SADDLE_SUPPORT_OPTIONS_H

#include "saddle.h"

/* Each enumeration is in the order of its option's choices. */
enum criterion {
    CRITERION_GUARDED,
    CRITERION_RELATIVE,
    CRITERION_ABSOLUTE
};
enum method_name {
    METHOD_AUTO,
    METHOD_HALPERN,
    METHOD_PDHG,
    METHOD_EGM,
    METHOD_ADMM,
    METHOD_PPM,
    METHOD_SIMPLEX,
    METHOD_BARRIER
};
enum effort {
    EFFORT_AUTO,
    EFFORT_ON,
    EFFORT_OFF
};
enum restart_scheme {
    RESTART_ADAPTIVE,
    RESTART_FLEXIBLE,
    RESTART_FIXED,
    RESTART_NONE
};
enum weight_rule {
    WEIGHT_ADAPTIVE,
    WEIGHT_FIXED,
    WEIGHT_SEARCH
};
enum preset {
    PRESET_DEFAULT,
    PRESET_PAPER
};
enum sense {
    SENSE_MODEL,
    SENSE_MINIMIZE,
    SENSE_MAXIMIZE
};
enum kernel_set {
    KERNELS_AUTO,
    KERNELS_AVX512,
    KERNELS_AVX2,
    KERNELS_PORTABLE
};

/* Choices, booleans included, are ints. A 0 in a number that must be positive means "not given". */
struct saddle_options {
    uint64_t given; /* a bit per row of the table */
    double tolerance, time_limit, mip_gap, mip_absolute_gap;
    int64_t iteration_limit, node_limit, threads, ranks, keep_checkpoints;
    int crossover, conflict; /* enum effort */
    int criterion, preset, relax_integrality, sense, checkpoints;
    /* What shapes the iterates. A checkpoint continues exactly only if all of it is equal. */
    struct algorithm_options {
        double restart_beta, sharpness, step_scale, primal_weight;
        int64_t restart_length, check_interval;
        int method, restart, primal_weight_rule, presolve, scaling, working_set, kernels;
        int unused; /* so that there is no padding to hash */
    } algorithm;
};

static inline bool is_anchored(int method)
{
    return method <= METHOD_HALPERN || method == METHOD_BARRIER;
}

#endif
