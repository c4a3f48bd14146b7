/* Continues a solve from a checkpoint. */
#include "solve/checkpoint.h"
#include "support/error.h"
#include "support/numeric.h"
#include "verdict/guard.h"

#include <stdlib.h>

enum {
    READ_SIZE = 1 << 20
};

/* Reads the rest of the source, and checks the checksum at its end. */
static bool read_private_part(struct saddle_source source, struct saved_state *saved,
                              struct saddle_error *error)
{
    int64_t capacity = 0, size = 0;
    for (ptrdiff_t count = 1; count > 0; size += count) {
        if (!RESERVE(saved->bytes, capacity, size + READ_SIZE))
            return out_of_memory(error);
        count = source.read(source.context, saved->bytes + size, READ_SIZE, error);
        if (count < 0)
            return false;
    }
    uint64_t checksum;
    saved->size = (size_t)more(size - (int64_t)sizeof checksum, 0);
    memcpy(&checksum, saved->bytes + saved->size, sizeof checksum);
    return (saved->size > 0 && checksum == XXH3_64bits(saved->bytes, saved->size)) ||
           saddle_fail(error, SADDLE_CORRUPT, "the saved data is damaged: its checksum differs");
}

/* Takes over `saved`, and keeps it if it is for this solver. */
static void adopt_private_part(struct saddle_solver *solver, struct saved_state saved)
{
    struct saddle_span rest = {saved.bytes, saved.size};
    struct saddle_error unusable;
    struct archive archive;
    archive_for_loading(&archive, saddle_span_source(&rest), &unusable);
    free(solver->saved.bytes);
    solver->saved = (struct saved_state){0};
    solver->phase = NULL;
    solver->has_handed_over = false;
    if (saved.bytes && archive_solve_state(&archive, solver))
        solver->saved = (struct saved_state){saved.bytes, saved.size, saved.size - rest.size};
    else
        free(saved.bytes);
}

/* A solve that had ended stays so, with the same point, if that is still optimal or its limit still
 * reached. The private part does not hold that point. */
static void uphold_verdict(struct saddle_solver *solver, enum saddle_status verdict)
{
    struct phase_context *context = &solver->context;
    struct answer *answer = &context->answer;
    enum saddle_status limit = limit_reached(solver);
    if (verdict == SADDLE_OPTIMAL) {
        answer_evaluate(answer, context->threads);
        if (answer_is_optimal(answer, context->options.criterion, context->options.tolerance,
                              context->threads))
            answer->status = SADDLE_OPTIMAL;
    } else if (is_limit(verdict) && is_limit(limit)) {
        answer_evaluate(answer, context->threads);
        answer->status = limit;
    }
}

bool saddle_solver_restore(struct saddle_solver *solver, struct saddle_source checkpoint,
                           struct saddle_error *error)
{
    if (has_begun(solver))
        return saddle_fail(error, SADDLE_INVALID_OPTION, "the solve has already begun");
    struct phase_context *context = &solver->context;
    struct answer loaded;
    struct heading heading = {0};
    struct saved_state saved = {0};
    if (!(answer_create(&loaded, context->answer.matrix.model) || out_of_memory(error)) ||
        !load_public_part(checkpoint, &heading, &loaded, error) ||
        (heading.has_private_part && !read_private_part(checkpoint, &saved, error))) {
        answer_free(&loaded);
        free(saved.bytes);
        return false;
    }
    answer_free(&context->answer);
    context->answer = loaded;
    solver->seconds = heading.seconds;
    context->trace = (struct trace){heading.iteration, heading.restart, context->trace.sense,
                                    progress_of(&heading)};
    adopt_private_part(solver, saved);
    uphold_verdict(solver, (enum saddle_status)heading.status);
    return true;
}
