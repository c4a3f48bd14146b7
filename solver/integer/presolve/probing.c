#include "integer/presolve/probing.h"

#include "integer/presolve/deductions.h"

#include <stdlib.h>

#define SHARE_TO_START_AGAIN 0.1
enum {
    LANES = 4,
    WORK_PER_PIECE = 20000000,
    /* It divides into lanes after so many passes over the model, which dwarf their setting up.
     * Their matrices stop short of so many entries. */
    PASSES_ALONE = 500,
    MOST_ENTRIES = 20000000
};

struct probing {
    struct saddle_model *model;
    struct deductions lanes[LANES]; /* between two pieces, all know the same */
    int count;
    bool failed;
};

struct probing *probing_create(struct saddle_model *model, int64_t patience)
{
    struct probing *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    *self = (struct probing){model, .count = 1};
    if (deductions_create(self->lanes, model, patience))
        return self;
    probing_free(self);
    return NULL;
}

void probing_free(struct probing *self)
{
    for (int k = 0; self && k < LANES; k++)
        deductions_free(&self->lanes[k]);
    free(self);
}

static bool goes_on(const struct probing *self)
{
    bool any = false;
    for (int k = 0; k < self->count; k++)
        any |= prober_goes_on(self->lanes[k].prober);
    return any && !self->failed;
}

static bool wants_lanes(const struct probing *self)
{
    const struct prober *first = self->lanes[0].prober;
    int64_t size = size_of_problem(&first->problem);
    return self->count == 1 && first->work > PASSES_ALONE * size && LANES * size <= MOST_ENTRIES;
}

/* The lanes take the remaining binaries in turn, and share the patience. */
static bool open_lanes(struct probing *self)
{
    struct prober *first = self->lanes[0].prober;
    int64_t patience = self->lanes[0].patience /= LANES;
    first->gives_up_at = first->work + (first->gives_up_at - first->work) / LANES;
    first->stride = LANES;
    for (; self->count < LANES; self->count++) {
        struct deductions *lane = &self->lanes[self->count];
        if (!deductions_create(lane, self->model, patience))
            return false;
        deductions_take(lane, self->lanes);
        lane->prober->gives_up_at = lane->prober->work + first->gives_up_at - first->work;
        lane->prober->next = first->next + self->count;
        lane->prober->stride = LANES;
    }
    return true;
}

bool probing_is_cut_short(const struct probing *self)
{
    return goes_on(self) &&
           (double)self->lanes[0].fixed > SHARE_TO_START_AGAIN * self->model->columns;
}

bool probing_advance(struct probing *self, int threads)
{
    struct deductions *lanes = self->lanes;
    if ((self->failed = wants_lanes(self) && !open_lanes(self)))
        return false;
    threads = (int)fewer(threads, self->count);
#pragma omp parallel for schedule(dynamic) num_threads(threads) if (threads > 1)
    for (int k = 0; k < self->count; k++)
        deductions_advance(&lanes[k], WORK_PER_PIECE);
    for (int k = 1; k < self->count; k++)
        deductions_take(lanes, &lanes[k]);
    for (int k = 1; k < self->count; k++)
        deductions_take(&lanes[k], lanes);
    return goes_on(self) && !probing_is_cut_short(self);
}

bool probing_end(struct probing *self, struct tightening *outcome)
{
    *outcome = (struct tightening){0};
    for (int k = 0; k < self->count; k++) {
        outcome->work += self->lanes[k].prober->work;
        self->failed |= self->lanes[k].prober->domain.failed;
    }
    return !self->failed && deductions_apply(self->lanes, self->model, outcome);
}
