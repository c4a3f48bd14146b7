/* When to check the iterates, and when an epoch ends.
 *
 * An adaptive epoch ends when its measure of progress has fallen to `restart_beta` of its
 * reference. For the paper's methods the measure is the normalized duality gap of the average, and
 * the reference is that gap at the last restart. For an anchored method it is the fixed-point error
 * ||z+ - z||, and the reference is its value after the epoch's first step. */
#ifndef SADDLE_FIRST_ORDER_RESTART_RULE_H
#define SADDLE_FIRST_ORDER_RESTART_RULE_H

#include "support/options.h"

/* Saved as it is. */
struct restart_rule {
    double reference;
    double previous_error;   /* the fixed-point error at the last check */
    int64_t fixed_length;    /* with restart=fixed */
    int64_t first_iteration; /* of this search, which may have started from a checkpoint's point */
};

/* Where the iterations stand. */
struct epoch_position {
    const struct algorithm_options *options;
    int64_t steps; /* in this epoch */
    int64_t iterations;
};

/* `restart_constant` is the method's, and `step` its step size. */
struct restart_rule restart_rule_create(const struct algorithm_options *options,
                                        double restart_constant, double step, int64_t iterations);

static inline bool uses_fixed_point_error(const struct algorithm_options *options)
{
    return is_anchored(options->method) && options->restart == RESTART_ADAPTIVE;
}

int64_t steps_to_check(const struct restart_rule *rule, struct epoch_position at);

/* Each says whether the epoch ends. */
bool fixed_length_reached(const struct restart_rule *rule, struct epoch_position at);
bool error_calls_for_restart(struct restart_rule *rule, struct epoch_position at, double error);
bool gap_calls_for_restart(const struct restart_rule *rule, struct epoch_position at, double gap);

#endif
