#include "integer/heuristics/portfolio.h"

static const struct heuristic *const HEURISTICS[HEURISTIC_COUNT] = {
    &ROUNDING_HEURISTIC, &DIVE_BY_PSEUDOCOSTS, &DIVE_TO_INCUMBENT, &DIVE_BY_LENGTH, &DIVE_BY_LOCKS};

/* Their share of the work at the least, and at the most. The most is less once there is an
 * incumbent for local searches to improve. */
#define LEAST_SHARE 0.05
#define MOST_SHARE 0.4
#define SHARE_BESIDE_LOCAL_SEARCH 0.15
enum {
    /* A run ends after as much work as came before it, and so many passes over the problem. Without
     * any point, it may be so many times as long. */
    FREE_PASSES = 2000,
    WITHOUT_POINT = 4
};

static bool is_due(const struct portfolio_record *record, const struct subproblem *subproblem)
{
    int64_t work = 0, runs = 0, successes = 0;
    for (int k = 0; k < HEURISTIC_COUNT; k++) {
        work += record->of[k].work;
        runs += record->of[k].runs;
        successes += record->of[k].successes;
    }
    double rate = (double)(successes + 1) / (double)(runs + 1);
    double share = subproblem->incumbent.cutoff < INFINITY
                       ? LEAST_SHARE + rate * ((subproblem->is_nested ? MOST_SHARE
                                                                      : SHARE_BESIDE_LOCAL_SEARCH) -
                                               LEAST_SHARE)
                       : MOST_SHARE;
    return (double)work <= share * (double)subproblem->counts.work;
}

/* -1 if none can run. */
static int choose(const struct portfolio_record *record, const struct subproblem *subproblem)
{
    int best = -1;
    int64_t least = INT64_MAX;
    for (int k = 0; k < HEURISTIC_COUNT; k++) {
        int64_t price = record->of[k].work / (record->of[k].successes + 1);
        bool can_run = !(record->tried >> k & 1) &&
                       (!HEURISTICS[k]->needs_incumbent || has_incumbent(&subproblem->incumbent));
        if (can_run && price < least) {
            best = k;
            least = price;
        }
    }
    return best;
}

void portfolio_create(struct portfolio *self, struct pool *pool, const struct mip *problem)
{
    *self = (struct portfolio){.ranked =
                                   NEW_ARRAY(pool, struct rounded_column, problem->integer_count)};
}

bool portfolio_begin(struct portfolio *self, struct subproblem *subproblem)
{
    int64_t work = subproblem->counts.work;
    self->running = is_due(&self->record, subproblem) ? choose(&self->record, subproblem) : -1;
    if (self->running < 0)
        return false;
    self->record.tried |= (uint64_t)1 << self->running;
    self->attempt =
        (struct attempt){subproblem, HEURISTICS[self->running]->variant, .ranked = self->ranked};
    self->stage = SEEKS_POINT;
    self->began_at = work;
    self->most_work = work + (subproblem->incumbent.cutoff < INFINITY ? 1 : WITHOUT_POINT) *
                                 (work + FREE_PASSES * size_of_problem(&subproblem->problem));
    self->finds_before = subproblem->incumbent.finds;
    subproblem_mark(subproblem);
    return true;
}

/* Fixes the integers as the trial point has them, and begins a solve for the other columns. */
static bool begin_completion(struct subproblem *subproblem)
{
    const struct mip *problem = &subproblem->problem;
    struct domain *domain = &subproblem->domain;
    for (int32_t k = 0; k < problem->integer_count; k++) {
        int32_t j = problem->integers[k];
        double value = nearest_whole(subproblem->trial.x[j]);
        domain_tighten(domain, (struct bound_change){j, DOWN, value});
        domain_tighten(domain, (struct bound_change){j, UP, value});
    }
    if (problem->integer_count == problem->columns || !domain_propagate(domain))
        return false;
    subproblem_solve(subproblem, ROUGH, 0);
    return true;
}

/* Returns whether the run goes on. */
static bool take_step(struct portfolio *self, struct subproblem *subproblem)
{
    if (self->stage == SEEKS_POINT) {
        enum heuristic_step step = HEURISTICS[self->running]->step(&self->attempt);
        self->attempt.steps++;
        if (step != HEURISTIC_HAS_POINT)
            return step == HEURISTIC_GOES_ON && subproblem->counts.work < self->most_work;
        incumbent_offer(&subproblem->incumbent, subproblem->trial.x);
        self->stage = COMPLETES_POINT;
        return begin_completion(subproblem);
    }
    if (subproblem->relaxation.outcome != LP_OPTIMAL)
        return false;
    subproblem_read(subproblem, &subproblem->trial);
    if (incumbent_offer(&subproblem->incumbent, subproblem->trial.x) != OFFER_INFEASIBLE ||
        self->stage == COMPLETES_CAREFULLY)
        return false;
    self->stage = COMPLETES_CAREFULLY;
    subproblem_solve(subproblem, CAREFUL, 0);
    return true;
}

bool portfolio_step(struct portfolio *self)
{
    struct subproblem *subproblem = self->attempt.subproblem;
    if (take_step(self, subproblem))
        return true;
    subproblem_return(subproblem);
    self->record.of[self->running].work += subproblem->counts.work - self->began_at;
    self->record.of[self->running].runs++;
    self->record.of[self->running].successes += subproblem->incumbent.finds > self->finds_before;
    return false;
}
