#include "solve/contest.h"

#include "support/numeric.h"

/* A phase that is not the favourite gets the first share of all the work that is expected. The
 * first-order method tells nothing without a trial, and gets the next number on top. None gets more
 * than the last share. */
#define SHARE 0.06
#define FREE_TRIAL 1e8
#define LARGEST_SHARE 0.3
/* Less work than this is not worth insuring. */
#define LEAST_SHARE 3e6
/* A turn adds this share to the work so far. It is at least so many times its set-up, and
 * otherwise at most so many times its forecast. */
#define GROWTH 0.41
#define LEAST_TURN 2
/* Forecasts are rough, so one must be lower by this factor to take the turn from another phase.
 * None counts as less than the second share of the work that the others have spent in vain. */
#define MARGIN 1.2
#define CONTAGION 0.3
/* A phase is left out if its forecast is so many times what is left of the budget for a vertex. */
#define HOPELESS_OVERRUN 1.3

struct contest {
    struct forecast forecasts[CONTENDERS];
    double prices[CONTENDERS]; /* what it takes to finish with each */
    double spent, budget;
};

static struct contest survey(const struct schedule *schedule, const struct phase_context *context)
{
    struct contest contest = {.spent = work_so_far(schedule), .budget = INFINITY};
    if (schedule->has_passed && schedule->goal.crossover == EFFORT_AUTO)
        contest.budget = schedule->most_work - contest.spent;
    for (enum phase_id id = 0; id < CONTENDERS; id++) {
        struct forecast forecast = contest.forecasts[id] = forecast_of(schedule, context, id);
        bool is_hopeless =
            contest.budget <= 0 || (schedule->contenders[id].has_begun &&
                                    forecast.work > HOPELESS_OVERRUN * contest.budget);
        /* A model that has held up the others is likely to hold up this one too. Only crossover
         * builds on their work. */
        double least =
            id == CROSSOVER ? 0 : CONTAGION * (contest.spent - schedule->contenders[id].work);
        double own = (int32_t)id == schedule->phase ? forecast.work
                                                    : MARGIN * forecast.work + forecast.set_up;
        contest.prices[id] = is_hopeless ? INFINITY : larger(own, least);
    }
    return contest;
}

/* NO_PHASE if all the others' prices are infinite. */
static enum phase_id cheapest(const struct contest *contest, enum phase_id except)
{
    enum phase_id best = NO_PHASE;
    double least = INFINITY;
    for (enum phase_id id = 0; id < CONTENDERS; id++)
        if (id != except && contest->prices[id] < least)
            least = contest->prices[best = id];
    return best;
}

/* The rule. The lowest forecast is the favourite. It waits only for a phase that is owed so much of
 * its share that a turn is worth the set-up, and the favourite's own set-up afterwards. */
struct award award_turn(const struct schedule *schedule, const struct phase_context *context)
{
    struct contest contest = survey(schedule, context);
    enum phase_id favourite = cheapest(&contest, NO_PHASE), second = cheapest(&contest, favourite);
    if (favourite == NO_PHASE)
        return (struct award){.id = NO_PHASE};
    double price = contest.prices[favourite], set_up = contest.forecasts[favourite].set_up;
    double expected = contest.spent + smaller(price, contest.budget);
    double interruption = (int32_t)favourite == schedule->phase ? set_up : 0;
    double rival = HOPELESS_OVERRUN * contest.budget;
    /* A point that has passed is usually a short way from its vertex. */
    bool is_nearly_done = favourite == CROSSOVER && schedule->has_passed &&
                          schedule->phase < CROSSOVER && crossover_would_start_anew(schedule);
    /* From the last to the first, so that the cheapest trial comes first. */
    for (enum phase_id id = CONTENDERS; !is_nearly_done && id-- > 0;) {
        double share =
            smaller(SHARE * expected + (id == FIRST_ORDER) * FREE_TRIAL, LARGEST_SHARE * expected);
        double owed = smaller(share - schedule->contenders[id].work, LARGEST_SHARE * price);
        double least = LEAST_TURN * (contest.forecasts[id].set_up + interruption) + LEAST_SHARE;
        if (id != favourite && contest.prices[id] < rival && owed > larger(least, GROWTH * share))
            return (struct award){id, smaller(owed, contest.budget), rival, true};
    }
    double work = larger(smaller(GROWTH * contest.spent, LEAST_TURN * price), LEAST_TURN * set_up);
    return (struct award){favourite, smaller(work, contest.budget),
                          second == NO_PHASE ? rival : smaller(contest.prices[second], rival),
                          false};
}
