#include "phase/phase.h"

#include "verdict/guard.h"

/* An iterate that has gained is offered once the phase has done the work of so many evaluations
 * since the last. If its error is below the share of that one's, it may come sooner by the last
 * number, which on a small model is at once. */
#define OFFER_SPACING 40
#define GREAT_GAIN 0.1
#define UNNOTICED_WORK 1e8

bool phase_should_offer(const struct phase_context *context, struct last_offer *last,
                        const struct errors *errors, double work)
{
    const struct answer *answer = &context->answer;
    double error = comparable_error(errors, answer->norms, context->options.criterion);
    double wait = last->work + OFFER_SPACING * (double)answer->work_of_evaluation - work;
    double share = wait <= 0 ? 1 : wait <= UNNOTICED_WORK ? GREAT_GAIN : 0;
    if (last->error > 0 && !(error < share * last->error))
        return false;
    *last = (struct last_offer){error, work};
    return true;
}

void phase_offer_answer(struct phase_context *context, int32_t phase, bool has_passed)
{
    double error = comparable_error(&context->answer.errors, context->answer.norms,
                                    context->options.criterion);
    best_point_offer(&context->best, &context->answer,
                     (struct best_standing){error, phase, true, has_passed}, context->threads);
}

void phase_trace_answer(struct phase_context *context, double normalized_gap)
{
    const struct answer *answer = &context->answer;
    trace_add(&context->trace, context->turn.phase, &answer->errors,
              isnan(normalized_gap)
                  ? gap_at_radius_zero(&answer->lp, &answer->iterate, context->threads)
                  : normalized_gap);
}

void phase_conclude(struct phase_context *context, enum saddle_status status, double normalized_gap)
{
    answer_conclude(&context->answer, status, context->threads);
    if (status == SADDLE_IN_PROGRESS || status == SADDLE_OPTIMAL ||
        status == SADDLE_NUMERICAL_ERROR)
        phase_offer_answer(context, context->turn.phase, status == SADDLE_OPTIMAL);
    phase_trace_answer(context, normalized_gap);
}
