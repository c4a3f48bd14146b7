#include "simplex/shifts.h"

/* In tolerances, relative to the number that is perturbed. */
#define PERTURBATION 5
enum {
    FIRST_STALL = 30, /* degenerate steps in all */
    LATER_STALL = 200 /* in a row */
};

static double random_margin(struct tableau *t)
{
    return t->numbers.tolerance * random_between(&t->numbers.random, 1, 2);
}

static double perturbation(struct tableau *t, double number)
{
    return PERTURBATION * random_margin(t) * (1 + fabs(number));
}

/* The sign that a nonbasic variable's reduced cost may have, or 0 if it must be 0. */
static double feasible_sign(int state)
{
    return (state == CAN_RISE) - (state == CAN_FALL);
}

void shift_infeasible_costs(struct tableau *t)
{
    for (int32_t j = 0; j < t->variables; j++)
        if (cost_violation(t, j) > t->numbers.tolerance)
            shift_cost(t, j, feasible_sign(t->states[j]) * random_margin(t));
    count_work(t, 2 * (int64_t)t->variables);
}

void shift_infeasible_bounds(struct tableau *t)
{
    for (int32_t j = 0; j < t->variables; j++) {
        double violation = bound_violation(t, j);
        if (fabs(violation) <= t->numbers.tolerance)
            continue;
        (violation > 0 ? t->upper : t->lower)[j] = t->x[j] + copysign(random_margin(t), violation);
        t->numbers.has_shifted_bounds = true;
    }
    count_work(t, 2 * (int64_t)t->variables);
}

static void note_perturbation(struct tableau *t)
{
    t->numbers.perturbations++;
    t->numbers.degenerate_steps = 0;
    count_work(t, 5 * (int64_t)t->variables);
}

void perturb_costs(struct tableau *t)
{
    for (int32_t j = 0; j < t->variables; j++)
        if (t->states[j] == CAN_RISE || t->states[j] == CAN_FALL)
            shift_cost(t, j,
                       t->d[j] + feasible_sign(t->states[j]) * perturbation(t, t->form->cost[j]));
    note_perturbation(t);
}

void perturb_bounds(struct tableau *t)
{
    for (int32_t j = 0; j < t->variables; j++) {
        if (t->states[j] != BASIC || t->lower[j] == t->upper[j])
            continue;
        t->lower[j] -= perturbation(t, t->lower[j]);
        t->upper[j] += perturbation(t, t->upper[j]);
    }
    t->numbers.has_shifted_bounds = true;
    note_perturbation(t);
}

bool is_stalling(struct tableau *t, bool was_degenerate)
{
    struct tableau_numbers *numbers = &t->numbers;
    if (was_degenerate)
        numbers->degenerate_steps++;
    else if (numbers->perturbations > 0)
        numbers->degenerate_steps = 0;
    return numbers->degenerate_steps >= (numbers->perturbations > 0 ? LATER_STALL : FIRST_STALL);
}

void restore_costs(struct tableau *t)
{
    if (t->numbers.has_shifted_costs)
        copy_vector(t->cost, t->form->cost, t->variables);
    t->numbers.has_shifted_costs = false;
}

void restore_bounds(struct tableau *t)
{
    for (int32_t j = 0; t->numbers.has_shifted_bounds && j < t->variables; j++) {
        t->lower[j] = t->form->lower[j];
        t->upper[j] = t->form->upper[j];
        if (t->states[j] == OFF_BOUNDS)
            put_to_rest(t, j, false);
        else if (t->states[j] != BASIC)
            place_at_bound(t, j, t->states[j] == CAN_FALL);
    }
    t->numbers.has_shifted_bounds = false;
}
