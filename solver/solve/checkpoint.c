#include "solve/checkpoint.h"

#include "model/model.h"
#include "solve/options.h"
#include "support/error.h"
#include "verdict/guard.h"

#include <stdio.h>

/* Raise PRIVATE_FORMAT with every change to what the solve or any phase saves. */
enum {
    FORMAT_WITHOUT_INTEGERS = 3,
    PUBLIC_FORMAT = 4,
    PRIVATE_FORMAT = 7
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
        .has_private_part = true,
        .sequence = trace->last.sequence,
        .iteration = trace->iterations,
        .restart = trace->restarts,
        .last_active_change = trace->last.last_active_change,
        .seconds = solver->seconds,
        .primal_weight = trace->last.primal_weight,
        .outcome = {trace->last.phase, answer->has_basis, answer->is_exact, answer->shortfall,
                    answer->barrier_megabytes, answer->conflict},
        .phases = answer->phases,
        .has_integers = answer->has_integers,
        .search = answer->search,
    };
    snprintf(heading.method, sizeof heading.method, "%s",
             method_name(&solver->context.options, last_solving_phase(&solver->context)));
    return heading;
}

struct saddle_progress progress_of(const struct heading *heading)
{
    return (struct saddle_progress){heading->sequence,
                                    heading->iteration,
                                    heading->restart,
                                    heading->last_active_change,
                                    heading->seconds,
                                    .primal_weight = heading->primal_weight,
                                    .phase = heading->outcome.phase,
                                    .nodes = (uint32_t)fewer(heading->search.nodes, UINT32_MAX)};
}

static bool archive_heading(struct archive *archive, struct heading *heading)
{
    uint32_t version = archive_header(
        archive, "SADDLECP",
        archive->loading || heading->has_integers ? PUBLIC_FORMAT : FORMAT_WITHOUT_INTEGERS);
    archive_bytes(archive, heading, offsetof(struct heading, outcome));
    if (version >= 2) {
        ARCHIVE_VALUE(archive, heading->outcome);
        phase_log_archive(&heading->phases, archive);
    } else {
        phase_log_add(&heading->phases,
                      (struct phase_log_entry){SADDLE_PHASE_FIRST_ORDER, REASON_DEFAULT,
                                               heading->iteration, heading->seconds});
    }
    heading->has_integers = version > FORMAT_WITHOUT_INTEGERS;
    if (heading->has_integers)
        ARCHIVE_VALUE(archive, heading->search);
    return archive_seal(archive);
}

static bool archive_public_point(struct archive *archive, const struct heading *heading,
                                 struct public_point point)
{
    archive_sparse(archive, point.point.x, heading->columns);
    archive_sparse(archive, point.point.y, heading->rows);
    archive_sparse(archive, point.ray, heading->ray_length);
    int64_t statuses = heading->outcome.has_basis ? (int64_t)heading->columns + heading->rows : 0;
    ARCHIVE_ARRAY(archive, point.statuses, statuses);
    for (int64_t k = 0; archive->loading && k < statuses; k++)
        archive_require(archive, point.statuses[k] <= SADDLE_FREE, "is inconsistent");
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
    bool valid =
        heading->status >= 0 &&
        heading->status <= (heading->has_integers ? SADDLE_NODE_LIMIT : SADDLE_NUMERICAL_ERROR) &&
        (heading->ray_length == 0 ||
         heading->ray_length == ray_length(&answer->lp, heading->status)) &&
        (uint64_t)(heading->sequence | heading->iteration | heading->restart |
                   heading->search.nodes) >>
                60 ==
            0 &&
        (uint32_t)heading->outcome.phase <= SADDLE_PHASE_BRANCH_AND_CUT &&
        !(heading->has_integers && heading->outcome.has_basis) &&
        (uint32_t)heading->outcome.shortfall < SHORTFALLS &&
        (uint32_t)heading->outcome.conflict < CONFLICT_STATES &&
        (!heading->outcome.is_exact || heading->outcome.has_basis);
    answer->has_basis = heading->outcome.has_basis;
    answer->barrier_megabytes = heading->outcome.barrier_megabytes;
    answer->phases = heading->phases;
    struct public_point point = {answer->iterate.point, ray_of(answer, heading->status),
                                 answer->basis.columns};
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
        answer.is_exact = heading.outcome.is_exact;
        answer.shortfall = heading.outcome.shortfall;
        answer.conflict = heading.outcome.conflict;
        answer.has_integers = heading.has_integers;
        answer.search = heading.search;
        answer_evaluate(&answer, 1);
        answer.unbounded = answer.status == SADDLE_DUAL_INFEASIBLE &&
                           (answer.has_integers || answer_is_feasible(&answer));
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
    ARCHIVE_VALUE(&archive, solver->context.answer.has_integers);
    return XXH3_64bits_digest(&archive.checksum);
}

/* Saved as it is. */
struct solve_state {
    uint64_t identity;
    struct trace trace;
    struct turn turn;
    struct schedule schedule;
    int64_t has_handed_over;
};

void save_solve_state(struct archive *archive, struct saddle_solver *solver)
{
    struct solve_state state = {identity_of(solver), solver->context.trace, solver->context.turn,
                                solver->schedule, solver->has_handed_over};
    ARCHIVE_VALUE(archive, state);
    if (solver->integers) {
        integer_solve_archive(solver->integers, archive);
        return;
    }
    best_point_archive(&solver->context.best, archive, &solver->context.answer);
    /* Nothing can follow an exact optimum. */
    reserve_archive(solver->context.answer.is_exact ? &(struct reserve){0} : &solver->reserve,
                    archive, solver->schedule.phase);
}

static bool is_sound(const struct solve_state *state, int method)
{
    for (enum phase_id id = 0; id < CONTENDERS; id++)
        if ((uint32_t)state->schedule.contenders[id].phase > SADDLE_PHASE_CONFLICT)
            return false;
    /* With method=simplex the first-order phase has no step rule. */
    return (uint32_t)state->schedule.phase <= NO_PHASE &&
           (state->schedule.phase != FIRST_ORDER || method != METHOD_SIMPLEX) &&
           (uint32_t)state->turn.phase <= SADDLE_PHASE_CONFLICT &&
           (uint32_t)state->turn.reason < REASONS;
}

bool load_solve_state(struct saddle_solver *solver, struct saddle_span saved,
                      const struct answer *public_part, bool *fits)
{
    struct saddle_error error = {0};
    struct archive archive;
    struct solve_state state = {0};
    struct reserve reserve = {0};
    archive_for_loading(&archive, saddle_span_source(&saved), &error);
    ARCHIVE_VALUE(&archive, state);
    *fits = !archive.failed && state.identity == identity_of(solver) &&
            is_sound(&state, solver->context.options.algorithm.method);
    if (!*fits)
        return true;
    enum phase_id running = state.schedule.phase;
    struct best_point best;
    if (!best_point_create(&best, &public_part->lp))
        archive.failed = !out_of_memory(&error);
    else
        best_point_archive(&best, &archive, public_part);
    reserve_archive(&reserve, &archive, running);
    if (!archive.failed && running != NO_PHASE &&
        !saved_bytes_append(&reserve.states[running], saved.bytes, saved.size))
        archive.failed = !out_of_memory(&error);
    *fits = !archive.failed;
    if (!*fits) {
        best_point_free(&best);
        reserve_free(&reserve);
        return error.code != SADDLE_NO_MEMORY;
    }
    reserve_free(&solver->reserve);
    solver->reserve = reserve;
    best_point_free(&solver->context.best);
    solver->context.best = best;
    solver->context.trace = state.trace;
    solver->context.turn = state.turn;
    solver->schedule = state.schedule;
    solver->has_handed_over = state.has_handed_over;
    return true;
}

bool load_integer_state(struct saddle_solver *solver, struct saddle_span saved, bool *fits)
{
    struct saddle_error error = {0};
    struct archive archive;
    struct solve_state state = {0};
    archive_for_loading(&archive, saddle_span_source(&saved), &error);
    ARCHIVE_VALUE(&archive, state);
    archive_require(&archive, state.identity == identity_of(solver), "is another solve's");
    integer_solve_archive(solver->integers, &archive);
    *fits = !archive.failed;
    if (*fits)
        solver->context.trace = state.trace;
    return error.code != SADDLE_NO_MEMORY;
}
