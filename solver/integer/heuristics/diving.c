/* A dive rounds one fractional column, solves the relaxation again, and so on until none is left.
 * Where a rounding leaves no better point, it tries the other one, once. The variants differ in the
 * column that they choose. */
#include "integer/heuristics/heuristic.h"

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

static struct bound_change choose(const struct attempt *attempt, const struct lp_point *point)
{
    struct bound_change best = {0};
    double least = INFINITY;
    for (int32_t k = 0; k < point->fractional_count; k++) {
        int32_t j = point->fractional[k];
        struct rounding rounding = rounding_of(attempt, j, point->x[j]);
        if (k == 0 || rounding.cost < least) {
            best = branch_from(j, rounding.direction, point->x[j]);
            least = rounding.cost;
        }
    }
    attempt->subproblem->counts.work += 20 * (int64_t)point->fractional_count;
    return best;
}

static bool backtrack(struct attempt *attempt)
{
    struct domain *domain = &attempt->subproblem->domain;
    if (attempt->has_backtracked)
        return false;
    attempt->has_backtracked = true;
    domain_undo(domain, attempt->trail_before_change);
    return domain_impose(domain, opposite_of(attempt->last_change));
}

static bool descend(struct attempt *attempt, const struct lp_point *point)
{
    struct domain *domain = &attempt->subproblem->domain;
    attempt->last_change = choose(attempt, point);
    attempt->trail_before_change = domain->trail_length;
    attempt->has_backtracked = false;
    return domain_impose(domain, attempt->last_change);
}

static enum heuristic_step step(struct attempt *attempt)
{
    struct subproblem *self = attempt->subproblem;
    const struct lp_point *point = attempt->steps == 0 ? &self->point : &self->trial;
    bool is_solved = attempt->steps == 0 || self->relaxation.outcome == LP_OPTIMAL;
    if (attempt->steps > 0 && is_solved) {
        subproblem_read(self, &self->trial);
        if (point->fractional_count == 0)
            return HEURISTIC_HAS_POINT;
        subproblem_round(self, point);
    }
    if (!(is_solved && descend(attempt, point)) && !backtrack(attempt))
        return HEURISTIC_GIVES_UP;
    subproblem_solve(self, ROUGH, 0);
    return HEURISTIC_GOES_ON;
}

const struct heuristic DIVE_BY_LOCKS = {step, .variant = BY_LOCKS};
const struct heuristic DIVE_BY_PSEUDOCOSTS = {step, .variant = BY_PSEUDOCOSTS};
const struct heuristic DIVE_BY_LENGTH = {step, .variant = BY_LENGTH};
const struct heuristic DIVE_TO_INCUMBENT = {step, TO_INCUMBENT, .needs_incumbent = true};
