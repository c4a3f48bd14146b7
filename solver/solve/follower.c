/* Every rank but the first: makes the calls that the leader announces. */
#include "ranks/deal.h"
#include "solve/solver.h"
#include "support/error.h"

static struct saddle_solver *join(const struct saddle_ranks *ranks, struct saddle_model **share,
                                  struct saddle_error *error)
{
    struct saddle_options options;
    *share = deal_model(ranks, NULL, error);
    if (!*share)
        return NULL;
    BROADCAST_VALUE(ranks, options);
    struct saddle_solver *solver = saddle_solver_create_on(ranks, *share, &options, error);
    if (!solver || share_beginning(solver))
        return solver;
    saddle_solver_free(solver);
    out_of_memory(error);
    return NULL;
}

static bool make_call(struct saddle_solver *solver, enum call call, struct saddle_error *error)
{
    if (call == CALL_SNAPSHOT) {
        struct saddle_snapshot *snapshot = saddle_solver_snapshot(solver, error);
        saddle_snapshot_free(snapshot);
        return snapshot != NULL;
    }
    if (call == CALL_RESULT) {
        struct saddle_result *result = saddle_solver_result(solver, error);
        saddle_result_free(result);
        return result != NULL;
    }
    return call != CALL_ADVANCE || saddle_solver_advance(solver, error) != SADDLE_EVENT_FAILED;
}

bool saddle_follow(const struct saddle_ranks *ranks, int threads, struct saddle_error *error)
{
    struct saddle_model *share = NULL;
    struct announcement next = {CALL_DISMISS, 0};
    BROADCAST_VALUE(ranks, next);
    if (next.call == CALL_DISMISS)
        return true;
    struct saddle_solver *solver = join(ranks, &share, error);
    bool ok = solver != NULL;
    if (ok)
        saddle_solver_set_threads(solver, threads);
    while (ok && next.call != CALL_DISMISS) {
        BROADCAST_VALUE(ranks, next);
        solver->seconds = next.seconds;
        ok = make_call(solver, next.call, error);
    }
    saddle_solver_free(solver);
    saddle_model_free(share);
    return ok;
}
