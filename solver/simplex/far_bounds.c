#include "simplex/far_bounds.h"

#include <float.h>

/* What far values may cost a row, in scaled units, and the objective, as a share. */
#define HARMLESS_IN_ROW 1e-9
#define HARMLESS_IN_OBJECTIVE 1e-12
enum {
    MOST_MOVES = 2 * NO_FAR_MOVE
};

static bool is_resting(const struct tableau *t, int32_t j)
{
    return t->states[j] == OFF_BOUNDS && (isfinite(t->lower[j]) || isfinite(t->upper[j]));
}

bool rests_between_bounds(const struct tableau *t)
{
    for (int32_t j = 0; j < t->variables; j++)
        if (is_resting(t, j))
            return true;
    return false;
}

static bool is_far_out(const struct tableau *t, int32_t j)
{
    return fabs(t->x[j]) >= t->form->far;
}

bool has_far_values(const struct tableau *t)
{
    for (int32_t j = 0; j < t->variables; j++)
        if (is_far_out(t, j))
            return true;
    return false;
}

static bool is_idle_at_far_bound(const struct tableau *t, int32_t j)
{
    return is_far_out(t, j) && t->states[j] != BASIC && fabs(t->d[j]) <= t->numbers.tolerance;
}

/* Adds the row up as a user would. One whose activity is far itself has no digits to lose. */
static bool row_loses_digits(const struct tableau *t, int32_t i)
{
    const struct sparse *rows = &t->form->by_rows;
    int32_t logical = t->form->lp.columns + i;
    double activity = 0;
    bool has_far_value = false;
    for (int64_t k = rows->starts[i]; k < rows->starts[i + 1]; k++) {
        activity += rows->values[k] * t->x[rows->indices[k]];
        has_far_value |= is_far_out(t, rows->indices[k]);
    }
    return has_far_value && !is_far_out(t, logical) &&
           fabs(activity - t->x[logical]) > HARMLESS_IN_ROW;
}

static bool loses_digits(const struct tableau *t)
{
    double objective = 0, far_terms = 0;
    for (int32_t j = 0; j < t->form->lp.columns; j++) {
        objective += t->cost[j] * t->x[j];
        far_terms += is_far_out(t, j) ? fabs(t->cost[j] * t->x[j]) : 0;
    }
    bool loses = DBL_EPSILON * far_terms > HARMLESS_IN_OBJECTIVE * fabs(objective);
    for (int32_t i = 0; !loses && i < t->form->lp.rows; i++)
        loses = row_loses_digits(t, i);
    return loses;
}

static bool applies(const struct tableau *t, enum far_move move)
{
    if (move != CALL_BACK)
        return rests_between_bounds(t);
    for (int32_t j = 0; j < t->variables; j++)
        if (is_idle_at_far_bound(t, j))
            return loses_digits(t);
    return false;
}

enum far_move next_far_move(struct tableau *t, int32_t *tried)
{
    enum far_move move = NO_FAR_MOVE;
    for (; move == NO_FAR_MOVE && *tried < MOST_MOVES; ++*tried)
        move = applies(t, *tried % NO_FAR_MOVE) ? *tried % NO_FAR_MOVE : NO_FAR_MOVE;
    for (int32_t j = 0; move != NO_FAR_MOVE && j < t->variables; j++) {
        if (move == SEND_OUT && is_resting(t, j))
            place_at_bound(t, j, is_nearer_upper(t, j));
        else if (move == CALL_BACK && is_idle_at_far_bound(t, j))
            put_to_rest(t, j, false);
    }
    return move;
}
