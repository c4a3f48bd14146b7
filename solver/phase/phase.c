#include "phase/phase.h"

#include "verdict/guard.h"

void phase_trace_answer(struct phase_context *context, double normalized_gap)
{
    const struct answer *answer = &context->answer;
    trace_add(&context->trace, context->turn.phase, &answer->errors,
              isnan(normalized_gap) ? gap_at_radius_zero(&answer->lp, &answer->iterate)
                                    : normalized_gap);
}

void phase_conclude(struct phase_context *context, enum saddle_status status, double normalized_gap)
{
    struct answer *answer = &context->answer;
    if (status != SADDLE_OPTIMAL)
        answer_evaluate(answer, context->threads);
    answer->unbounded = status == SADDLE_DUAL_INFEASIBLE && answer_is_feasible(answer);
    answer->status = status;
    phase_trace_answer(context, normalized_gap);
}
