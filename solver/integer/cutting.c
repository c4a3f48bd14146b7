#include "integer/cutting.h"

/* Rounds are idle until they have added this share to the rise of the bound so far, or closed this
 * share of the gap. */
#define LEAST_PROGRESS 0.01
/* Idle rounds may take this share of the work before them, beyond a fixed amount. */
#define SHARE_OF_IDLE_WORK 0.25
#define FREE_IDLE_WORK 1e9
#define SHARE_IN_TREE 0.15
enum {
    MOST_ROUNDS = 100,
    LEAST_IDLE_ROUNDS = 3,
    MOST_IDLE_ROUNDS = 10, /* a degenerate bound can stand still for many */
    NESTED_ROUNDS = 8,
    /* For how many solves a cut may be slack. */
    AGE_AT_ROOT = 2,
    AGE_IN_TREE = 10
};

void cutting_archive(struct cutting *self, struct archive *archive, int32_t columns)
{
    ARCHIVE_VALUE(archive, self->record);
    candidates_archive(&self->candidates, archive, columns);
}

void cutting_free(struct cutting *self)
{
    candidates_free(&self->candidates);
}

static bool is_worth_a_round(struct cutting_record *self, const struct subproblem *subproblem)
{
    double objective = subproblem->point.objective;
    if (self->rounds++ == 0)
        self->first_objective = self->objective = objective;
    bool has_paid = objective - self->objective >
                    LEAST_PROGRESS * smaller(objective - self->first_objective,
                                             subproblem->incumbent.cutoff - objective) +
                        1e-9 * fabs(objective);
    self->paid_at = has_paid || self->rounds == 1 ? subproblem->counts.work : self->paid_at;
    self->objective = has_paid ? objective : self->objective;
    self->idle_rounds = has_paid ? 0 : self->idle_rounds + 1;
    bool is_patient = self->idle_rounds < LEAST_IDLE_ROUNDS ||
                      (double)(subproblem->counts.work - self->paid_at) <
                          SHARE_OF_IDLE_WORK * (double)self->paid_at + FREE_IDLE_WORK;
    return self->rounds <= (subproblem->is_nested ? NESTED_ROUNDS : MOST_ROUNDS) &&
           self->idle_rounds <= MOST_IDLE_ROUNDS && is_patient;
}

bool cut_at_root(struct cutting *self, struct subproblem *subproblem)
{
    struct cutting_record *record = &self->record;
    if (record->root_has_ended)
        return false;
    record->root_has_ended = !is_worth_a_round(record, subproblem) ||
                             !add_round_of_cuts(&self->candidates, subproblem,
                                                (struct round_of_cuts){true, AGE_AT_ROOT});
    /* Cuts that have not raised the bound only slow the nodes. */
    if (record->root_has_ended)
        retire_cuts(&self->candidates, subproblem,
                    record->objective > record->first_objective ? 0 : ALL_CUTS);
    record->root_ended_at = subproblem->counts.work;
    return true;
}

bool cut_in_tree(struct cutting *self, struct subproblem *subproblem)
{
    struct cutting_record *record = &self->record;
    const struct search_counts *counts = &subproblem->counts;
    int64_t before = counts->work;
    if (subproblem->is_nested || record->last_node == counts->nodes ||
        (double)record->work > SHARE_IN_TREE * (double)(before - record->root_ended_at) - 1)
        return false;
    bool has_changed = add_round_of_cuts(&self->candidates, subproblem,
                                         (struct round_of_cuts){false, AGE_IN_TREE});
    record->last_node = counts->nodes;
    record->work += counts->work - before;
    return has_changed;
}
