#include "phase/phase.h"

#include "verdict/guard.h"

void phase_conclude(struct phase_context *context, enum saddle_status status, double normalized_gap)
{
    struct answer *answer = &context->answer;
    if (status != SADDLE_OPTIMAL)
        answer_evaluate(answer, context->threads);
    answer->unbounded = status == SADDLE_DUAL_INFEASIBLE && answer_is_feasible(answer);
    answer->status = status;
    trace_add(&context->trace, context->turn.phase, &answer->errors, normalized_gap);
}
