#include "integer/heuristics/neighbourhoods.h"

static const struct neighbourhood *const KINDS[NEIGHBOURHOOD_COUNT] = {&RENS, &RINS, &WINDOW,
                                                                       &STRANDS};

static const struct neighbourhood *const OPENINGS[OPENING_COUNT] = {&ROUNDED_POINT, &ALL_OPEN};

/* The share of the integers that is free at first, and the factor of one step. */
#define FIRST_FREE_SHARE 0.1
#define GROWTH 1.35
/* A search that has ended within this share of its patience is followed by two steps. */
#define EASY 0.1
/* After a search, the walkers do so many times its work: once, and more for each failure in a row,
 * up to a limit. */
#define WAIT_PER_FAILURE 0.5
#define LONGEST_WAIT 15
enum {
    LEAST_GROWTH = -12,
    MOST_GROWTH = 6
};

bool choose_neighbourhood(struct neighbourhood_record *record, struct surroundings around,
                          struct choice_of_neighbourhood *choice)
{
    int best = 0;
    if (around.work < record->due_at || around.subproblem->problem.integer_count == 0)
        return false;
    /* A search that is itself local has its heuristics instead. */
    if (!around.subproblem->is_nested &&
        (record->openings == 0 ||
         (record->openings < OPENING_COUNT && !has_incumbent(&around.subproblem->incumbent)))) {
        *choice =
            (struct choice_of_neighbourhood){OPENINGS[(uint64_t)record->openings % OPENING_COUNT],
                                             .seed = random_next(&record->random)};
        record->openings++;
        return true;
    }
    for (int k = 1; k < NEIGHBOURHOOD_COUNT; k++)
        if ((!KINDS[k]->needs_incumbent || has_incumbent(&around.subproblem->incumbent)) &&
            record->of[k].work / more(1, record->of[k].successes + 1) <
                record->of[best].work / more(1, record->of[best].successes + 1))
            best = k;
    *choice = (struct choice_of_neighbourhood){
        KINDS[best], best, FIRST_FREE_SHARE * pow(GROWTH, (double)record->of[best].growth),
        random_next(&record->random), around.work};
    return true;
}

void note_neighbourhood(struct neighbourhood_record *record, struct choice_of_neighbourhood choice,
                        struct local_outcome outcome)
{
    if (choice.free_share == 0)
        return;
    int64_t *growth = &record->of[choice.kind].growth;
    int step = outcome.is_complete ? 1 + (outcome.effort < EASY) : outcome.has_improved ? 0 : -1;
    *growth = more(LEAST_GROWTH, fewer(*growth + step, MOST_GROWTH));
    record->of[choice.kind].work += outcome.work;
    record->of[choice.kind].successes += outcome.has_improved;
    record->failures = outcome.has_improved ? 0 : record->failures + smaller(1, outcome.effort);
    double wait = 1 + smaller(WAIT_PER_FAILURE * record->failures, LONGEST_WAIT);
    record->due_at = choice.made_at + (int64_t)((1 + wait) * (double)outcome.work);
}
