#include "simplex/ray_push.h"

#include "simplex/precise.h"

/* Beside a largest multiplier of 1. */
#define TOLERANCE 1e-13
#define LEAST_PIVOT 1e-9
/* Smaller pivots are taken only from a new factorization. */
#define SAFE_PIVOT 1e-6

void ray_push_start(struct tableau *t, const double *y)
{
    const struct standard_form *form = t->form;
    int32_t n = form->lp.columns;
    double largest = 0;
    for (int32_t i = 0; i < form->lp.rows; i++)
        largest = larger(largest, fabs(y[i] * form->units[n + i]));
    for (int32_t i = 0; i < form->lp.rows; i++) {
        t->d[n + i] = y[i] * form->units[n + i] / largest;
        add_line(&form->by_rows, i, -t->d[n + i], t->d);
    }
    for (int32_t j = 0; j < t->variables; j++) {
        place_at_bound(t, j, false);
        t->d[j] = cost_violation(t, j) > 0 ? 0 : t->d[j];
        t->states[j] = t->states[j] == OFF_BOUNDS ? BASIC : t->states[j];
    }
}

static enum step pivot_on(struct tableau *t, int32_t pushed, struct dual_choice choice)
{
    compute_column(t, choice.entering);
    double pivot = sparse_vector_at(&t->column, pushed), value = t->x[pushed];
    if (!pivots_agree(t, pivot, choice.pivot))
        return STEP_UNSTABLE;
    move_along_row(t, pushed, t->d[choice.entering] / choice.pivot);
    place_at_bound(t, pushed, false);
    double bound = t->x[pushed];
    move_along_column(t, choice.entering, (value - bound) / pivot);
    t->x[pushed] = bound;
    return exchange(t, pushed, choice.entering, pivot);
}

enum step ray_push(struct tableau *t, struct dual_breakpoint *breakpoints, int32_t *next)
{
    while (*next < t->variables && (t->states[*next] != BASIC || t->d[*next] == 0))
        ++*next;
    int32_t pushed = *next;
    if (pushed == t->variables)
        return STEP_NONE_LEFT;
    compute_inverse_row(t, pushed);
    compute_row(t);
    double violation = bound_violation(t, pushed);
    bool grows = fabs(violation) > t->numbers.tolerance;
    struct dual_move move = {copysign(1, grows ? violation : t->d[pushed]), 0, LEAST_PIVOT,
                             TOLERANCE, grows ? INFINITY : fabs(t->d[pushed])};
    struct dual_choice choice = dual_ratio_test(t, move, breakpoints);
    if (lu_updates(&t->lu) > 0 && (choice.entering < 0 ? grows : fabs(choice.pivot) < SAFE_PIVOT))
        return STEP_UNSTABLE;
    if (choice.entering < 0 && grows) {
        compute_precise_row(t, pushed);
        move.least_pivot = 0;
        choice = dual_ratio_test(t, move, breakpoints);
        if (choice.entering < 0)
            return STEP_FOUND_RAY;
    }
    enum step step = STEP_TAKEN;
    if (choice.entering < 0)
        move_along_row(t, pushed, t->d[pushed]);
    else
        step = pivot_on(t, pushed, choice);
    clear_cost_violations(t);
    return step;
}
