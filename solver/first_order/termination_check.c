#include "first_order/termination_check.h"

#include "support/numeric.h"
#include "verdict/guard.h"

/* A verdict on the user's model costs several iterations. After a failure it waits for this share
 * of the work so far. In extreme units rounding can keep the presolved problem's error large, so it
 * is also sought whenever the work has doubled, from the second number of whole iterations on. */
enum {
    VERDICT_SPACING = 32,
    FIRST_UNPROMPTED_VERDICT = 500,
    /* Iterates whose error stays below TINY_ERROR, but that fail the verdict, are given up when the
     * work has grown by this factor, and is at least the second number of whole iterations. */
    PATIENCE = 10,
    LEAST_PATIENCE = 50000
};
#define TINY_ERROR 1e-9

void termination_check_start(struct termination_check *check, const struct lp *lp,
                             struct point start, int threads)
{
    point_copy(lp, check->best, start, threads);
    check->history.best_error = INFINITY;
}

static double error_of(const struct termination_check *check, const struct phase_context *context,
                       const struct errors *errors)
{
    double error = overall_error(errors, context->options.criterion, context->turn.tolerance);
    return is_feasibility_search(check) && error < INFINITY ? errors->primal : error;
}

bool is_best_so_far(const struct termination_check *check, const struct phase_context *context,
                    const struct errors *errors)
{
    return error_of(check, context, errors) <= check->history.best_error;
}

static bool verdict_is_due(const struct termination_check *check,
                           const struct phase_context *context, double error, int64_t work,
                           int64_t work_per_iteration)
{
    bool is_close =
        error <= (is_feasibility_search(check) ? FEASIBILITY_TOLERANCE : context->turn.tolerance);
    int64_t since = work - check->history.failed_at_work;
    if (context->options.criterion != CRITERION_GUARDED && !is_feasibility_search(check))
        return is_close;
    return is_close ? since >= work / VERDICT_SPACING
                    : since >= more(work / 2, FIRST_UNPROMPTED_VERDICT * work_per_iteration);
}

static bool passes_verdict(const struct termination_check *check, struct phase_context *context)
{
    struct answer *answer = &context->answer;
    answer->has_moved = context->trace.iterations > 0;
    return is_feasibility_search(check)
               ? answer_is_feasible(answer)
               : answer_is_optimal(answer, context->options.criterion, context->turn.tolerance,
                                   context->threads);
}

/* The verdict needs digits that the iterates do not have, and no simplex method will follow. */
static bool is_at_impasse(struct termination_history *history, const struct phase_context *context,
                          double error, int64_t work, int64_t work_per_iteration)
{
    if (error > smaller(TINY_ERROR, context->turn.tolerance))
        history->inexact_at_work = work;
    return context->options.crossover == EFFORT_OFF && work / PATIENCE > history->inexact_at_work &&
           work > LEAST_PATIENCE * work_per_iteration;
}

enum saddle_status termination_check_apply(struct termination_check *check,
                                           struct phase_context *context,
                                           const struct problem *problem,
                                           const struct candidate_point *candidate, int64_t work)
{
    struct termination_history *history = &check->history;
    double error = error_of(check, context, &candidate->errors);
    if (error == INFINITY)
        return SADDLE_NUMERICAL_ERROR;
    bool is_due = verdict_is_due(check, context, error, work, problem->work);
    bool is_offered =
        !is_feasibility_search(check) &&
        phase_should_offer(context, &history->offer, &candidate->errors,
                           (double)context->trace.iterations * (double)problem->entries);
    if (is_due || is_offered) {
        struct reduced_point point = {problem_embedding(problem), .iterate = &candidate->iterate};
        answer_take(&context->answer, point, false, context->threads);
        answer_evaluate(&context->answer, context->threads);
    }
    if (is_offered)
        phase_offer_answer(context, SADDLE_PHASE_FIRST_ORDER, false);
    bool solved = is_due && passes_verdict(check, context);
    if (is_due && !solved)
        history->failed_at_work = work;
    if (error < history->best_error || (solved && is_feasibility_search(check))) {
        history->best_error = error;
        point_copy(&problem->lp, check->best, candidate->iterate.point, context->threads);
    }
    if (is_feasibility_search(check))
        return solved || work > history->feasibility_deadline ? SADDLE_DUAL_INFEASIBLE
                                                              : SADDLE_IN_PROGRESS;
    if (solved)
        return SADDLE_OPTIMAL;
    if (!is_at_impasse(history, context, error, work, problem->work))
        return SADDLE_IN_PROGRESS;
    context->answer.shortfall = SHORT_OF_ACCURACY;
    return SADDLE_NUMERICAL_ERROR;
}

static bool same_point(const struct lp *lp, struct point a, struct point b)
{
    bool differs = memcmp(a.x, b.x, (size_t)lp->columns * sizeof *a.x) != 0 ||
                   memcmp(a.y, b.y, (size_t)lp->rows * sizeof *a.y) != 0;
    return extent_max(columns_of(lp, 1), differs) == 0;
}

/* The best point is usually stored already, as the anchor or as the public point. */
void termination_check_archive(struct termination_check *check, struct vector_archive *vectors,
                               struct point anchor, struct answer *answer)
{
    enum {
        BEST_IS_STORED,
        BEST_IS_ANCHOR,
        BEST_IS_ANSWER
    };
    const struct lp *lp = &vectors->problem->lp;
    uint8_t best = same_point(lp, check->best, anchor) ? BEST_IS_ANCHOR
                   : answer->status == SADDLE_OPTIMAL  ? BEST_IS_ANSWER
                                                       : BEST_IS_STORED;
    ARCHIVE_VALUE(vectors->archive, check->history);
    ARCHIVE_VALUE(vectors->archive, best);
    if (best == BEST_IS_STORED)
        archive_point(vectors, check->best);
    if (best == BEST_IS_ANCHOR && vectors->archive->loading)
        point_copy(lp, check->best, anchor, vectors->threads);
    if (is_feasibility_search(check))
        archive_sparse(vectors->archive, answer->rays.x, answer->lp.columns);
}
