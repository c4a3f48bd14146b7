#include "live/bookmark.h"

static void mark_factors(struct bookmark *bookmark, const struct stages *stages)
{
    const struct lu *lu = &stages->tableau.lu;
    bookmark->factors = (struct factors_mark){
        stages->factor == FACTOR_IS_READY ? stages->numbers.factorizations : -1,
        lu->sweep.work_in_added_lines, lu->upper.lines.count};
    bookmark->returned_at = -1;
}

bool bookmark_set(struct bookmark *bookmark, const struct live_basis *basis)
{
    const struct tableau *t = &basis->stages.tableau;
    if (!RESERVE(bookmark->block, bookmark->capacity, (int64_t)tableau_block_size(t) + 1))
        return false;
    memcpy(bookmark->block, t->x, tableau_block_size(t));
    bookmark->numbers = t->numbers;
    mark_factors(bookmark, &basis->stages);
    return true;
}

void bookmark_return(struct bookmark *bookmark, struct live_basis *basis)
{
    struct stages *stages = &basis->stages;
    struct tableau *t = &stages->tableau;
    memcpy(t->x, bookmark->block, tableau_block_size(t));
    copy_vector(basis->form.lower, t->lower, t->form->lp.columns);
    copy_vector(basis->form.upper, t->upper, t->form->lp.columns);
    bookmark->numbers.work = t->numbers.work + 2 * (int64_t)t->variables;
    t->numbers = bookmark->numbers;
    stages->numbers.stage = STAGE_DUAL;
    if (stages->numbers.factorizations != bookmark->factors.factorizations) {
        stages->factor = FACTOR_IS_DUE;
        bookmark->returned_at = stages->numbers.iterations;
        return;
    }
    while (t->lu.upper.lines.count > bookmark->factors.slots)
        lu_take_back(&t->lu);
    t->lu.sweep.work_in_added_lines = bookmark->factors.work_in_added_lines;
    stages->factor = FACTOR_IS_READY;
}

void bookmark_watch_factors(struct bookmark *bookmark, const struct live_basis *basis)
{
    const struct stages *stages = &basis->stages;
    const struct tableau *t = &stages->tableau;
    if (bookmark->returned_at != stages->numbers.iterations || stages->factor != FACTOR_IS_READY)
        return;
    /* The factorization may have replaced columns. */
    const uint8_t *marked = (uint8_t *)bookmark->block + (t->states - (uint8_t *)t->x);
    bool is_same = true;
    for (int32_t j = 0; j < t->variables; j++)
        is_same &= (marked[j] == BASIC) == (t->states[j] == BASIC);
    bookmark->returned_at = -1;
    if (is_same)
        mark_factors(bookmark, stages);
}
