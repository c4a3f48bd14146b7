#include "integer/cuts/cuts.h"

#include "integer/cuts/implications.h"
#include "integer/cuts/selection.h"

static const struct separator *const SEPARATORS[] = {&AGGREGATION_SEPARATOR, &GOMORY_SEPARATOR,
                                                     &IMPLIED_BOUND_SEPARATOR, &CLIQUE_SEPARATOR,
                                                     &PARITY_SEPARATOR};

enum {
    /* A separator's work in a round, in passes over the problem. Beyond the last, a pause would
     * have to wait. */
    PASSES_PER_SEPARATOR = 300,
    LEAST_WORK = 2000000,
    MOST_WORK = 200000000
};

/* Returns whether it has tightened the domain. */
static bool separate(struct separation *self, bool is_at_root)
{
    struct subproblem *subproblem = self->subproblem;
    int64_t share =
        fewer(MOST_WORK, LEAST_WORK + PASSES_PER_SEPARATOR * size_of_problem(&subproblem->problem));
    self->most_work = subproblem->counts.work + share;
    bool is_tighter = is_at_root && find_implications(self);

    for (int k = 0; k < COUNT_OF(SEPARATORS) && !subproblem->domain.is_empty; k++) {
        self->most_work = subproblem->counts.work + share;
        self->source = SEPARATORS[k]->name;
        SEPARATORS[k]->separate(self);
    }
    return is_tighter;
}

void retire_cuts(struct candidates *candidates, struct subproblem *subproblem, int32_t most_age)
{
    struct relaxation *relaxation = &subproblem->relaxation;
    struct sparse rows = model_rows(relaxation->model);
    for (int32_t cut = 0; cut < cut_count(relaxation) && !subproblem->failed; cut++) {
        int32_t i = subproblem->problem.rows + cut, length = 0;
        if (!cut_is_stale(relaxation, cut, most_age))
            continue;
        struct cut_entry *entries = candidates_make_room(candidates, length_of(&rows, i));
        if ((subproblem->failed = !entries))
            return;
        FOR_ENTRIES (&rows, i, k)
            entries[length++] = (struct cut_entry){rows.indices[k], rows.values[k]};
        candidates_add(candidates, length, relaxation->model->row_upper[i], NULL);
    }
    subproblem->failed = subproblem->failed || !relaxation_drop_cuts(relaxation, most_age);
}

bool add_round_of_cuts(struct candidates *candidates, struct subproblem *subproblem,
                       struct round_of_cuts round)
{
    struct separation separation;
    bool has_changed = false;
    candidates_rate(candidates, subproblem);
    if (separation_create(&separation, subproblem, candidates))
        has_changed = separate(&separation, round.is_at_root);
    separation_free(&separation);
    has_changed |= !subproblem->failed && select_cuts(candidates, subproblem) > 0;
    if (has_changed && !subproblem->failed)
        retire_cuts(candidates, subproblem, round.most_age);
    return has_changed;
}
