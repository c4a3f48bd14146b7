#include "first_order/restart_rule.h"

#include "support/numeric.h"

/* An anchored epoch also ends once its error has fallen this far and begun to rise. */
#define NECESSARY_DECAY 0.5
/* In exact arithmetic the error never exceeds its first value. If it does, rounding is piling up.
 */
#define ROUNDING_GROWTH 1.5
/* An epoch ends once it is this share of all iterations, so that the step sizes keep adapting. */
#define LONGEST_ANCHORED_EPOCH 0.2
#define LONGEST_AVERAGED_EPOCH 0.36

/* Without a given length, a fixed epoch has the paper's t* = 2C(q + 2) / (sharpness beta). */
struct restart_rule restart_rule_create(const struct algorithm_options *options,
                                        double restart_constant, double step, int64_t iterations)
{
    struct restart_rule rule = {INFINITY, 0, options->restart_length, iterations};
    if (options->sharpness > 0) {
        double rate = options->sharpness * options->restart_beta * step;
        rule.fixed_length = (int64_t)clamp(ceil(restart_constant / rate), 1, 1e18);
    }
    return rule;
}

int64_t steps_to_check(const struct restart_rule *rule, struct epoch_position at)
{
    int64_t interval = at.options->check_interval;
    if (at.options->restart == RESTART_FIXED)
        return more(1, fewer(interval - at.iterations % interval, rule->fixed_length - at.steps));
    return at.steps == 0 && uses_fixed_point_error(at.options) ? 1 : interval - at.steps % interval;
}

bool fixed_length_reached(const struct restart_rule *rule, struct epoch_position at)
{
    return at.options->restart == RESTART_FIXED && at.steps >= rule->fixed_length;
}

static bool epoch_exceeds(const struct restart_rule *rule, struct epoch_position at, double share)
{
    return (double)at.steps >= share * (double)(at.iterations - rule->first_iteration);
}

bool error_calls_for_restart(struct restart_rule *rule, struct epoch_position at, double error)
{
    double before = rule->previous_error;
    rule->previous_error = error;
    if (at.steps == 1) {
        rule->reference = error;
        return false;
    }
    return !(error > at.options->restart_beta * rule->reference) ||
           (error <= NECESSARY_DECAY * rule->reference && error > before) ||
           error > ROUNDING_GROWTH * rule->reference ||
           epoch_exceeds(rule, at, LONGEST_ANCHORED_EPOCH);
}

bool gap_calls_for_restart(const struct restart_rule *rule, struct epoch_position at, double gap)
{
    return gap <= at.options->restart_beta * rule->reference ||
           (at.options->primal_weight_rule == WEIGHT_ADAPTIVE &&
            epoch_exceeds(rule, at, LONGEST_AVERAGED_EPOCH));
}
