#include "simplex/replay.h"

void replay_create(struct replay *replay, struct pool *pool, const struct stages *stages)
{
    *replay = (struct replay){.numbers.variables = stages->tableau.variables};
    replay->block = pool_allocate(pool, 1, tableau_block_size(&stages->tableau));
}

void replay_keep(struct replay *replay, const struct stages *stages)
{
    replay->numbers.tableau = stages->tableau.numbers;
    replay->numbers.stages = stages->numbers;
    memcpy(replay->block, stages->tableau.x, tableau_block_size(&stages->tableau));
    replay->is_current = true;
}

static uint8_t *states_of(const struct replay *replay)
{
    return (uint8_t *)((double *)replay->block + TABLEAU_VECTORS * replay->numbers.variables);
}

static void archive_block(struct replay *replay, struct archive *archive)
{
    int32_t variables = (int32_t)replay->numbers.variables;
    for (int64_t vector = 0; vector < TABLEAU_VECTORS; vector++)
        archive_sparse(archive, (double *)replay->block + vector * variables, variables);
    ARCHIVE_ARRAY(archive, states_of(replay), 2 * (int64_t)variables);
}

void replay_save(struct replay *replay, struct archive *archive)
{
    ARCHIVE_VALUE(archive, replay->numbers);
    archive_block(replay, archive);
}

static bool is_sound(const struct replay *replay)
{
    const struct stage_numbers *stages = &replay->numbers.stages;
    bool ok = stages->stage >= 0 && stages->stage < STAGES && stages->next_push >= 0 &&
              stages->next_push <= replay->numbers.variables;
    for (int64_t j = 0; j < replay->numbers.variables; j++)
        ok &= states_of(replay)[j] <= BASIC;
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
    memcpy(stages->tableau.x, replay->block, tableau_block_size(&stages->tableau));
    return replay->is_current = true;
}
