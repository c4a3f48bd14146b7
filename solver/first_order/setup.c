#include "first_order/setup.h"

#include "first_order/restart.h"
#include "support/numeric.h"

/* The paper's search takes the best weight of 4^-5 ... 4^5, after so many unrestarted steps each.
 */
enum {
    RUIZ_PASSES = 4,
    WEIGHT_TRIALS = 11,
    STEPS_PER_TRIAL = 5000,
    TRIAL_WORK_PER_ADVANCE = 20000000
};

static void continue_scaling(struct setup *setup, struct driver *driver)
{
    struct scaling *scaling = &driver->scaling;
    if (driver->options->scaling) {
        scaling_equilibrate(scaling, &driver->problem, driver->spare.point, threads_of(driver));
        if (++setup->passes < RUIZ_PASSES)
            return;
        scales_from_magnitudes(&driver->problem, scaling->equilibration, scaling->scales,
                               threads_of(driver));
    }
    setup->stage = SETUP_STEP;
}

static void continue_step(struct setup *setup, struct driver *driver)
{
    const struct algorithm_options *options = driver->options;
    struct point scales = driver->scaling.scales;
    bool projects = driver->method->projects;
    /* Scaling bounds the norm by 1, and nearly attains that. Anchored methods rescale as they go,
     * and so rely on the bound alone. */
    if (projects || (options->scaling && is_anchored(options->method)))
        setup->norm = (struct norm_estimate){.norm = 1, .settled = true};
    else
        estimate_norm(&setup->norm, &driver->problem, scales, driver->spare.point,
                      threads_of(driver));
    if (!setup->norm.settled)
        return;
    driver->step = projects ? 1 : options->step_scale / setup->norm.norm;
    driver->weight.value =
        options->primal_weight > 0
            ? options->primal_weight
            : initial_primal_weight(&driver->problem.lp, scales, threads_of(driver));
    answer_give(&driver->context->answer, problem_embedding(&driver->problem), driver->anchor.point,
                threads_of(driver));
    bool search = options->primal_weight_rule == WEIGHT_SEARCH && !setup->skips_search;
    setup->stage = search ? SETUP_WEIGHT_SEARCH : SETUP_DONE;
}

static bool continue_weight_search(struct setup *setup, struct driver *driver)
{
    struct stepper *stepper = &driver->stepper;
    if (!stepper->state && !begin_epoch(driver))
        return false;
    if (stepper->epoch.steps == 0)
        stepper_start(stepper, driver->anchor.point,
                      pow(4, setup->weight_trial - (WEIGHT_TRIALS - 1) / 2.0), driver->step);
    stepper_advance(stepper, (int)fewer(STEPS_PER_TRIAL - stepper->epoch.steps,
                                        1 + TRIAL_WORK_PER_ADVANCE / stepper_work(stepper)));
    if (stepper->epoch.steps < STEPS_PER_TRIAL)
        return true;
    price_candidate(driver, LAST_ITERATE);
    double error = overall_error(&driver->current.errors, CRITERION_ABSOLUTE, 0);
    if (setup->weight_trial == 0 || error < setup->best_weight_error) {
        setup->best_weight_error = error;
        driver->weight.value = stepper->epoch.metric.primal_weight;
    }
    stepper->epoch.steps = 0;
    if (++setup->weight_trial == WEIGHT_TRIALS)
        setup->stage = SETUP_DONE;
    return true;
}

bool setup_advance(struct setup *setup, struct driver *driver)
{
    if (setup->stage == SETUP_WEIGHT_SEARCH)
        return continue_weight_search(setup, driver);
    (setup->stage == SETUP_SCALING ? continue_scaling : continue_step)(setup, driver);
    return true;
}
