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
    domain->is_queued = NEW_ARRAY(pool, bool, problem->rows);
    if (pool->failed)
        return false;
    copy_vector(domain->global_lower, problem->model->column_lower, n);
    copy_vector(domain->global_upper, problem->model->column_upper, n);
    domain_reset(domain);
    return true;
}

void domain_free(struct domain *domain)
{
    free(domain->trail);
    pool_free(&domain->pool);
}

static void enqueue(struct domain *domain, int32_t i)
{
    int32_t place = domain->queue_head + domain->queue_length++, rows = domain->problem->rows;
    domain->queue[place < rows ? place : place - rows] = i;
    domain->is_queued[i] = true;
}

static int32_t dequeue(struct domain *domain)
{
    int32_t i = domain->queue[domain->queue_head++];
    domain->queue_head = domain->queue_head < domain->problem->rows ? domain->queue_head : 0;
    domain->queue_length--;
    domain->is_queued[i] = false;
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
    domain->rows[i].sums[end] = sum;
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
    domain->trail_length = 0;
    domain->is_empty = false;
    clear_queue(domain);
    for (int32_t j = 0; j < problem->columns; j++)
        domain->is_empty |= domain->lower[j] > domain->upper[j];
    for (int32_t i = 0; i < problem->rows; i++) {
        struct row_state *row = &domain->rows[i];
        double largest = 0;
        row->reach = 0;
        FOR_ENTRIES (rows, i, k) {
            int32_t j = rows->indices[k];
            double span = fabs(rows->values[k]) * (domain->upper[j] - domain->lower[j]);
            row->reach =
                larger(row->reach, problem->is_integer[j] ? span : (1 - LEAST_GAIN) * span);
            largest = larger(largest, fabs(rows->values[k]));
        }
        row->slop = row_slop_for(WHOLE_ROW_TOLERANCE, largest);
        sum_row(domain, i, LEAST);
        sum_row(domain, i, MOST);
        enqueue(domain, i);
    }
}

void domain_commit(struct domain *domain)
{
    for (int64_t k = 0; k < domain->trail_length; k++) {
        int32_t j = domain->trail[k].column;
        domain->global_lower[j] = domain->lower[j];
        domain->global_upper[j] = domain->upper[j];
    }
    domain->trail_length = 0;
}

/* How far the row's least activity is below its upper bound, or its most above its lower. */
static inline double slack_of(const struct domain *domain, int32_t i, int end)
{
    const struct saddle_model *model = domain->problem->model;
    return end == LEAST ? model->row_upper[i] - domain->rows[i].sums[LEAST]
                        : domain->rows[i].sums[MOST] - model->row_lower[i];
}

static inline bool is_worth_a_look(const struct domain *domain, int32_t i, int end)
{
    const struct row_state *row = &domain->rows[i];
    return row->infinite[end] <= 1 && slack_of(domain, i, end) < row->reach;
}

/* Returns the change that would undo it. */
static inline struct bound_change move_bound(struct domain *domain, struct bound_change change,
                                             bool wakes_rows)
{
    const struct sparse *columns = &domain->problem->by_columns;
    double *bound = &(change.direction == UP ? domain->lower : domain->upper)[change.column];
    double before = *bound, move = finite_or_zero(change.value) - finite_or_zero(before);
    int32_t infinite = (fabs(change.value) == INFINITY) - (fabs(before) == INFINITY);
    *bound = change.value;
    FOR_ENTRIES (columns, change.column, k) {
        int32_t i = columns->indices[k];
        int end = (columns->values[k] > 0) != (change.direction == UP);
        domain->rows[i].sums[end] += columns->values[k] * move;
        domain->rows[i].infinite[end] += infinite;
        if (wakes_rows && !domain->is_queued[i] && is_worth_a_look(domain, i, end))
            enqueue(domain, i);
    }
    *domain->work += 3 * length_of(columns, change.column) + 10;
    return (struct bound_change){change.column, change.direction, before};
}

bool domain_tighten(struct domain *domain, struct bound_change change)
{
    double lower = domain->lower[change.column], upper = domain->upper[change.column];
    bool is_up = change.direction == UP;
    domain->is_empty |= is_up ? change.value > upper : change.value < lower;
    if (domain->is_empty || !(is_up ? change.value > lower : change.value < upper))
        return !domain->is_empty;
    change.value += 0.0;
    if (RESERVE(domain->trail, domain->trail_capacity, domain->trail_length + 1))
        domain->trail[domain->trail_length++] = move_bound(domain, change, true);
    else
        domain->failed = true;
    return true;
}

void domain_undo(struct domain *domain, int64_t length)
{
    while (domain->trail_length > length)
        move_bound(domain, domain->trail[--domain->trail_length], false);
    domain->is_empty = false;
    clear_queue(domain);
}

/* `error` is what rounding may have done to the value. */
static void infer_continuous(struct domain *domain, struct bound_change change, double error)
{
    double lower = domain->lower[change.column], upper = domain->upper[change.column];
    double sign = change.direction == UP ? 1 : -1;
    if (error > ROUNDING * larger(1, fabs(change.value)))
        change.value -= sign * error;
    change.value = clamp(change.value, lower, upper);
    double gain = sign * (change.value - (change.direction == UP ? lower : upper));
    double range = upper - lower < INFINITY ? upper - lower : larger(1, fabs(change.value));
    if (gain > LEAST_GAIN * range && gain > WHOLE_ROW_TOLERANCE * larger(1, fabs(change.value)))
        domain_tighten(domain, change);
}

static void look_at_row(struct domain *domain, int32_t i, int end)
{
    const struct sparse *rows = &domain->problem->by_rows;
    double terms = sum_row(domain, i, end), slack = slack_of(domain, i, end);
    double slop = domain->rows[i].slop + ROUNDING * terms;
    int32_t infinite = domain->rows[i].infinite[end];
    domain->is_empty |= infinite == 0 && slack < -slop;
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
            domain_tighten(domain,
                           (struct bound_change){j, is_up, is_up ? ceil(value) : floor(value)});
        else
            infer_continuous(domain, (struct bound_change){j, is_up, value},
                             4 * DBL_EPSILON * terms / size);
    }
}

bool domain_propagate(struct domain *domain)
{
    const struct mip *problem = domain->problem;
    int64_t pass = 10 * (entries_of(&problem->by_rows) + problem->rows + problem->columns);
    int64_t most_work = *domain->work + MOST_PASSES * pass;
    while (domain->queue_length > 0 && !domain->is_empty && *domain->work < most_work) {
        int32_t i = dequeue(domain);
        for (int end = LEAST; end <= MOST; end++)
            if (is_worth_a_look(domain, i, end))
                look_at_row(domain, i, end);
    }
    clear_queue(domain);
    return !domain->is_empty;
}
