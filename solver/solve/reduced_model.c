#include "solve/reduced_model.h"

#include "model/units.h"
#include "presolve/propagation.h"
#include "verdict/ray.h"

static bool begin(struct reduced_model *reduced, struct phase_context *context)
{
    struct answer *answer = &context->answer;
    reduced->user_rows = model_rows(answer->matrix.model);
    reduced->pool.threads = context->threads;
    reduced->units = point_create(&reduced->pool, &answer->lp);
    if (reduced->pool.failed || !estimate_units(&answer->lp, &reduced->user_rows, reduced->units))
        return false;
    narrow_allowance(answer->allowance, &answer->lp, reduced->units);
    point_project(&answer->lp, answer->iterate.point, context->threads);
    reduced->stage = context->options.algorithm.presolve ? REDUCTION_HAS_UNITS : REDUCTION_DONE;
    return true;
}

static bool begin_presolve(struct reduced_model *reduced, struct phase_context *context)
{
    struct answer *answer = &context->answer;
    reduced->stage = REDUCTION_UNDER_WAY;
    answer->presolve = reduced->presolve =
        presolve_create(&answer->lp, &reduced->user_rows, reduced->units.x, answer->allowance.rows,
                        context->threads);
    return reduced->presolve != NULL;
}

bool reduced_model_advance(struct reduced_model *reduced, struct phase_context *context)
{
    if (reduced->stage == REDUCTION_NOT_BEGUN)
        return begin(reduced, context);
    if (reduced->stage == REDUCTION_HAS_UNITS)
        return begin_presolve(reduced, context);
    bool done = false, ok = presolve_advance(reduced->presolve, &done, context->threads);
    reduced->stage = done ? REDUCTION_DONE : REDUCTION_UNDER_WAY;
    return ok;
}

bool seek_proof_in_bounds(const struct reduced_model *reduced, struct answer *answer)
{
    if (!reduced->presolve)
        return true;
    struct pool pool = {0};
    struct lp_part part = presolve_reduced(reduced->presolve);
    struct point ray = point_create(&pool, &answer->lp);
    double *reduced_costs = NEW_ARRAY(&pool, double, answer->lp.columns);
    bool is_found = false,
         ok = !pool.failed && propagate_bounds(&part, ray.y, reduced_costs, &is_found);
    if (ok && is_found) {
        postsolve(reduced->presolve, ray, reduced_costs, true);
        answer->has_ray = answer_accepts_multipliers(answer, ray.y);
    }
    pool_free(&pool);
    return ok;
}

struct phase_input whole_model_input(const struct reduced_model *reduced,
                                     const struct phase_context *context)
{
    return (struct phase_input){{&context->answer.lp, .rows = &reduced->user_rows},
                                .units = reduced->units};
}

struct phase_input reduced_model_input(const struct reduced_model *reduced,
                                       const struct phase_context *context)
{
    const struct presolve *presolve = reduced->presolve;
    if (!presolve)
        return whole_model_input(reduced, context);
    return (struct phase_input){presolve_reduced(presolve), reduced->units,
                                presolve_suspect_row(presolve),
                                .suspect_column = presolve_suspect_column(presolve)};
}

void reduced_model_release(struct reduced_model *reduced)
{
    if (reduced->presolve)
        presolve_release(reduced->presolve);
    pool_free(&reduced->pool);
}

void reduced_model_free(struct reduced_model *reduced)
{
    presolve_free(reduced->presolve);
    pool_free(&reduced->pool);
}
