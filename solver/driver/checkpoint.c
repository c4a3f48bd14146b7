/* A checkpoint has two parts, each with a version and a checksum (docs/architecture.md).
 * The public part is a point in the user's terms, which every later release reads. The private part
 * is the solver's state, which is used only by the release that wrote it, for the same problem. */
#include "driver/solver.h"

#include "support/error.h"
#include "support/numeric.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    PUBLIC_FORMAT = 1,
    READ_SIZE = 1 << 20
};

/* The start of the public part. Stored as it is, so nothing may be added without a new version. */
struct heading {
    int32_t rows, columns, status, ray_length;
    int32_t has_private_part, unused;
    int64_t sequence, iteration, restart, last_active_change;
    double seconds, primal_weight;
    char method[16];
};

static bool archive_heading(struct archive *archive, struct heading *heading)
{
    archive_header(archive, "SADDLECP", PUBLIC_FORMAT);
    ARCHIVE_VALUE(archive, *heading);
    return archive_seal(archive);
}

/* y is stored with the signs of minimising. */
static bool archive_answer(struct archive *archive, struct answer *answer,
                           const struct heading *heading)
{
    archive_sparse(archive, answer->iterate.point.x, answer->lp.columns);
    archive_sparse(archive, answer->iterate.point.y, answer->lp.rows);
    archive_sparse(archive,
                   heading->status == SADDLE_PRIMAL_INFEASIBLE ? answer->rays.y : answer->rays.x,
                   heading->ray_length);
    return archive_seal(archive);
}

static int32_t ray_length(const struct lp *lp, int32_t status)
{
    return status == SADDLE_PRIMAL_INFEASIBLE ? lp->rows : lp->columns;
}

static bool load_public_part(struct saddle_source source, struct answer *answer,
                             struct heading *heading, struct saddle_error *error)
{
    struct archive archive;
    archive_for_loading(&archive, source, error);
    if (!archive_heading(&archive, heading))
        return false;
    heading->method[sizeof heading->method - 1] = '\0';
    if (heading->rows != answer->lp.rows || heading->columns != answer->lp.columns)
        return saddle_fail(
            error, SADDLE_INVALID_MODEL,
            "the checkpoint is of a model with %d rows and %d columns, not %d and %d",
            heading->rows, heading->columns, answer->lp.rows, answer->lp.columns);
    bool valid = heading->status >= 0 && heading->status <= SADDLE_NUMERICAL_ERROR &&
                 (heading->ray_length == 0 ||
                  heading->ray_length == ray_length(&answer->lp, heading->status)) &&
                 (uint64_t)(heading->sequence | heading->iteration | heading->restart) >> 60 == 0;
    return archive_require(&archive, valid, "is inconsistent") &&
           archive_answer(&archive, answer, heading);
}

struct saddle_result *saddle_checkpoint_result(const struct saddle_model *model,
                                               struct saddle_source checkpoint,
                                               struct saddle_error *error)
{
    struct answer answer;
    struct heading heading = {0};
    struct saddle_result *result = NULL;
    if ((answer_create(&answer, model) || out_of_memory(error)) &&
        load_public_part(checkpoint, &answer, &heading, error)) {
        struct saddle_progress progress = {.iteration = heading.iteration,
                                           .restart = heading.restart,
                                           .seconds = heading.seconds,
                                           .primal_weight = heading.primal_weight};
        answer.status = (enum saddle_status)heading.status;
        answer.has_ray = heading.ray_length > 0;
        answer_evaluate(&answer, 1);
        answer.unbounded = answer.status == SADDLE_DUAL_INFEASIBLE && answer_is_feasible(&answer);
        result = answer_result(&answer, &progress, heading.method, error);
    }
    answer_free(&answer);
    return result;
}

static bool save_private_part(struct saddle_solver *solver, struct saddle_sink sink,
                              struct saddle_error *error)
{
    if (solver->saved_state)
        return sink.write(sink.context, solver->saved_state, solver->saved_size, error);
    struct archive archive;
    archive_for_saving(&archive, sink, error);
    save_state(solver, &archive);
    return archive_seal(&archive);
}

bool saddle_solver_save(struct saddle_solver *solver, struct saddle_sink sink,
                        struct saddle_error *error)
{
    struct answer *answer = &solver->answer;
    if (!saddle_solver_can_save(solver))
        return saddle_fail(error, SADDLE_INVALID_OPTION,
                           "there is nothing to save before the iterations begin");
    announce(solver, CALL_SAVE);
    if (answer->status == SADDLE_IN_PROGRESS)
        answer_take(answer, &solver->problem, solver->presolve, &solver->current, false,
                    threads_of(solver));
    struct heading heading = {
        answer->lp.rows,
        answer->lp.columns,
        answer->status,
        answer->has_ray ? ray_length(&answer->lp, answer->status) : 0,
        .has_private_part = solver->stage == STAGE_ITERATING || solver->saved_state,
        .sequence = solver->progress.sequence,
        .iteration = solver->course.iterations,
        .restart = solver->course.restarts,
        .last_active_change = solver->progress.last_active_change,
        .seconds = solver->seconds,
        .primal_weight = solver->course.weight.value,
    };
    snprintf(heading.method, sizeof heading.method, "%s", solver->method->name);
    struct archive archive;
    archive_for_saving(&archive, sink, error);
    bool ok = archive_heading(&archive, &heading) && archive_answer(&archive, answer, &heading);
    /* Even after a failure, since the other ranks take part in this. */
    if (heading.has_private_part)
        ok &= save_private_part(solver, ok ? sink : discarding_sink(), error);
    return ok;
}

/* Reads the rest of the source, and checks the checksum at its end. */
static bool read_private_part(struct saddle_source source, char **bytes, int64_t *size,
                              struct saddle_error *error)
{
    int64_t capacity = 0;
    for (ptrdiff_t count = 1; count > 0; *size += count) {
        if (!RESERVE(*bytes, capacity, *size + READ_SIZE))
            return out_of_memory(error);
        count = source.read(source.context, *bytes + *size, READ_SIZE, error);
        if (count < 0)
            return false;
    }
    uint64_t checksum;
    size_t body = (size_t)more(*size - (int64_t)sizeof checksum, 0);
    memcpy(&checksum, *bytes + body, sizeof checksum);
    return (body > 0 && checksum == XXH3_64bits(*bytes, body)) ||
           saddle_fail(error, SADDLE_CORRUPT, "the saved data is damaged: its checksum differs");
}

/* A solve that had ended stays so, with the same point, if that is still optimal or its limit still
 * reached. The private part does not hold that point. */
static void uphold_verdict(struct saddle_solver *solver, enum saddle_status verdict)
{
    struct answer *answer = &solver->answer;
    const struct saddle_options *options = &solver->options;
    enum saddle_status limit = limit_reached(solver);
    if (verdict == SADDLE_OPTIMAL) {
        answer_evaluate(answer, threads_of(solver));
        if (answer_is_optimal(answer, options->criterion, options->tolerance, threads_of(solver)))
            answer->status = SADDLE_OPTIMAL;
    } else if (is_limit(verdict) && is_limit(limit)) {
        answer_evaluate(answer, threads_of(solver));
        answer->status = limit;
    }
}

bool saddle_solver_restore(struct saddle_solver *solver, struct saddle_source checkpoint,
                           struct saddle_error *error)
{
    if (solver->stage != STAGE_CREATED)
        return saddle_fail(error, SADDLE_INVALID_OPTION, "the solve has already begun");
    struct answer loaded;
    struct heading heading = {0};
    char *state = NULL;
    int64_t size = 0;
    if (!(answer_create(&loaded, solver->answer.model) || out_of_memory(error)) ||
        !load_public_part(checkpoint, &loaded, &heading, error) ||
        (heading.has_private_part && !read_private_part(checkpoint, &state, &size, error))) {
        answer_free(&loaded);
        free(state);
        return false;
    }
    answer_free(&solver->answer);
    free(solver->saved_state);
    solver->answer = loaded;
    solver->saved_state = state;
    solver->saved_size = (size_t)size;
    solver->course.iterations = solver->course.began_at_iteration = heading.iteration;
    solver->course.restarts = heading.restart;
    solver->seconds = heading.seconds;
    solver->progress = (struct saddle_progress){.sequence = heading.sequence,
                                                .iteration = heading.iteration,
                                                .restart = heading.restart,
                                                .seconds = heading.seconds,
                                                .last_active_change = heading.last_active_change,
                                                .primal_weight = heading.primal_weight};
    solver->course.weight.value = heading.primal_weight;
    uphold_verdict(solver, (enum saddle_status)heading.status);
    return true;
}
