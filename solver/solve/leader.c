#include "solve/leader.h"

#include "linear/kernels.h"
#include "model/model.h"
#include "ranks/deal.h"
#include "solve/solver.h"

#include <stdlib.h>

static void send_call(const struct saddle_ranks *ranks, enum call call, double seconds)
{
    struct announcement announcement = {call, seconds};
    BROADCAST_VALUE(ranks, announcement);
}

void announce(const struct saddle_solver *solver, enum call call)
{
    if (solver->team.has_joined && is_leader(solver->team.ranks))
        send_call(solver->team.ranks, call, solver->seconds);
}

void saddle_dismiss(const struct saddle_ranks *ranks)
{
    send_call(ranks, CALL_DISMISS, 0);
}

/* All of these depend on entries that only the leader has. */
static void share_answer(const struct saddle_ranks *ranks, struct answer *answer)
{
    const struct lp *lp = &answer->lp;
    answer->matrix.ranks = ranks;
    BROADCAST_VALUE(ranks, answer->norms);
    BROADCAST_VALUE(ranks, answer->work_of_evaluation);
    BROADCAST_ARRAY(ranks, answer->allowance.rows, lp->rows);
    point_broadcast(ranks, lp, (struct point){lp->column_lower, lp->row_lower});
    point_broadcast(ranks, lp, (struct point){lp->column_upper, lp->row_upper});
    point_broadcast(ranks, lp, answer->iterate.point);
}

bool share_beginning(struct saddle_solver *solver)
{
    const struct saddle_ranks *ranks = solver->team.ranks;
    struct phase_context *context = &solver->context;
    struct reduced_model *reduced = &solver->reduced;
    struct saved_bytes *saved = &solver->reserve.states[FIRST_ORDER];
    solver->team.has_joined = true;
    share_answer(ranks, &context->answer);
    BROADCAST_VALUE(ranks, context->best.standing);
    point_broadcast(ranks, &context->answer.lp, context->best.point);
    BROADCAST_VALUE(ranks, context->trace);
    BROADCAST_VALUE(ranks, solver->model_hash);
    BROADCAST_VALUE(ranks, saved->size);
    BROADCAST_VALUE(ranks, solver->schedule);
    BROADCAST_VALUE(ranks, solver->has_handed_over);
    BROADCAST_VALUE(ranks, context->turn);
    /* Ranks must take the very same steps in the lines that they share. */
    context->kernels = (int)ranks_max(ranks, kernels_select(context->kernels)->set);
    if (!is_leader(ranks)) {
        reduced->stage = REDUCTION_DONE;
        reduced->units = point_create(&reduced->pool, &context->answer.lp);
        saved->bytes = saved->size > 0 ? malloc((size_t)saved->size) : NULL;
    }
    if (reduced->pool.failed || (saved->size > 0 && !saved->bytes))
        return false;
    point_broadcast(ranks, &context->answer.lp, reduced->units);
    ranks_send(ranks, SADDLE_ALL_RANKS, saved->bytes, (size_t)saved->size);
    return true;
}

void enlist_followers(struct saddle_solver *solver)
{
    const struct team *team = &solver->team;
    if (!team->ranks || team->has_joined)
        return;
    solver->model_hash = model_fingerprint(team->model);
    send_call(team->ranks, CALL_JOIN, 0);
    deal_model(team->ranks, team->model, NULL);
    BROADCAST_VALUE(team->ranks, solver->given_options);
    share_beginning(solver);
}

/* The phase adds its own copies to the model's bytes. */
static void *create_phase(struct saddle_solver *solver, const struct phase_input *input)
{
    const struct saddle_model *model = solver->context.answer.matrix.model;
    solver->context.layout.matrix_bytes =
        model_nonzeros(model) * (int64_t)(sizeof(int32_t) + sizeof(double)) +
        model->rows * (int64_t)sizeof(int64_t);
    return solver->phase->create(&solver->context, input);
}

void *create_phase_on_block(struct saddle_solver *solver, struct phase_input input)
{
    const struct saddle_ranks *ranks = solver->team.ranks;
    if (!ranks)
        return create_phase(solver, &input);
    struct block block;
    void *state = NULL;
    BROADCAST_VALUE(ranks, input.suspect_row);
    BROADCAST_VALUE(ranks, input.suspect_column);
    if (deal_block(ranks, &block, &input.presolved)) {
        if (is_leader(ranks))
            keep_leaders_share(ranks, solver->team.model);
        input.presolved = block.part;
        state = create_phase(solver, &input);
    }
    block_free(&block);
    return state;
}
