/* A solve on several ranks. The leader's caller owns the loop, as ever. Once the model is
 * presolved, the leader announces each call made on it, and the followers make the same call. */
#include "driver/solver.h"

#include "model/model.h"
#include "ranks/deal.h"
#include "support/error.h"
#include "support/numeric.h"

#include <stdlib.h>

/* Only the leader's clock counts, so that all reach a time limit together. */
struct announcement {
    enum call call;
    double seconds;
};

static void send_call(const struct saddle_ranks *ranks, enum call call, double seconds)
{
    struct announcement announcement = {call, seconds};
    BROADCAST_VALUE(ranks, announcement);
}

void announce(const struct saddle_solver *solver, enum call call)
{
    if (solver->answer.ranks && is_leader(solver->ranks))
        send_call(solver->ranks, call, solver->seconds);
}

/* What the leader's solver has been told or has found before the others join. */
static bool share_beginning(struct saddle_solver *solver)
{
    const struct saddle_ranks *ranks = solver->ranks;
    struct answer *answer = &solver->answer;
    answer->ranks = ranks;
    BROADCAST_VALUE(ranks, solver->course);
    BROADCAST_VALUE(ranks, solver->progress);
    BROADCAST_VALUE(ranks, solver->model_hash);
    /* These depend on entries that only the leader has. */
    BROADCAST_VALUE(ranks, answer->norms);
    BROADCAST_ARRAY(ranks, answer->allowance.rows, answer->lp.rows);
    point_broadcast(ranks, &answer->lp,
                    (struct point){answer->lp.column_lower, answer->lp.row_lower});
    point_broadcast(ranks, &answer->lp,
                    (struct point){answer->lp.column_upper, answer->lp.row_upper});
    if (!is_leader(ranks))
        solver->units = point_create(&solver->units_pool, &answer->lp);
    if (solver->units_pool.failed)
        return false;
    point_broadcast(ranks, &answer->lp, solver->units);
    point_broadcast(ranks, &answer->lp, answer->iterate.point);
    BROADCAST_VALUE(ranks, solver->saved_size);
    if (!is_leader(ranks) && solver->saved_size > 0)
        solver->saved_state = malloc(solver->saved_size);
    if (solver->saved_size > 0 && !solver->saved_state)
        return false;
    ranks_send(ranks, SADDLE_ALL_RANKS, solver->saved_state, solver->saved_size);
    return true;
}

void enlist_followers(struct saddle_solver *solver)
{
    solver->model_hash = model_fingerprint(solver->dealt_model);
    send_call(solver->ranks, CALL_JOIN, 0);
    deal_model(solver->ranks, solver->dealt_model, NULL);
    BROADCAST_VALUE(solver->ranks, solver->given_options);
    share_beginning(solver);
}

static struct saddle_solver *join(const struct saddle_ranks *ranks, struct saddle_model **share,
                                  struct saddle_error *error)
{
    struct saddle_options options;
    *share = deal_model(ranks, NULL, error);
    if (!*share)
        return NULL;
    BROADCAST_VALUE(ranks, options);
    struct saddle_solver *solver = saddle_solver_create_on(ranks, *share, &options, error);
    if (!solver)
        return NULL;
    solver->stage = STAGE_LAYOUT;
    if (share_beginning(solver))
        return solver;
    saddle_solver_free(solver);
    out_of_memory(error);
    return NULL;
}

bool saddle_follow(const struct saddle_ranks *ranks, int threads, struct saddle_error *error)
{
    struct saddle_model *share = NULL;
    struct saddle_solver *solver = NULL;
    struct announcement next = {CALL_DISMISS, 0};
    BROADCAST_VALUE(ranks, next);
    if (next.call == CALL_DISMISS)
        return true;
    bool ok = (solver = join(ranks, &share, error)) != NULL;
    if (ok)
        saddle_solver_set_threads(solver, threads);
    while (ok && next.call != CALL_DISMISS) {
        BROADCAST_VALUE(ranks, next);
        solver->seconds = next.seconds;
        if (next.call == CALL_ADVANCE)
            ok = saddle_solver_advance(solver, error) != SADDLE_EVENT_FAILED;
        else if (next.call == CALL_SAVE)
            ok = saddle_solver_save(solver, discarding_sink(), error);
        else if (next.call == CALL_EVALUATE)
            evaluate_answer_so_far(solver);
    }
    saddle_solver_free(solver);
    saddle_model_free(share);
    return ok;
}

void saddle_dismiss(const struct saddle_ranks *ranks)
{
    send_call(ranks, CALL_DISMISS, 0);
}

/* Ranks must take the very same steps in the lines that they share. */
static const struct kernels *common_kernels(const struct saddle_solver *solver)
{
    int own = kernels_select(solver->options.algorithm.kernels)->set;
    return kernels_select((int)ranks_max(solver->ranks, own));
}

bool lay_out_problem(struct saddle_solver *solver, const struct problem_source *source)
{
    const struct saddle_ranks *ranks = solver->ranks;
    struct problem *problem = &solver->problem;
    const struct kernels *kernels = common_kernels(solver);
    if (!(ranks ? deal_problem(ranks, problem, source, kernels, threads_of(solver))
                : problem_create(problem, source, kernels, threads_of(solver))))
        return false;
    if (ranks && is_leader(ranks))
        keep_leaders_share(ranks, solver->dealt_model);
    const struct saddle_model *model = solver->answer.model;
    int64_t bytes = sliced_bytes(&problem->by_rows) + sliced_bytes(&problem->by_columns) +
                    model_nonzeros(model) * (int64_t)(sizeof(int32_t) + sizeof(double)) +
                    model->rows * (int64_t)sizeof(int64_t);
    solver->layout = (struct saddle_layout){(int64_t)ranks_max(ranks, (double)bytes),
                                            problem->row_border.shared.count,
                                            problem->column_border.shared.count};
    return true;
}

const struct saddle_layout *saddle_solver_layout(const struct saddle_solver *solver)
{
    return &solver->layout;
}
