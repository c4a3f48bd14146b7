#include "integer/root_cuts.h"

#include "integer/cuts/cuts.h"

/* Rounds are idle until they have added this share to the rise of the bound so far. */
#define LEAST_PROGRESS 0.01
enum {
    MOST_ROUNDS = 100,
    MOST_IDLE_ROUNDS = 10, /* a degenerate bound can stand still for many */
    MOST_AGE = 2
};

static bool is_worth_a_round(struct root_cuts *self, double objective)
{
    if (self->rounds++ == 0)
        self->first_objective = self->objective = objective;
    bool has_paid = objective - self->objective >
                    LEAST_PROGRESS * (objective - self->first_objective) + 1e-9 * fabs(objective);
    self->objective = has_paid ? objective : self->objective;
    self->idle_rounds = has_paid ? 0 : self->idle_rounds + 1;
    return self->rounds <= MOST_ROUNDS && self->idle_rounds <= MOST_IDLE_ROUNDS;
}

bool root_cuts_go_on(struct root_cuts *self, struct subproblem *subproblem)
{
    struct relaxation *relaxation = &subproblem->relaxation;
    if (self->has_ended)
        return false;
    relaxation_age_cuts(relaxation);
    self->has_ended =
        !is_worth_a_round(self, subproblem->point.objective) || add_round_of_cuts(subproblem) == 0;
    subproblem->failed =
        subproblem->failed || !relaxation_drop_cuts(relaxation, self->has_ended ? 0 : MOST_AGE);
    return true;
}
