#include "simplex/primal.h"

#include "simplex/basic_solution.h"
#include "simplex/precise.h"
#include "simplex/shifts.h"

/* As in dual.c. */
#define LEAST_PIVOT 1e-9
#define SAFE_PIVOT 1e-6
/* The reference set is renewed when a weight is this many times its true value. */
#define TOLERATED_DRIFT 100

void primal_reset_weights(struct tableau *t)
{
    for (int32_t j = 0; j < t->variables; j++) {
        t->in_reference[j] = t->states[j] != BASIC;
        t->weights[j] = t->in_reference[j] ? 1 : t->weights[j];
    }
    count_work(t, t->variables);
}

void primal_refresh(struct tableau *t, struct pricing *pricing)
{
    compute_values(t);
    shift_infeasible_bounds(t);
    compute_reduced_costs(t);
    pricing_clear(pricing);
    for (int32_t j = 0; j < t->variables; j++)
        if (cost_violation(t, j) > t->numbers.tolerance)
            pricing_note(pricing, t, j, t->d[j]);
}

/* The distance to the bound that a variable moves towards, if `fall` is its rate of falling. */
static double room_to_move(const struct tableau *t, int32_t j, double fall)
{
    return fall > 0 ? t->x[j] - t->lower[j] : t->upper[j] - t->x[j];
}

struct primal_choice primal_ratio_test(struct tableau *t, struct primal_move move)
{
    const struct sparse_vector column = t->column;
    struct primal_choice choice = {.leaving = -1, .length = move.longest};
    double reach = move.longest;
    for (int32_t k = 0; k < column.count; k++) {
        double fall = move.sign * column.values[k];
        double room = room_to_move(t, column.indices[k], fall) + move.tolerance;
        if (room < reach * fabs(fall) && fabs(fall) > move.least_pivot)
            reach = larger(room / fabs(fall), 0);
    }
    count_work(t, 6 * (int64_t)column.count);
    for (int32_t k = 0; reach < move.longest && k < column.count; k++) {
        double fall = move.sign * column.values[k];
        if (fabs(fall) <= larger(move.least_pivot, fabs(choice.pivot)))
            continue;
        double length = room_to_move(t, column.indices[k], fall) / fabs(fall);
        if (length <= reach)
            choice = (struct primal_choice){column.indices[k], fall < 0, column.values[k], length};
    }
    return choice;
}

/* Also tells the pricing of the reduced costs that have changed. */
static void update_weights(struct tableau *t, struct pricing *pricing, int32_t entering,
                           struct primal_choice choice)
{
    double weight = t->in_reference[entering];
    for (int32_t k = 0; k < t->column.count; k++)
        weight += t->in_reference[t->column.indices[k]] * square(t->column.values[k]);
    bool has_drifted = t->weights[entering] > TOLERATED_DRIFT * larger(weight, 1);
    weight /= square(choice.pivot);
    struct pricing own = *pricing;
    for (int32_t k = 0; k < t->row.count; k++) {
        int32_t j = t->row.indices[k];
        t->weights[j] = larger(t->weights[j], weight * square(t->row.values[k]));
        pricing_note(&own, t, j, cost_violation(t, j));
    }
    *pricing = own;
    t->weights[choice.leaving] = larger(weight, 1);
    t->weights[entering] = 1;
    count_work(t, 2 * (int64_t)t->column.count + 5 * (int64_t)t->row.count);
    if (has_drifted)
        primal_reset_weights(t);
}

/* Harris's test may choose a variable that has just passed its bound, which then follows it. */
static void shift_bound_to_value(struct tableau *t, int32_t j, bool upper)
{
    bool is_fixed = t->lower[j] == t->upper[j];
    t->upper[j] = upper || is_fixed ? t->x[j] : t->upper[j];
    t->lower[j] = !upper || is_fixed ? t->x[j] : t->lower[j];
    t->numbers.has_shifted_bounds = true;
}

static enum step pivot_on(struct tableau *t, struct pricing *pricing, int32_t entering,
                          struct primal_choice choice, double sign)
{
    compute_inverse_row(t, choice.leaving);
    compute_row(t);
    if (!pivots_agree(t, choice.pivot, sparse_vector_at(&t->row, entering)))
        return STEP_UNSTABLE;
    if (choice.length < 0)
        shift_bound_to_value(t, choice.leaving, choice.at_upper);
    move_along_column(t, entering, sign * larger(choice.length, 0));
    move_along_row(t, choice.leaving, t->d[entering] / choice.pivot);
    place_at_bound(t, choice.leaving, choice.at_upper);
    enum step step = exchange(t, choice.leaving, entering, choice.pivot);
    update_weights(t, pricing, entering, choice);
    pricing_note(pricing, t, choice.leaving, cost_violation(t, choice.leaving));
    if (is_stalling(t, choice.length * fabs(choice.pivot) < 1e-2 * t->numbers.tolerance))
        perturb_bounds(t);
    return step;
}

enum step primal_step(struct tableau *t, struct pricing *pricing, int32_t *candidate)
{
    int32_t entering = *candidate = pricing_choose(pricing, t);
    if (entering < 0)
        return STEP_NONE_LEFT;
    compute_column(t, entering);
    struct primal_move move = {-copysign(1, t->d[entering]), LEAST_PIVOT, t->numbers.tolerance,
                               room_to_move(t, entering, t->d[entering])};
    struct primal_choice choice = primal_ratio_test(t, move);
    bool is_doubtful = choice.leaving < 0 ? isinf(choice.length) : fabs(choice.pivot) < SAFE_PIVOT;
    if (is_doubtful && lu_updates(&t->lu) > 0)
        return STEP_UNSTABLE;
    /* Over so long a step, the tiniest element matters, and noise would block it. */
    if (choice.length >= t->form->far) {
        compute_precise_column(t, entering);
        move.least_pivot = 0;
        choice = primal_ratio_test(t, move);
    }
    if (choice.leaving >= 0 && fabs(choice.pivot) <= LEAST_PIVOT) {
        place_at_bound(t, choice.leaving, choice.at_upper);
        return exchange_by_factoring(t, entering);
    }
    if (choice.leaving >= 0)
        return pivot_on(t, pricing, entering, choice, move.sign);
    if (isinf(choice.length))
        return STEP_FOUND_RAY;
    move_along_column(t, entering, move.sign * choice.length);
    place_at_bound(t, entering, move.sign > 0);
    pricing_drop(pricing, t, entering);
    return STEP_TAKEN;
}
