#include "simplex/replay.h"

#include <float.h>

/* In the order of the tableau's block. */
enum vector {
    VALUES,
    REDUCED_COSTS,
    COSTS,
    LOWER,
    UPPER,
    WEIGHTS
};

/* The rest are as a new tableau has them, or are computed anew after the factorization. */
static bool is_needed(const struct replay_numbers *numbers, enum vector vector)
{
    switch (vector) {
    case REDUCED_COSTS:
        return numbers->stages.stage <= STAGE_LOGICALS;
    case COSTS:
        return numbers->tableau.has_shifted_costs;
    case LOWER:
    case UPPER:
        return numbers->tableau.has_shifted_bounds;
    case WEIGHTS:
        return blocks_done(&numbers->stages) > 0 ||
               (numbers->stages.stage > STAGE_LOGICALS && numbers->stages.factorizations > 0);
    default:
        return true;
    }
}

void replay_create(struct replay *replay, struct pool *pool, const struct stages *stages)
{
    *replay = (struct replay){.numbers.variables = stages->tableau.variables};
    replay->block = pool_allocate(pool, 1, tableau_block_size(&stages->tableau));
}

static uint8_t *states_in(const struct replay_numbers *numbers, double *block)
{
    return (uint8_t *)(block + TABLEAU_VECTORS * numbers->variables);
}

static void copy_block(const struct replay_numbers *numbers, double *to, double *from, int threads)
{
    int64_t length = numbers->variables;
    for (enum vector vector = VALUES; vector <= WEIGHTS; vector++)
        if (is_needed(numbers, vector))
            parallel_copy(threads, length, to + vector * length, from + vector * length);
    memcpy(states_in(numbers, to), states_in(numbers, from), 2 * (size_t)length);
}

void replay_keep(struct replay *replay, const struct stages *stages)
{
    replay->numbers.tableau = stages->tableau.numbers;
    replay->numbers.stages = stages->numbers;
    copy_block(&replay->numbers, replay->block, stages->tableau.x, stages->tableau.form->threads);
    replay->is_current = true;
}

static void replace_weights(struct replay *replay, double old, double new)
{
    double *weights = replay->block + WEIGHTS * replay->numbers.variables;
    for (int64_t j = 0; is_needed(&replay->numbers, WEIGHTS) && j < replay->numbers.variables; j++)
        weights[j] = weights[j] == old ? new : weights[j];
}

/* Most weights are 1 and none is 0, which takes no room. */
static void archive_block(struct replay *replay, struct archive *archive)
{
    int64_t length = replay->numbers.variables;
    replace_weights(replay, 1, 0);
    for (enum vector vector = VALUES; vector <= WEIGHTS; vector++)
        if (is_needed(&replay->numbers, vector))
            archive_sparse(archive, replay->block + vector * length, length);
    replace_weights(replay, 0, 1);
    ARCHIVE_ARRAY(archive, states_in(&replay->numbers, replay->block), 2 * length);
}

void replay_save(struct replay *replay, struct archive *archive)
{
    ARCHIVE_VALUE(archive, replay->numbers);
    archive_block(replay, archive);
}

/* Sums of a few such counts cannot overflow. */
static bool counts_are_sound(const struct replay_numbers *numbers)
{
    const struct stage_numbers *stages = &numbers->stages;
    int64_t all = numbers->tableau.work | numbers->counted_work | numbers->counted_iterations |
                  numbers->traced_at_work | stages->iterations | stages->factorizations |
                  stages->paced_from.work | stages->paced_from.iterations;
    for (int k = 0; k < TREND_MARKS; k++)
        all |= stages->trend[k].work | stages->trend[k].infeasibilities;
    return (uint64_t)all >> 56 == 0;
}

static bool is_sound(const struct replay *replay)
{
    const struct stage_numbers *stages = &replay->numbers.stages;
    bool ok = counts_are_sound(&replay->numbers) && stages->stage >= 0 && stages->stage < STAGES &&
              stages->next_push >= 0 && stages->far_moves >= 0 && stages->pass >= 0 &&
              stages->next_push <= replay->numbers.variables;
    /* Pricing takes an infeasibility's square to be positive. */
    ok &= replay->numbers.tableau.tolerance > sqrt(DBL_MIN);
    for (int64_t j = 0; j < replay->numbers.variables; j++)
        ok &= states_in(&replay->numbers, replay->block)[j] <= BASIC;
    return ok;
}

bool replay_restore(struct replay *replay, struct stages *stages, struct saddle_span saved)
{
    struct saddle_error unusable;
    struct archive archive;
    struct replay loaded = *replay;
    archive_for_loading(&archive, saddle_span_source(&saved), &unusable);
    ARCHIVE_VALUE(&archive, loaded.numbers);
    if (archive.failed || loaded.numbers.variables != stages->tableau.variables)
        return false;
    archive_block(&loaded, &archive);
    if (archive.failed || !is_sound(&loaded))
        return false;
    *replay = loaded;
    stages->tableau.numbers = replay->numbers.tableau;
    stages->numbers = replay->numbers.stages;
    fill_vector(stages->tableau.weights, 1, stages->tableau.variables);
    copy_block(&replay->numbers, stages->tableau.x, replay->block, stages->tableau.form->threads);
    return replay->is_current = true;
}

void replay_count(struct replay *replay, const struct stages *stages, struct phase_context *context)
{
    struct replay_numbers *counts = &replay->numbers;
    int64_t work = more(0, stages->tableau.numbers.work - counts->counted_work);
    /* A block's pivots come all at once. Those beyond the limit count when the solve is resumed. */
    int64_t iterations =
        more(0, fewer(stages->numbers.iterations - counts->counted_iterations,
                      context->options.iteration_limit - context->trace.iterations));
    counts->counted_work += work;
    counts->counted_iterations += iterations;
    context->turn.work += work;
    context->trace.iterations += iterations;
}
