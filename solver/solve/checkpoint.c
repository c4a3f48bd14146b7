#include "solve/checkpoint.h"

#include "model/model.h"
#include "solve/options.h"
#include "support/error.h"
#include "verdict/guard.h"

#include <stdio.h>

/* Raise PRIVATE_FORMAT with every change to what the solve or any phase saves. */
enum {
    PUBLIC_FORMAT = 1,
    PRIVATE_FORMAT = 2
};

struct heading heading_of(const struct saddle_solver *solver)
{
    const struct answer *answer = &solver->context.answer;
    const struct trace *trace = &solver->context.trace;
    struct heading heading = {
        answer->lp.rows,
        answer->lp.columns,
        answer->status,
        answer->has_ray ? ray_length(&answer->lp, answer->status) : 0,
        .sequence = trace->last.sequence,
        .iteration = trace->iterations,
        .restart = trace->restarts,
        .last_active_change = trace->last.last_active_change,
        .seconds = solver->seconds,
        .primal_weight = trace->last.primal_weight,
    };
    snprintf(heading.method, sizeof heading.method, "%s", method_name(&solver->context.options));
    return heading;
}

struct saddle_progress progress_of(const struct heading *heading)
{
    return (struct saddle_progress){heading->sequence, heading->iteration,
                                    heading->restart,  heading->last_active_change,
                                    heading->seconds,  .primal_weight = heading->primal_weight};
}

static bool archive_heading(struct archive *archive, struct heading *heading)
{
    archive_header(archive, "SADDLECP", PUBLIC_FORMAT);
    ARCHIVE_VALUE(archive, *heading);
    return archive_seal(archive);
}

static bool archive_public_point(struct archive *archive, const struct heading *heading,
                                 struct public_point point)
{
    archive_sparse(archive, point.point.x, heading->columns);
    archive_sparse(archive, point.point.y, heading->rows);
    archive_sparse(archive, point.ray, heading->ray_length);
    return archive_seal(archive);
}

bool save_public_part(struct saddle_sink sink, struct heading heading, struct public_point point,
                      struct saddle_error *error)
{
    struct archive archive;
    archive_for_saving(&archive, sink, error);
    return archive_heading(&archive, &heading) && archive_public_point(&archive, &heading, point);
}

bool load_public_part(struct saddle_source source, struct heading *heading, struct answer *answer,
                      struct saddle_error *error)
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
    struct public_point point = {answer->iterate.point, ray_of(answer, heading->status)};
    return archive_require(&archive, valid, "is inconsistent") &&
           archive_public_point(&archive, heading, point);
}

struct saddle_result *saddle_checkpoint_result(const struct saddle_model *model,
                                               struct saddle_source checkpoint,
                                               struct saddle_error *error)
{
    struct answer answer;
    struct heading heading = {0};
    struct saddle_result *result = NULL;
    if ((answer_create(&answer, model) || out_of_memory(error)) &&
        load_public_part(checkpoint, &heading, &answer, error)) {
        struct saddle_progress progress = progress_of(&heading);
        answer.status = (enum saddle_status)heading.status;
        answer.has_ray = heading.ray_length > 0;
        answer_evaluate(&answer, 1);
        answer.unbounded = answer.status == SADDLE_DUAL_INFEASIBLE && answer_is_feasible(&answer);
        result = answer_result(&answer, &progress, heading.method, error);
    }
    answer_free(&answer);
    return result;
}

/* A hash of everything that the private part is only valid for. */
static uint64_t identity_of(struct saddle_solver *solver)
{
    if (solver->model_hash == 0)
        solver->model_hash = model_fingerprint(solver->context.answer.matrix.model);
    struct archive archive;
    archive_for_saving(&archive, discarding_sink(), NULL);
    archive_header(&archive, "SADDLEST", PRIVATE_FORMAT);
    ARCHIVE_VALUE(&archive, (char[]){SADDLE_VERSION});
    ARCHIVE_VALUE(&archive, solver->model_hash);
    ARCHIVE_VALUE(&archive, solver->context.options.algorithm);
    return XXH3_64bits_digest(&archive.checksum);
}

bool archive_solve_state(struct archive *archive, struct saddle_solver *solver)
{
    uint64_t identity = identity_of(solver), found = identity;
    struct trace trace = solver->context.trace;
    int32_t count = 0, position = 0;
    int32_t is_last = solver->is_last_phase, has_handed_over = solver->has_handed_over;
    for (; PHASES[count]; count++)
        position = PHASES[count] == solver->phase ? count : position;
    ARCHIVE_VALUE(archive, found);
    ARCHIVE_VALUE(archive, trace);
    ARCHIVE_VALUE(archive, position);
    ARCHIVE_VALUE(archive, is_last);
    ARCHIVE_VALUE(archive, has_handed_over);
    if (archive->failed || found != identity || position < 0 || position >= count ||
        (has_handed_over && has_only_one_phase(solver)))
        return false;
    solver->context.trace = trace;
    solver->phase = PHASES[position];
    solver->is_last_phase = is_last || has_only_one_phase(solver);
    solver->has_handed_over = has_handed_over;
    return true;
}
