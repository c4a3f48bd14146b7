#include "simplex/dual.h"

#include "simplex/basic_solution.h"
#include "simplex/precise.h"
#include "simplex/shifts.h"

#define LEAST_WEIGHT 1e-4
/* A candidate is given up if its weight was below this share of the true one. */
#define TRUSTED_SHARE 0.25
/* Elements of the row below this do not block, unless nothing else does. */
#define LEAST_PIVOT 1e-9
/* Smaller pivots are taken only from a new factorization. */
#define SAFE_PIVOT 1e-6
/* Free variables get a wider box in phase one, so that they are the first to become basic. */
#define FREE_BOX 1000
enum {
    MOST_TRIALS = 4
};

static void note_values(struct tableau *t, struct pricing *pricing,
                        const struct sparse_vector *changed)
{
    struct pricing own = *pricing;
    for (int32_t k = 0; k < changed->count; k++)
        pricing_note(&own, t, changed->indices[k], bound_violation(t, changed->indices[k]));
    *pricing = own;
    count_work(t, 4 * (int64_t)changed->count);
}

void dual_refresh(struct tableau *t, struct pricing *pricing)
{
    compute_reduced_costs(t);
    shift_infeasible_costs(t);
    compute_values(t);
    dual_list_candidates(t, pricing);
}

void dual_list_candidates(struct tableau *t, struct pricing *pricing)
{
    pricing_clear(pricing);
    for (int32_t slot = 0; slot < t->lu.upper.lines.count; slot++) {
        int32_t j = t->lu.slot_columns[slot];
        if (j >= 0)
            pricing_note(pricing, t, j, bound_violation(t, j));
    }
}

bool place_by_reduced_costs(struct tableau *t)
{
    bool is_feasible = true;
    for (int32_t j = 0; j < t->variables; j++) {
        if (t->states[j] == BASIC)
            continue;
        put_to_rest(t, j, t->d[j] == 0 ? fabs(t->upper[j]) < fabs(t->lower[j]) : t->d[j] < 0);
        is_feasible &= cost_violation(t, j) <= t->numbers.tolerance;
    }
    return is_feasible;
}

void flip_to_reduced_costs(struct tableau *t)
{
    compute_reduced_costs(t);
    for (int32_t j = 0; j < t->variables; j++)
        if (cost_violation(t, j) > t->numbers.tolerance)
            put_to_rest(t, j, t->d[j] < 0);
}

void set_phase_one_bounds(struct tableau *t)
{
    for (int32_t j = 0; j < t->variables; j++) {
        bool has_lower = t->lower[j] > -t->form->far, has_upper = t->upper[j] < t->form->far;
        double box = has_lower || has_upper ? 1 : FREE_BOX;
        t->lower[j] = has_lower ? 0 : -box;
        t->upper[j] = has_upper ? 0 : box;
    }
    t->numbers.has_shifted_bounds = true;
    place_by_reduced_costs(t);
}

/* Returns whether the weight by which the variable was chosen was good enough. */
static bool correct_weight(struct tableau *t, int32_t leaving)
{
    double weight = 0, estimate = t->weights[leaving];
    for (int32_t k = 0; k < t->inverse_row.count; k++)
        weight += square(t->inverse_row.values[k]);
    t->weights[leaving] = larger(weight, LEAST_WEIGHT);
    return !(estimate < TRUSTED_SHARE * weight);
}

static double merit_of(const struct tableau *t, int32_t j)
{
    return square(bound_violation(t, j)) / t->weights[j];
}

/* Leaves its row of the inverse computed. A new basis has weights of 1, which may all be far too
 * low, and each correction takes a solve. So after a few, the best of those is taken. */
static int32_t choose_leaving(struct tableau *t, struct pricing *pricing)
{
    int32_t best = -1, tried = -1;
    for (int trial = 0; trial < MOST_TRIALS; trial++) {
        tried = pricing_choose(pricing, t);
        if (tried < 0)
            return tried;
        compute_inverse_row(t, tried);
        if (correct_weight(t, tried))
            return tried;
        pricing_note(pricing, t, tried, bound_violation(t, tried));
        if (best < 0 || merit_of(t, tried) > merit_of(t, best))
            best = tried;
    }
    if (best != tried)
        compute_inverse_row(t, best);
    return best;
}

/* With the inverse row r and t = B^-1 r, row i of the inverse loses ratio_i r, so its squared norm
 * changes by ratio_i^2 |r|^2 - 2 ratio_i t_i. */
static void update_weights(struct tableau *t, int32_t leaving, int32_t entering, double pivot)
{
    struct sparse_vector *products = &t->spare;
    const struct sparse_vector column = t->column;
    double *weights = t->weights, *sums = t->sums;
    double own = weights[leaving] / square(pivot), twice = 2 / pivot;
    lu_solve(&t->lu, &t->inverse_row, products);
    for (int32_t k = 0; k < products->count; k++)
        sums[products->indices[k]] = products->values[k];
    for (int32_t k = 0; k < column.count; k++) {
        int32_t j = column.indices[k];
        double element = column.values[k];
        weights[j] = larger(weights[j] + element * (element * own - twice * sums[j]), LEAST_WEIGHT);
    }
    for (int32_t k = 0; k < products->count; k++)
        sums[products->indices[k]] = 0;
    weights[entering] = larger(own, LEAST_WEIGHT);
    count_work(t, 2 * ((int64_t)products->count + column.count));
}

static void flip_bounds(struct tableau *t, struct pricing *pricing,
                        const struct dual_breakpoint *flips, int32_t count)
{
    for (int32_t k = 0; k < count; k++) {
        int32_t j = flips[k].variable;
        double before = t->x[j];
        place_at_bound(t, j, t->states[j] == CAN_RISE);
        note_move(t, j, t->x[j] - before);
    }
    follow_moves(t);
    note_values(t, pricing, &t->spare);
}

/* Returns the length of the dual step. */
static double update_reduced_costs(struct tableau *t, int32_t leaving, struct dual_choice choice,
                                   double sign)
{
    double step = t->d[choice.entering] / choice.pivot;
    /* Harris's test may choose a reduced cost that has just passed 0. */
    if (sign * step < 0)
        shift_cost(t, choice.entering, step = 0);
    move_along_row(t, leaving, step);
    return fabs(step);
}

static enum step pivot_on(struct tableau *t, struct pricing *pricing, int32_t leaving,
                          struct dual_choice choice, const struct dual_breakpoint *breakpoints)
{
    bool to_upper = bound_violation(t, leaving) > 0;
    double pivot = sparse_vector_at(&t->column, leaving);
    if (!pivots_agree(t, pivot, choice.pivot))
        return STEP_UNSTABLE;
    double length = update_reduced_costs(t, leaving, choice, to_upper ? 1 : -1);
    if (choice.flips > 0)
        flip_bounds(t, pricing, breakpoints, choice.flips);
    double bound = (to_upper ? t->upper : t->lower)[leaving];
    move_along_column(t, choice.entering, (t->x[leaving] - bound) / pivot);
    place_at_bound(t, leaving, to_upper);
    update_weights(t, leaving, choice.entering, pivot);
    note_values(t, pricing, &t->column);
    pricing_note(pricing, t, choice.entering, bound_violation(t, choice.entering));
    enum step step = exchange(t, leaving, choice.entering, pivot);
    if (is_stalling(t, length * fabs(pivot) < 1e-2 * t->numbers.tolerance))
        perturb_costs(t);
    return step;
}

enum step dual_step(struct tableau *t, struct pricing *pricing, struct dual_breakpoint *breakpoints,
                    int32_t *candidate)
{
    int32_t leaving = *candidate = choose_leaving(t, pricing);
    if (leaving < 0)
        return STEP_NONE_LEFT;
    compute_row(t);
    double violation = bound_violation(t, leaving);
    struct dual_move move = {copysign(1, violation), fabs(violation), LEAST_PIVOT,
                             t->numbers.tolerance, INFINITY};
    struct dual_choice choice = dual_ratio_test(t, move, breakpoints);
    if (lu_updates(&t->lu) > 0 && (choice.entering < 0 || fabs(choice.pivot) < SAFE_PIVOT))
        return STEP_UNSTABLE;
    if (choice.entering < 0) {
        compute_precise_row(t, leaving);
        move.least_pivot = 0;
        choice = dual_ratio_test(t, move, breakpoints);
    }
    if (choice.entering < 0)
        return STEP_FOUND_RAY;
    if (move.least_pivot == 0) {
        place_at_bound(t, leaving, violation > 0);
        return exchange_by_factoring(t, choice.entering);
    }
    compute_column(t, choice.entering);
    return pivot_on(t, pricing, leaving, choice, breakpoints);
}
