#include "simplex/crossover.h"

#include "simplex/primal.h"

#include <stdlib.h>

/* The point is inexact anyway, so a push ignores small elements rather than pivot on them. */
#define LEAST_PIVOT 1e-5
#define TOLERANCE 1e-7

static void load_point(struct tableau *t, struct point point)
{
    const struct standard_form *form = t->form;
    const struct sparse *rows = &form->by_rows;
    int32_t n = form->lp.columns;
    for (int32_t j = 0; j < n; j++)
        t->x[j] = point.x[j] / form->units[j];
    copy_vector(t->d, t->cost, n);
    for (int32_t i = 0; i < form->lp.rows; i++) {
        double y = point.y[i] * form->units[n + i] / form->objective_unit, activity = 0;
        for (int64_t k = rows->starts[i]; k < rows->starts[i + 1]; k++) {
            activity += rows->values[k] * t->x[rows->indices[k]];
            t->d[rows->indices[k]] -= rows->values[k] * y;
        }
        t->x[n + i] = clamp(activity, t->lower[n + i], t->upper[n + i]);
        t->d[n + i] = y;
    }
    count_work(t, 2 * standard_form_size(form));
}

static double distance_from_bounds(const struct tableau *t, int32_t j)
{
    return smaller(t->x[j] - t->lower[j], t->upper[j] - t->x[j]);
}

/* How large a distance from a bound is, beside a reduced cost that matters as much. */
static double values_per_reduced_cost(const struct tableau *t)
{
    double distances = 0, reduced_costs = 0;
    for (int32_t j = 0; j < t->variables; j++) {
        distances += sqrt(smaller(distance_from_bounds(t, j), fabs(t->x[j])));
        reduced_costs += sqrt(fabs(t->d[j]));
    }
    return distances > 0 && reduced_costs > 0 ? square(distances / reduced_costs) : 1;
}

/* Moves the variable to the bound that its reduced cost calls for, or makes that 0, whichever is
 * the smaller change. */
static void make_complementary(struct tableau *t, int32_t j, double ratio)
{
    double distance = t->d[j] > 0 ? t->x[j] - t->lower[j] : t->upper[j] - t->x[j];
    if (t->d[j] != 0 && distance <= ratio * fabs(t->d[j])) {
        place_at_bound(t, j, t->d[j] < 0);
        return;
    }
    t->d[j] = 0;
    if (distance_from_bounds(t, j) > 1e-2 * TOLERANCE)
        t->states[j] = BASIC;
    else
        place_at_bound(t, j, is_nearer_upper(t, j));
}

static int by_falling_size(const void *a, const void *b)
{
    return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

static bool keep_furthest(struct tableau *t, int32_t count)
{
    struct pool pool = {0};
    double *distances = NEW_ARRAY(&pool, double, count);
    if (!distances)
        return false;
    for (int32_t j = 0, k = 0; j < t->variables; j++)
        if (t->states[j] == BASIC)
            distances[k++] = distance_from_bounds(t, j);
    qsort(distances, (size_t)count, sizeof *distances, by_falling_size);
    int32_t surplus = count - t->form->lp.rows, ties = 0;
    double cut = distances[count - surplus];
    while (ties < surplus && distances[count - surplus + ties] == cut)
        ties++;
    for (int32_t j = 0; j < t->variables; j++) {
        double distance = distance_from_bounds(t, j);
        if (t->states[j] == BASIC && (distance < cut || (distance == cut && ties-- > 0)))
            t->states[j] = OFF_BOUNDS;
    }
    pool_free(&pool);
    count_work(t, 100 * (int64_t)count);
    return true;
}

bool crossover_start(struct tableau *t, struct point point)
{
    load_point(t, point);
    double ratio = values_per_reduced_cost(t);
    int32_t count = 0;
    for (int32_t j = 0; j < t->variables; j++) {
        make_complementary(t, j, ratio);
        count += t->states[j] == BASIC;
    }
    return count <= t->form->lp.rows || keep_furthest(t, count);
}

void crossover_make_nonbasic(struct tableau *t, int32_t j)
{
    if (distance_from_bounds(t, j) > 0)
        t->states[j] = OFF_BOUNDS;
    else
        place_at_bound(t, j, is_nearer_upper(t, j));
}

/* One in sixteen of a pass's variables waits for the next. */
static bool waits(int32_t j, int pass)
{
    uint64_t state = (uint64_t)j;
    return pass < LAST_PASS && random_next(&state) >> (60 - 4 * pass) == 0;
}

enum step dual_push(struct tableau *t, struct dual_breakpoint *breakpoints, int pass, int32_t *next)
{
    while (*next < t->variables &&
           (t->states[*next] != BASIC || t->d[*next] == 0 || waits(*next, pass)))
        ++*next;
    int32_t pushed = *next;
    if (pushed == t->variables)
        return STEP_NONE_LEFT;
    if (fabs(t->d[pushed]) <= 1e-2 * TOLERANCE) {
        t->d[pushed] = 0;
        return STEP_SKIPPED;
    }
    compute_inverse_row(t, pushed);
    compute_row(t);
    double sign = copysign(1, t->d[pushed]);
    struct dual_choice choice = dual_ratio_test(
        t, (struct dual_move){sign, 0, LEAST_PIVOT, TOLERANCE, fabs(t->d[pushed])}, breakpoints);
    if (choice.entering >= 0) {
        lu_solve_entering(&t->lu, choice.entering, NULL);
        if (!pivots_agree(t, choice.pivot, lu_pivot(&t->lu)))
            return STEP_UNSTABLE;
    }
    double step = choice.entering < 0 ? t->d[pushed] : t->d[choice.entering] / choice.pivot;
    if (step != 0) {
        move_along_row(t, pushed, step);
        clear_cost_violations(t);
    }
    if (choice.entering < 0)
        return STEP_TAKEN;
    place_at_bound(t, pushed, sign < 0);
    return exchange(t, pushed, choice.entering, choice.pivot);
}

/* What the ratio test has let pass becomes a change of the right-hand side. */
static void clear_bound_violations(struct tableau *t)
{
    for (int32_t k = 0; k < t->column.count; k++) {
        int32_t j = t->column.indices[k];
        t->x[j] = clamp(t->x[j], t->lower[j], t->upper[j]);
    }
    count_work(t, 2 * (int64_t)t->column.count);
}

/* For the true costs, the reduced cost is not quite 0. Where it is clearly not, the push goes
 * downhill, and otherwise to the nearer bound. */
static bool prefers_to_rise(const struct tableau *t, int32_t j)
{
    double reduced_cost = t->cost[j];
    for (int32_t k = 0; k < t->column.count; k++)
        reduced_cost -= t->cost[t->column.indices[k]] * t->column.values[k];
    return fabs(reduced_cost) > TOLERANCE ? reduced_cost < 0 : is_nearer_upper(t, j);
}

/* A push that would end far away counts as one that nothing blocks. */
static struct primal_choice try_direction(struct tableau *t, int32_t j, bool rises)
{
    double room = rises ? t->upper[j] - t->x[j] : t->x[j] - t->lower[j];
    struct primal_choice choice =
        primal_ratio_test(t, (struct primal_move){rises ? 1 : -1, LEAST_PIVOT, TOLERANCE, room});
    return choice.length < t->form->far + fabs(t->x[j])
               ? choice
               : (struct primal_choice){.leaving = -1, .length = INFINITY};
}

enum step primal_push(struct tableau *t, int32_t *next)
{
    while (*next < t->variables && t->states[*next] != OFF_BOUNDS)
        ++*next;
    int32_t pushed = *next;
    if (pushed == t->variables)
        return STEP_NONE_LEFT;
    compute_column(t, pushed);
    bool rises = prefers_to_rise(t, pushed);
    struct primal_choice choice = try_direction(t, pushed, rises);
    if (isinf(choice.length))
        choice = try_direction(t, pushed, rises = !rises);
    if (choice.leaving >= 0) {
        lu_solve_leaving(&t->lu, choice.leaving, NULL);
        if (!pivots_agree(t, choice.pivot, lu_pivot(&t->lu)))
            return STEP_UNSTABLE;
    }
    /* A variable that nothing blocks goes to 0. */
    move_along_column(t, pushed,
                      isinf(choice.length) ? -t->x[pushed] : (rises ? 1 : -1) * choice.length);
    clear_bound_violations(t);
    ++*next;
    if (choice.leaving < 0) {
        put_to_rest(t, pushed, rises);
        return STEP_TAKEN;
    }
    place_at_bound(t, choice.leaving, choice.at_upper);
    return exchange(t, choice.leaving, pushed, choice.pivot);
}

int32_t count_pushes_left(const struct tableau *t)
{
    int32_t count = 0;
    for (int32_t j = 0; j < t->variables; j++)
        count += t->states[j] == OFF_BOUNDS || (t->states[j] == BASIC && t->d[j] != 0);
    return count;
}
