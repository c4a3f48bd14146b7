#include "integer/ending.h"

#include "model/model.h"
#include "verdict/incumbent.h"

void trace_search(struct phase_context *context)
{
    struct answer *answer = &context->answer;
    answer_take_bound(answer);
    trace_add(&context->trace, SADDLE_PHASE_BRANCH_AND_CUT, &answer->errors, answer->errors.gap);
    context->trace.last.nodes = (uint32_t)fewer(answer->search.nodes, UINT32_MAX);
}

bool ending_begin(struct ending *self, struct phase_context *context,
                  const struct lp_solver *lp_solver, enum saddle_status verdict)
{
    const struct answer *answer = &context->answer;
    struct side_lp_task task = {answer->matrix.model, &context->options,
                                .drops_costs = verdict == SADDLE_PRIMAL_INFEASIBLE};
    self->context = context;
    self->verdict = verdict;
    if (verdict != SADDLE_PRIMAL_INFEASIBLE && verdict != SADDLE_DUAL_INFEASIBLE) {
        if (!answer->search.has_incumbent)
            return true;
        task.fixed_at = answer->iterate.point.x;
    }
    return side_lp_begin(&self->lp, lp_solver, task);
}

/* The LP's point replaces the incumbent unless it is worse. One that is the same but for rounding
 * takes the bound with it, so that a gap that was met stays so. */
static void take_prices(struct answer *answer, struct saddle_result *fixed)
{
    const struct saddle_model *model = answer->matrix.model;
    struct objective_value before = objective_at(model, answer->iterate.point.x);
    for (int32_t i = 0; i < model->rows; i++)
        answer->iterate.point.y[i] = model_sense(model) * fixed->y[i];
    answer->search.has_prices = true;
    if (!round_and_check(model, fixed->x))
        return;
    double rise = objective_at(model, fixed->x).value - before.value;
    if (rise > before.rounding)
        return;
    copy_vector(answer->iterate.point.x, fixed->x, model->columns);
    answer->search.bound += larger(rise, 0);
}

static void take_ray(struct answer *answer, const struct saddle_result *relaxed)
{
    const struct saddle_conflict *conflict = relaxed->conflict;
    answer->has_ray = relaxed->ray != NULL;
    answer->conflict = !conflict           ? NO_CONFLICT
                       : conflict->minimal ? CONFLICT_MINIMAL
                                           : CONFLICT_OVER_BUDGET;
    if (relaxed->ray && relaxed->status == SADDLE_DUAL_INFEASIBLE)
        copy_vector(answer->rays.x, relaxed->ray, relaxed->columns);
    else if (relaxed->ray)
        for (int32_t i = 0; i < relaxed->rows; i++)
            answer->rays.y[i] = model_sense(answer->matrix.model) * relaxed->ray[i];
}

static void use_result(struct answer *answer, enum saddle_status verdict,
                       struct saddle_result *result)
{
    if (verdict != SADDLE_PRIMAL_INFEASIBLE && verdict != SADDLE_DUAL_INFEASIBLE) {
        if (result->status == SADDLE_OPTIMAL)
            take_prices(answer, result);
    } else if (result->status == verdict) {
        take_ray(answer, result);
    } else {
        answer->search.relaxation_is_feasible = result->feasible;
    }
}

enum saddle_event ending_advance(struct ending *self, struct resources resources, bool is_late,
                                 int64_t *memory)
{
    struct answer *answer = &self->context->answer;
    if (self->lp.solver && !is_late) {
        struct activity_report report = side_lp_advance(&self->lp, resources);
        *memory = report.memory;
        if (report.event != SADDLE_EVENT_DONE)
            return report.event == SADDLE_EVENT_FAILED ? report.event : SADDLE_EVENT_WORKING;
        use_result(answer, self->verdict, self->lp.result);
    }
    side_lp_free(&self->lp);
    answer->status = self->verdict;
    answer->unbounded = self->verdict == SADDLE_DUAL_INFEASIBLE;
    answer_evaluate(answer, self->context->threads);
    trace_search(self->context);
    return SADDLE_EVENT_DONE;
}

void ending_free(struct ending *self)
{
    side_lp_free(&self->lp);
}
