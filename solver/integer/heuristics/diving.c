/* A dive rounds a batch of the fractional columns, solves the relaxation again, and so on until
 * none is left. Where a batch leaves no better point it tries a smaller one, and for a single
 * column the other rounding. The variants differ in the columns that they choose. */
#include "integer/heuristics/heuristic.h"

#include <stdlib.h>

#define SHARE_OF_BATCH 0.05
/* A solve that needs far more pivots than the earlier ones is likely to end infeasible, and is
 * taken to have done so. */
enum {
    LEAST_PIVOTS = 300,
    TIMES_THE_USUAL = 5
};

enum variant {
    BY_LOCKS,       /* the one that the fewest rows object to */
    BY_PSEUDOCOSTS, /* the one that is much cheaper one way than the other */
    BY_LENGTH,      /* the one that costs least for each row that it is in */
    TO_INCUMBENT    /* the one that is closest to its value there */
};

struct rounding {
    enum direction direction;
    double cost; /* the least is chosen */
};

static struct rounding by_locks(const struct mip *problem, int32_t j, double value)
{
    int32_t down = problem->locks[DOWN][j], up = problem->locks[UP][j];
    /* A column that can always be rounded one way is better taken the other. */
    enum direction direction = down == 0 || up == 0 ? down == 0
                               : down != up         ? up < down
                                                    : value - floor(value) > 0.5;
    return (struct rounding){direction,
                             problem->locks[direction][j] + distance_of_branch(direction, value)};
}

static struct rounding by_pseudocosts(const struct pseudocosts *pseudocosts, int32_t j,
                                      double value)
{
    double gains[] = {expected_gain(pseudocosts, j, DOWN, value),
                      expected_gain(pseudocosts, j, UP, value)};
    double fraction = value - floor(value), scale = (gains[DOWN] + gains[UP]) / 100;
    enum direction direction =
        fabs(fraction - 0.5) > 0.2 ? fraction > 0.5 : gains[UP] < gains[DOWN];
    double ratio = scale > 0 ? (gains[direction] + scale) / (gains[!direction] + scale) : 1;
    return (struct rounding){direction, ratio * sqrt(distance_of_branch(direction, value))};
}

static struct rounding by_length(const struct mip *problem, int32_t j, double value)
{
    enum direction direction = problem->cost[j] >= 0;
    return (struct rounding){direction, distance_of_branch(direction, value) *
                                            (fabs(problem->cost[j]) + INTEGRALITY_TOLERANCE) /
                                            (double)(length_of(&problem->by_columns, j) + 1)};
}

static struct rounding rounding_of(const struct attempt *attempt, int32_t j, double value)
{
    const struct subproblem *self = attempt->subproblem;
    switch (attempt->variant) {
    case BY_LOCKS:
        return by_locks(&self->problem, j, value);
    case BY_PSEUDOCOSTS:
        return by_pseudocosts(&self->pseudocosts, j, value);
    case BY_LENGTH:
        return by_length(&self->problem, j, value);
    default:
        return (struct rounding){self->incumbent.guide[j] > value,
                                 fabs(self->incumbent.guide[j] - value)};
    }
}

static int by_cost(const void *a, const void *b)
{
    const struct rounded_column *one = a, *other = b;
    return one->cost != other->cost ? (one->cost > other->cost) - (one->cost < other->cost)
                                    : one->change.column - other->change.column;
}

static void rank_roundings(struct attempt *attempt, const struct lp_point *point)
{
    for (int32_t k = 0; k < point->fractional_count; k++) {
        int32_t j = point->fractional[k];
        struct rounding rounding = rounding_of(attempt, j, point->x[j]);
        attempt->ranked[k] =
            (struct rounded_column){branch_from(j, rounding.direction, point->x[j]), rounding.cost};
    }
    qsort(attempt->ranked, (size_t)point->fractional_count, sizeof *attempt->ranked, by_cost);
    attempt->subproblem->counts.work += 100 * (int64_t)point->fractional_count;
}

/* A later rounding that does not fit the earlier ones is passed over. */
static bool impose_batch(struct attempt *attempt)
{
    struct domain *domain = &attempt->subproblem->domain;
    if (!domain_impose(domain, attempt->ranked[0].change))
        return false;
    for (int32_t k = 1; k < attempt->batch; k++) {
        int64_t trail = domain->trail_length;
        if (!domain_impose(domain, attempt->ranked[k].change))
            domain_undo(domain, trail);
    }
    return true;
}

static bool backtrack(struct attempt *attempt)
{
    struct domain *domain = &attempt->subproblem->domain;
    bool is_open = false;
    while (!is_open) {
        subproblem_learn(attempt->subproblem);
        if (attempt->batch == 0)
            return false;
        domain_undo(domain, attempt->trail_before_batch);
        attempt->setbacks += attempt->batch > 1;
        attempt->batch = attempt->batch > 1 ? (int32_t)more(1, attempt->batch / 4) : 0;
        is_open = attempt->batch > 0
                      ? impose_batch(attempt)
                      : domain_impose(domain, opposite_of(attempt->ranked[0].change));
    }
    return true;
}

static bool descend(struct attempt *attempt, const struct lp_point *point)
{
    rank_roundings(attempt, point);
    attempt->trail_before_batch = attempt->subproblem->domain.trail_length;
    attempt->batch =
        1 + (int32_t)(SHARE_OF_BATCH * point->fractional_count / (1 + attempt->setbacks));
    return impose_batch(attempt);
}

static enum heuristic_step step(struct attempt *attempt)
{
    struct subproblem *self = attempt->subproblem;
    const struct lp_point *point = attempt->steps == 0 ? &self->point : &self->trial;
    bool is_solved = attempt->steps == 0 || self->relaxation.outcome == LP_OPTIMAL;
    if (attempt->steps > 0 && is_solved) {
        attempt->solves++;
        attempt->pivots += self->relaxation.solve_iterations;
        subproblem_read(self, &self->trial);
        if (point->fractional_count == 0)
            return HEURISTIC_HAS_POINT;
        subproblem_round(self, point);
    }
    if (!(is_solved && descend(attempt, point)) && !backtrack(attempt))
        return HEURISTIC_GIVES_UP;
    subproblem_solve(self, ROUGH,
                     attempt->solves == 0
                         ? 0
                         : LEAST_PIVOTS + TIMES_THE_USUAL * attempt->pivots / attempt->solves);
    return HEURISTIC_GOES_ON;
}

const struct heuristic DIVE_BY_LOCKS = {step, .variant = BY_LOCKS};
const struct heuristic DIVE_BY_PSEUDOCOSTS = {step, .variant = BY_PSEUDOCOSTS};
const struct heuristic DIVE_BY_LENGTH = {step, .variant = BY_LENGTH};
const struct heuristic DIVE_TO_INCUMBENT = {step, TO_INCUMBENT, .needs_incumbent = true};
