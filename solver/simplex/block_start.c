#include "simplex/block_start.h"

#include <stdlib.h>

enum {
    /* A block that needs more leaves its basis as it is, since it cannot be paused. */
    MOST_WORK = 100000000,
    MERGED = 6,
    BLOCKS_PER_THREAD = 3,
    SET_UP_PASSES = 10,
    MOST_FILL = 2 /* beside its size */
};

struct solved_block {
    struct standard_form form;
    struct stages stages;
    bool is_sound; /* memory has sufficed */
};

static void free_solved(struct block_start *self)
{
    for (int32_t k = 0; k < self->end - self->first; k++) {
        stages_free(&self->solved[k].stages);
        standard_form_free(&self->solved[k].form);
    }
    free(self->solved);
    self->solved = NULL;
    self->first = self->end = 0;
}

void block_start_free(struct block_start *self)
{
    free_solved(self);
    division_free(&self->division);
}

bool block_start_find(struct block_start *self, const struct stages *stages)
{
    while (stages->numbers.stage == STAGE_LOGICALS &&
           blocks_done(&stages->numbers) >= self->earlier + self->division.count) {
        self->earlier += self->division.count;
        self->merged = self->merged > 0 ? MERGED * self->merged : 1;
        block_start_free(self);
        if (!division_create(&self->division, stages->tableau.form, self->merged))
            return false;
        self->finest = self->earlier == 0 ? self->division.count : self->finest;
        if (!self->division.is_chain)
            break;
    }
    return true;
}

static const int32_t *variables_of(const struct block_start *self, int32_t block)
{
    return self->division.variables + self->division.starts[block - self->earlier];
}

static void copy_variable(struct tableau *to, int32_t j, const struct tableau *from, int32_t k)
{
    to->x[j] = from->x[k];
    to->d[j] = from->d[k];
    to->cost[j] = from->cost[k];
    to->weights[j] = from->weights[k];
    to->states[j] = from->states[k];
}

/* It stops short of the primal method. The shifted costs serve the whole as well, and so do the
 * dual method's weights. Whatever else may end it, the whole will meet that again. */
static bool solve(const struct block_start *self, int32_t number, const struct tableau *whole)
{
    struct solved_block *block = &self->solved[number - self->first];
    struct stages *stages = &block->stages;
    struct tableau *t = &stages->tableau;
    if (!division_extract(&self->division, whole->form, number - self->earlier, &block->form) ||
        !stages_create(stages, &block->form, block->form.lp.rows))
        return false;
    t->lu.most_entries = MOST_FILL * standard_form_size(&block->form);
    count_work(t, SET_UP_PASSES * standard_form_size(&block->form));
    if (self->earlier == 0) {
        stages_start_from_logicals(stages);
    } else {
        for (int32_t k = 0; k < t->variables; k++)
            copy_variable(t, k, whole, variables_of(self, number)[k]);
        stages_start_from_blocks(stages);
    }
    enum stages_report report;
    do
        report = stages_advance(stages);
    while (report == STAGES_WORKING && t->numbers.work < MOST_WORK &&
           (stages->numbers.stage != STAGE_DUAL || stages->factor != FACTOR_IS_READY ||
            stages->pricing.infeasibilities > 0));
    return report != STAGES_NO_MEMORY;
}

/* Several for each thread even out their work. But the first ones may show that the simplex method
 * is no good here. Half of the blocks fit in the memory that the whole has yet to touch. */
static int32_t blocks_at_once(const struct block_start *self, int32_t first, int threads)
{
    int64_t each =
        threads == 1 ? 1 : fewer(1 + first / (BLOCKS_PER_THREAD * threads), BLOCKS_PER_THREAD);
    return (int32_t)fewer(fewer(each * threads, (self->division.count + 1) / 2),
                          self->earlier + self->division.count - first);
}

static bool solve_some(struct block_start *self, const struct stages *whole, int threads)
{
    int32_t first = blocks_done(&whole->numbers), count = blocks_at_once(self, first, threads);
    free_solved(self);
    if (!(self->solved = calloc((size_t)count, sizeof *self->solved)))
        return false;
    self->first = first;
    self->end = first + count;
#pragma omp parallel for schedule(dynamic) num_threads(threads) if (count > 1)
    for (int32_t k = 0; k < count; k++)
        self->solved[k].is_sound = solve(self, first + k, &whole->tableau);
    return true;
}

static void take(struct stages *whole, const struct stages *block, const int32_t *variables)
{
    struct tableau *to = &whole->tableau;
    const struct tableau *from = &block->tableau;
    for (int32_t k = 0; k < from->variables; k++) {
        copy_variable(to, variables[k], from, k);
        /* Phase one has bounds of its own. */
        if (from->numbers.has_shifted_bounds && from->states[k] != BASIC)
            put_to_rest(to, variables[k], from->d[k] < 0);
    }
    to->numbers.has_shifted_costs |= from->numbers.has_shifted_costs;
    count_work(to, from->numbers.work);
    whole->numbers.iterations += block->numbers.iterations;
    whole->numbers.infeasibilities += block->pricing.infeasibilities;
    whole->numbers.next_push++;
}

bool block_start_advance(struct block_start *self, struct stages *stages, int threads)
{
    int32_t next = blocks_done(&stages->numbers);
    if ((next >= self->end && !solve_some(self, stages, threads)) ||
        !self->solved[next - self->first].is_sound)
        return false;
    take(stages, &self->solved[next - self->first].stages, variables_of(self, next));
    return block_start_find(self, stages);
}
