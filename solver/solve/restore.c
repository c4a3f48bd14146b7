/* Continues a solve from a checkpoint. */
#include "solve/checkpoint.h"
#include "solve/turns.h"
#include "support/error.h"
#include "support/numeric.h"
#include "verdict/guard.h"
#include "verdict/ray.h"

#include <stdlib.h>

enum {
    READ_SIZE = 1 << 20
};

/* Reads the rest of the source, and checks the checksum at its end. */
static bool read_private_part(struct saddle_source source, struct saved_bytes *saved,
                              struct saddle_error *error)
{
    int64_t size = 0;
    for (ptrdiff_t count = 1; count > 0; size += count) {
        if (!RESERVE(saved->bytes, saved->capacity, size + READ_SIZE))
            return out_of_memory(error);
        count = source.read(source.context, saved->bytes + size, READ_SIZE, error);
        if (count < 0)
            return false;
    }
    uint64_t checksum;
    saved->size = more(size - (int64_t)sizeof checksum, 0);
    memcpy(&checksum, saved->bytes + saved->size, sizeof checksum);
    return (saved->size > 0 && checksum == XXH3_64bits(saved->bytes, (size_t)saved->size)) ||
           saddle_fail(error, SADDLE_CORRUPT, "the saved data is damaged: its checksum differs");
}

/* Whether the public point is optimal for the present options. */
static bool still_passes(struct phase_context *context)
{
    answer_evaluate(&context->answer, context->threads);
    return answer_is_optimal(&context->answer, context->options.criterion,
                             context->options.tolerance, context->threads);
}

/* The turn goes on, unless it has ended or was for another goal. Returns whether the public point
 * is optimal, where that matters. */
static bool reconsider_turn(struct saddle_solver *solver, enum saddle_status verdict)
{
    struct schedule *schedule = &solver->schedule;
    struct phase_context *context = &solver->context;
    bool may_pass = verdict == SADDLE_OPTIMAL || schedule->has_passed;
    if (schedule_has_goal(schedule, &context->options) &&
        (verdict == SADDLE_IN_PROGRESS || is_limit(verdict)))
        return false;
    schedule_reopen(schedule, context);
    if (!may_pass || !still_passes(context))
        return false;
    schedule->has_passed = true;
    schedule->offered_error = error_of_answer(context);
    context->best.standing.exists = false;
    phase_offer_answer(context, context->trace.last.phase, true);
    return true;
}

/* A solve that had ended stays so, with the same point, if that is still all that the options ask
 * for, or if its limit is still reached. A basis that is not known to be this model's is checked by
 * the simplex method, where the options allow that. */
static void uphold_verdict(struct saddle_solver *solver, const struct heading *heading, bool fits)
{
    struct phase_context *context = &solver->context;
    struct answer *answer = &context->answer;
    const struct saddle_options *options = &context->options;
    enum saddle_status verdict = heading->status, limit = limit_reached(solver);
    answer->is_exact = heading->outcome.is_exact && fits;
    bool wants_more = options->crossover == EFFORT_ON ||
                      options->algorithm.method == METHOD_SIMPLEX ||
                      (options->crossover == EFFORT_AUTO && answer->has_basis);
    if (answer->is_exact || (reconsider_turn(solver, verdict) && !wants_more))
        answer->status = SADDLE_OPTIMAL;
    else if (is_limit(verdict) && is_limit(limit))
        answer->status = limit;
    else
        return;
    answer->shortfall = heading->outcome.shortfall;
    answer_evaluate(answer, context->threads);
}

/* A proof of infeasibility stands if it holds for this model. Its conflict is then sought, or
 * sought further, as the options say. */
static bool uphold_proof(struct saddle_solver *solver, const struct heading *heading, bool fits)
{
    struct phase_context *context = &solver->context;
    struct answer *answer = &context->answer;
    enum effort effort = context->options.conflict;
    if (heading->ray_length == 0 || heading->status == SADDLE_DUAL_INFEASIBLE ||
        !(fits || answer_accepts_multipliers(answer, answer->rays.y)))
        return false;
    answer->has_ray = true;
    answer->conflict = fits ? heading->outcome.conflict : NO_CONFLICT;
    bool was_seeking = fits && heading->status == SADDLE_IN_PROGRESS;
    bool wants_more = answer->conflict == NO_CONFLICT || answer->conflict == CONFLICT_AT_LIMIT ||
                      (answer->conflict == CONFLICT_OVER_BUDGET && effort == EFFORT_ON);
    if (effort == EFFORT_OFF || !(was_seeking || wants_more)) {
        answer->status = SADDLE_PRIMAL_INFEASIBLE;
        answer_evaluate(answer, context->threads);
    } else if (was_seeking) {
        context->turn.most_work = conflict_turn(&solver->schedule, context).turn.most_work;
    } else {
        begin_conflict(solver);
    }
    return true;
}

/* For a checkpoint whose private part is of no use. */
static void start_from_public_part(struct saddle_solver *solver, const struct heading *heading)
{
    struct phase_context *context = &solver->context;
    reserve_free(&solver->reserve);
    solver->schedule = schedule_create(context);
    solver->schedule.has_start = true;
    solver->has_handed_over = false;
    context->best.standing = (struct best_standing){0};
    context->turn = (struct turn){0};
    context->trace = (struct trace){heading->iteration, heading->restart, context->trace.sense,
                                    progress_of(heading)};
}

/* A search that is not this solver's leaves only its counts, and its incumbent as a start. */
static void uphold_search(struct saddle_solver *solver, const struct heading *heading, bool fits)
{
    struct answer *answer = &solver->context.answer;
    answer->has_integers = true;
    answer->search =
        fits ? heading->search : (struct search_standing){.nodes = heading->search.nodes};
    answer->conflict = heading->outcome.conflict;
    solver->schedule.has_start = !heading->has_integers || heading->search.has_incumbent;
    if (!fits || !integer_solve_stays_ended(solver->integers, heading->status, solver->seconds))
        return;
    answer->status = heading->status;
    answer->has_ray = heading->ray_length > 0;
    answer->unbounded = answer->status == SADDLE_DUAL_INFEASIBLE;
    answer_evaluate(answer, solver->context.threads);
}

static bool load_private_part(struct saddle_solver *solver, struct saddle_span saved,
                              const struct answer *public_part, bool *fits)
{
    return solver->integers ? load_integer_state(solver, saved, fits)
                            : load_solve_state(solver, saved, public_part, fits);
}

bool saddle_solver_restore(struct saddle_solver *solver, struct saddle_source checkpoint,
                           struct saddle_error *error)
{
    if (has_begun(solver))
        return saddle_fail(error, SADDLE_INVALID_OPTION, "the solve has already begun");
    struct phase_context *context = &solver->context;
    struct answer loaded;
    struct heading heading = {0};
    struct saved_bytes saved = {0};
    bool fits = false;
    bool ok = (answer_create(&loaded, context->answer.matrix.model) || out_of_memory(error)) &&
              load_public_part(checkpoint, &heading, &loaded, error) &&
              (!heading.has_private_part || read_private_part(checkpoint, &saved, error)) &&
              (load_private_part(solver, saved_bytes_span(&saved), &loaded, &fits) ||
               out_of_memory(error));
    free(saved.bytes);
    answer_free(ok ? &context->answer : &loaded);
    if (!ok)
        return false;
    context->answer = loaded;
    solver->seconds = heading.seconds;
    if (!fits)
        start_from_public_part(solver, &heading);
    if (solver->integers)
        uphold_search(solver, &heading, fits);
    else if (!uphold_proof(solver, &heading, fits))
        uphold_verdict(solver, &heading, fits);
    return true;
}
