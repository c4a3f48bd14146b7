#include "integer/branching.h"

#include <stdlib.h>

/* Trials may take this share of the work, beyond so many passes over the problem. */
#define SHARE_OF_TRIALS 0.6
#define FREE_PASSES 20000
enum {
    RELIABLE = 2, /* branches in each direction */
    LOOKAHEAD = 8,
    /* A trial may take twice the pivots of an average node, within these. */
    FEWEST_PIVOTS = 20,
    MOST_PIVOTS = 30
};

void branching_create(struct branching *self, struct pool *pool, const struct mip *problem)
{
    *self = (struct branching){
        .candidates = NEW_ARRAY(pool, struct branch_candidate, problem->integer_count)};
}

void note_branch(struct subproblem *subproblem, struct bound_change change, double distance,
                 double parent_objective, int64_t inferences)
{
    const struct relaxation *lp = &subproblem->relaxation;
    bool is_empty = subproblem->domain.is_empty;
    double gain = larger(0, lp->objective - parent_objective) / distance;
    bool is_solved =
        !is_empty && lp->outcome != LP_INFEASIBLE && lp->outcome != LP_UNSOLVED && gain < INFINITY;
    pseudocosts_note(&subproblem->pseudocosts, change.column, change.direction,
                     (struct branch_history){is_solved ? gain : 0, is_solved, (double)inferences, 1,
                                             is_empty || is_pruned(lp->outcome)});
}

static int by_score(const void *a, const void *b)
{
    const struct branch_candidate *one = a, *other = b;
    return one->score != other->score ? (one->score < other->score) - (one->score > other->score)
                                      : one->column - other->column;
}

static bool is_reliable(const struct subproblem *subproblem, int32_t j)
{
    const struct pseudocosts *pseudocosts = &subproblem->pseudocosts;
    return smaller(times_tried(pseudocosts, j, DOWN), times_tried(pseudocosts, j, UP)) >=
           (subproblem->is_nested ? 1 : RELIABLE);
}

void branching_begin(struct branching *self, struct subproblem *subproblem)
{
    const struct lp_point *point = &subproblem->point;
    const struct pseudocosts *pseudocosts = &subproblem->pseudocosts;
    for (int32_t k = 0; k < point->fractional_count; k++) {
        int32_t j = point->fractional[k];
        struct branch_candidate *candidate = &self->candidates[k];
        *candidate =
            (struct branch_candidate){j, .gains = {expected_gain(pseudocosts, j, DOWN, point->x[j]),
                                                   expected_gain(pseudocosts, j, UP, point->x[j])}};
        candidate->score =
            branching_score(pseudocosts, &subproblem->domain.nogoods, j, candidate->gains);
    }
    qsort(self->candidates, (size_t)point->fractional_count, sizeof *self->candidates, by_score);
    subproblem->counts.work += 100 * (int64_t)point->fractional_count;
    self->best = (struct branch_candidate){.score = -INFINITY};
    self->next = self->since_best = 0;
    self->is_trying = self->has_marked = false;
}

static struct bound_change change_of_trial(const struct branching *self,
                                           const struct subproblem *subproblem)
{
    int32_t j = self->candidates[self->next].column;
    return branch_from(j, self->direction, subproblem->point.x[j]);
}

static void begin_trial(struct branching *self, struct subproblem *subproblem,
                        enum direction direction)
{
    int64_t pivots = 2 * self->record.node_pivots / (self->record.node_solves + 1);
    self->began_at = subproblem->counts.work;
    if (!self->has_marked)
        subproblem_mark(subproblem);
    self->has_marked = self->is_trying = true;
    self->direction = direction;
    if (domain_impose(&subproblem->domain, change_of_trial(self, subproblem)))
        subproblem_solve(subproblem, ROUGH, more(FEWEST_PIVOTS, fewer(pivots, MOST_PIVOTS)));
}

/* Returns whether the branch may hold a better point. */
static bool end_trial(struct branching *self, struct subproblem *subproblem)
{
    const struct relaxation *lp = &subproblem->relaxation;
    struct bound_change change = change_of_trial(self, subproblem);
    bool is_open = !subproblem->domain.is_empty && !is_pruned(lp->outcome);
    note_branch(subproblem, change, fabs(change.value - subproblem->point.x[change.column]),
                subproblem->point.objective,
                subproblem->domain.trail_length - subproblem->marked_trail);
    if (is_open && lp->outcome != LP_UNSOLVED)
        self->candidates[self->next].gains[self->direction] =
            larger(0, lp->objective - subproblem->point.objective);
    if (is_open && lp->outcome == LP_OPTIMAL) {
        subproblem_read(subproblem, &subproblem->trial);
        subproblem_round(subproblem, &subproblem->trial);
    }
    if (!is_open)
        subproblem_learn(subproblem);
    subproblem_return(subproblem);
    self->record.work += subproblem->counts.work - self->began_at;
    self->inference = opposite_of(change);
    self->is_trying = false;
    return is_open;
}

static void pass_candidate(struct branching *self, const struct subproblem *subproblem)
{
    struct branch_candidate candidate = self->candidates[self->next++];
    candidate.score = branching_score(&subproblem->pseudocosts, &subproblem->domain.nogoods,
                                      candidate.column, candidate.gains);
    bool is_best = self->next == 1 || candidate.score > self->best.score;
    self->best = is_best ? candidate : self->best;
    self->since_best = is_best ? 0 : self->since_best + 1;
}

static bool can_afford_trial(const struct branching *self, const struct subproblem *subproblem)
{
    return (double)self->record.work <=
           SHARE_OF_TRIALS * (double)subproblem->counts.work +
               FREE_PASSES * (double)size_of_problem(&subproblem->problem);
}

enum branching_step branching_step(struct branching *self, struct subproblem *subproblem)
{
    if (self->is_trying) {
        if (!end_trial(self, subproblem))
            return BRANCHING_HAS_INFERRED;
        if (self->direction == UP) {
            begin_trial(self, subproblem, DOWN);
            return BRANCHING_GOES_ON;
        }
        pass_candidate(self, subproblem);
    }
    while (self->next < subproblem->point.fractional_count && self->since_best < LOOKAHEAD) {
        if (!is_reliable(subproblem, self->candidates[self->next].column) &&
            can_afford_trial(self, subproblem)) {
            begin_trial(self, subproblem, UP);
            return BRANCHING_GOES_ON;
        }
        pass_candidate(self, subproblem);
    }
    return BRANCHING_HAS_CHOSEN;
}
