#include "integer/propagation/domain.h"

#include "model/rounding.h"
#include "verdict/incumbent.h"

#include <float.h>
#include <stdlib.h>

/* A continuous column's bound is tightened only by this share of its range, or more. */
#define LEAST_GAIN 0.1
/* Larger bounds than this are not worth having. */
#define LARGEST_BOUND 1e12
enum {
    /* Two rows can raise each other's bounds for ever, so a propagation ends after so many passes
     * over the matrix. */
    MOST_PASSES = 20,
    LEAST = 0,
    MOST = 1
};

bool domain_create(struct domain *domain, const struct mip *problem, int64_t *work)
{
    struct pool *pool = &domain->pool;
    int32_t n = problem->columns;
    *domain = (struct domain){problem, .work = work};
    domain->lower = NEW_ARRAY(pool, double, n);
    domain->upper = NEW_ARRAY(pool, double, n);
    domain->global_lower = NEW_ARRAY(pool, double, n);
    domain->global_upper = NEW_ARRAY(pool, double, n);
    domain->rows = NEW_ARRAY(pool, struct row_state, problem->rows);
    domain->queue = NEW_ARRAY(pool, int32_t, problem->rows);
    domain->slops = NEW_ARRAY(pool, double, problem->rows);
    domain->latest = pool_allocate(pool, n, sizeof *domain->latest);
    if (pool->failed || !nogoods_create(&domain->nogoods, n))
        return false;
    copy_vector(domain->global_lower, problem->model->column_lower, n);
    copy_vector(domain->global_upper, problem->model->column_upper, n);
    domain_reset(domain);
    return true;
}

void domain_free(struct domain *domain)
{
    free(domain->trail);
    nogoods_free(&domain->nogoods);
    pool_free(&domain->pool);
}

static void enqueue(struct domain *domain, int32_t i)
{
    int32_t place = domain->queue_head + domain->queue_length++, rows = domain->problem->rows;
    domain->queue[place < rows ? place : place - rows] = i;
    domain->rows[i].is_queued = true;
}

static int32_t dequeue(struct domain *domain)
{
    int32_t i = domain->queue[domain->queue_head++];
    domain->queue_head = domain->queue_head < domain->problem->rows ? domain->queue_head : 0;
    domain->queue_length--;
    domain->rows[i].is_queued = false;
    return i;
}

static void clear_queue(struct domain *domain)
{
    while (domain->queue_length > 0)
        dequeue(domain);
    domain->queue_head = 0;
}

/* The bound at which a term is least, or most. */
static inline double extreme(const struct domain *domain, int32_t j, double a, int end)
{
    return (a > 0) == (end == MOST) ? domain->upper[j] : domain->lower[j];
}

/* Returns the sum of the terms' magnitudes. */
static double sum_row(struct domain *domain, int32_t i, int end)
{
    const struct sparse *rows = &domain->problem->by_rows;
    double sum = 0, terms = 0;
    int32_t infinite = 0;
    FOR_ENTRIES (rows, i, k) {
        double term = rows->values[k] * extreme(domain, rows->indices[k], rows->values[k], end);
        sum += finite_or_zero(term);
        terms += fabs(finite_or_zero(term));
        infinite += fabs(term) == INFINITY;
    }
    const struct saddle_model *model = domain->problem->model;
    domain->rows[i].slacks[end] =
        end == LEAST ? model->row_upper[i] - sum : sum - model->row_lower[i];
    domain->rows[i].infinite[end] = infinite;
    *domain->work += 2 * length_of(rows, i) + 10;
    return terms;
}

void domain_reset(struct domain *domain)
{
    const struct mip *problem = domain->problem;
    const struct sparse *rows = &problem->by_rows;
    copy_vector(domain->lower, domain->global_lower, problem->columns);
    copy_vector(domain->upper, domain->global_upper, problem->columns);
    memset(domain->latest, NO_CHANGE, (size_t)problem->columns * sizeof *domain->latest);
    domain->trail_length = domain->woken = domain->first_new = 0;
    domain->is_empty = false;
    domain->emptied_by.kind = BY_CALLER;
    clear_queue(domain);
    for (int32_t j = 0; j < problem->columns; j++)
        domain->is_empty |= domain->lower[j] > domain->upper[j];
    for (int32_t i = 0; i < problem->rows; i++) {
        double largest = 0, reach = 0;
        FOR_ENTRIES (rows, i, k) {
            int32_t j = rows->indices[k];
            double span = fabs(rows->values[k]) * (domain->upper[j] - domain->lower[j]);
            reach = larger(reach, problem->is_integer[j] ? span : (1 - LEAST_GAIN) * span);
            largest = larger(largest, fabs(rows->values[k]));
        }
        domain->rows[i].reach = reach < FLT_MAX ? (float)reach : INFINITY;
        domain->slops[i] = row_slop_for(WHOLE_ROW_TOLERANCE, largest);
        sum_row(domain, i, LEAST);
        sum_row(domain, i, MOST);
        enqueue(domain, i);
    }
}

void domain_commit(struct domain *domain)
{
    for (int64_t k = 0; k < domain->trail_length; k++) {
        int32_t j = domain->trail[k].change.column;
        domain->latest[j][DOWN] = domain->latest[j][UP] = NO_CHANGE;
        domain->global_lower[j] = domain->lower[j];
        domain->global_upper[j] = domain->upper[j];
    }
    domain->trail_length = domain->woken = 0;
}

static inline bool is_worth_a_look(const struct domain *domain, int32_t i, int end)
{
    const struct row_state *row = &domain->rows[i];
    return row->infinite[end] <= 1 && row->slacks[end] < row->reach;
}

/* Returns the bound that it has replaced. */
static inline double move_bound(struct domain *domain, struct bound_change change, bool wakes_rows)
{
    const struct sparse *columns = &domain->problem->by_columns;
    double *bound = &(change.direction == UP ? domain->lower : domain->upper)[change.column];
    double before = *bound, move = (change.direction == UP ? 1 : -1) *
                                   (finite_or_zero(change.value) - finite_or_zero(before));
    int32_t infinite = (fabs(change.value) == INFINITY) - (fabs(before) == INFINITY);
    *bound = change.value;
    FOR_ENTRIES (columns, change.column, k) {
        int32_t i = columns->indices[k];
        int end = (columns->values[k] > 0) != (change.direction == UP);
        domain->rows[i].slacks[end] -= fabs(columns->values[k]) * move;
        domain->rows[i].infinite[end] += infinite;
        if (wakes_rows && !domain->rows[i].is_queued && is_worth_a_look(domain, i, end))
            enqueue(domain, i);
    }
    *domain->work += 3 * length_of(columns, change.column) + 10;
    return before;
}

static void declare_empty(struct domain *domain, struct cause cause)
{
    domain->emptied_by = domain->is_empty ? domain->emptied_by : cause;
    domain->is_empty = true;
}

static bool tighten_for(struct domain *domain, struct bound_change change, struct cause cause)
{
    double lower = domain->lower[change.column], upper = domain->upper[change.column];
    bool is_up = change.direction == UP;
    if (is_up ? change.value > upper : change.value < lower)
        declare_empty(domain, (struct cause){.kind = BY_CALLER});
    if (domain->is_empty || !(is_up ? change.value > lower : change.value < upper))
        return !domain->is_empty;
    if (domain->trail_length == INT32_MAX ||
        !RESERVE(domain->trail, domain->trail_capacity, domain->trail_length + 1))
        return domain->failed = true;
    int32_t *latest = &domain->latest[change.column][change.direction];
    change.value += 0.0;
    domain->trail[domain->trail_length] =
        (struct trail_entry){change, move_bound(domain, change, true), cause, *latest};
    *latest = (int32_t)domain->trail_length++;
    return true;
}

bool domain_tighten(struct domain *domain, struct bound_change change)
{
    return tighten_for(domain, change, (struct cause){.kind = BY_CALLER});
}

void domain_undo(struct domain *domain, int64_t length)
{
    while (domain->trail_length > length) {
        struct trail_entry entry = domain->trail[--domain->trail_length];
        entry.change.value = entry.before;
        move_bound(domain, entry.change, false);
        domain->latest[entry.change.column][entry.change.direction] = entry.earlier;
    }
    domain->woken = fewer(domain->woken, length);
    domain->is_empty = false;
    clear_queue(domain);
}

/* `error` is what rounding may have done to the value. */
static void infer_continuous(struct domain *domain, struct bound_change change, struct cause cause,
                             double error)
{
    double lower = domain->lower[change.column], upper = domain->upper[change.column];
    double sign = change.direction == UP ? 1 : -1;
    if (error > ROUNDING * larger(1, fabs(change.value)))
        change.value -= sign * error;
    change.value = clamp(change.value, lower, upper);
    double gain = sign * (change.value - (change.direction == UP ? lower : upper));
    double range = upper - lower < INFINITY ? upper - lower : larger(1, fabs(change.value));
    if (gain > LEAST_GAIN * range && gain > WHOLE_ROW_TOLERANCE * larger(1, fabs(change.value)))
        tighten_for(domain, change, cause);
}

static void look_at_row(struct domain *domain, int32_t i, int end)
{
    const struct sparse *rows = &domain->problem->by_rows;
    double terms = sum_row(domain, i, end), slack = domain->rows[i].slacks[end];
    double slop = domain->slops[i] + ROUNDING * terms;
    int32_t infinite = domain->rows[i].infinite[end];
    struct cause cause = {end == LEAST ? BY_ROW_UPPER : BY_ROW_LOWER, i};
    if (infinite == 0 && slack < -slop)
        declare_empty(domain, cause);
    if (domain->is_empty || infinite > 1)
        return;
    slack = infinite == 0 ? larger(slack, 0) : slack;
    *domain->work += 2 * length_of(rows, i);
    FOR_ENTRIES (rows, i, k) {
        int32_t j = rows->indices[k];
        double size = fabs(rows->values[k]);
        if (size * (domain->upper[j] - domain->lower[j]) <= slack)
            continue;
        double from = extreme(domain, j, rows->values[k], end);
        if (infinite > 0 && isfinite(from))
            continue;
        bool is_up = (rows->values[k] > 0) == (end == MOST);
        double room = (slack + (domain->problem->is_integer[j] ? slop : 0)) / size;
        double value = finite_or_zero(from) + (is_up ? -room : room);
        if (!(fabs(value) < LARGEST_BOUND))
            continue;
        if (domain->problem->is_integer[j])
            tighten_for(domain, branch_from(j, is_up, value), cause);
        else
            infer_continuous(domain, (struct bound_change){j, is_up, value}, cause,
                             4 * DBL_EPSILON * terms / size);
    }
}

static void look_at_nogood(struct domain *domain, int32_t number)
{
    struct nogood *nogood = &domain->nogoods.list[number];
    const struct bound_change *members = members_of(&domain->nogoods, number), *open = NULL;
    for (const struct bound_change *m = members; m < members + nogood->length; m++) {
        *domain->work += 2;
        if (change_holds(*m, domain->lower, domain->upper))
            continue;
        if (open || change_holds(opposite_of(*m), domain->lower, domain->upper))
            return;
        open = m;
    }
    nogood->used_at = domain->nogoods.learnt;
    if (open)
        tighten_for(domain, opposite_of(*open), (struct cause){BY_NOGOOD, number});
    else
        declare_empty(domain, (struct cause){BY_NOGOOD, number});
}

/* A new nogood that empties the domain stays new, since it may close the next node too. */
static void propagate_nogoods(struct domain *domain)
{
    struct nogoods *nogoods = &domain->nogoods;
    while (domain->first_new < nogoods->count && !domain->is_empty) {
        look_at_nogood(domain, domain->first_new);
        domain->first_new += !domain->is_empty;
    }
    while (nogoods->count > 0 && domain->woken < domain->trail_length && !domain->is_empty) {
        *domain->work += nogoods_wake(nogoods, domain->trail[domain->woken++].change, domain->lower,
                                      domain->upper);
        for (int32_t k = 0; k < nogoods->due_count; k++)
            look_at_nogood(domain, nogoods->due[k]);
    }
}

bool domain_propagate(struct domain *domain)
{
    const struct mip *problem = domain->problem;
    int64_t pass = 10 * (entries_of(&problem->by_rows) + problem->rows + problem->columns);
    int64_t most_work = *domain->work + MOST_PASSES * pass;
    propagate_nogoods(domain);
    while (domain->queue_length > 0 && !domain->is_empty && *domain->work < most_work) {
        int32_t i = dequeue(domain);
        for (int end = LEAST; end <= MOST; end++)
            if (is_worth_a_look(domain, i, end))
                look_at_row(domain, i, end);
        propagate_nogoods(domain);
    }
    clear_queue(domain);
    domain->woken = domain->trail_length;
    return !domain->is_empty;
}

bool domain_impose(struct domain *domain, struct bound_change change)
{
    return tighten_for(domain, change, (struct cause){.kind = BY_DECISION}) &&
           domain_propagate(domain);
}

void domain_learn(struct domain *domain, const struct bound_change *members, int32_t length)
{
    if (!nogoods_have_room(&domain->nogoods, length)) {
        nogoods_forget(&domain->nogoods);
        domain->first_new = (int32_t)domain->nogoods.count;
        domain->emptied_by.kind = BY_CALLER;
        for (int64_t k = 0; k < domain->trail_length; k++)
            if (domain->trail[k].cause.kind == BY_NOGOOD)
                domain->trail[k].cause.kind = BY_CALLER;
    }
    domain->failed |= !nogoods_add(&domain->nogoods, members, length);
}
