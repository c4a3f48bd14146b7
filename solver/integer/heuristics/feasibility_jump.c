#include "integer/heuristics/feasibility_jump.h"

#include <stdlib.h>

/* A row is violated by more than this share of its slop. */
#define SHARE_OF_SLOP 0.01
enum {
    ROWS_PER_STEP = 3,
    COLUMNS_PER_ROW = 12
};

struct move {
    int32_t column;
    double value, gain;
};

static double violation_at(const struct jump *self, int32_t i, double activity)
{
    const struct saddle_model *model = self->domain->problem->model;
    double miss = larger(activity - model->row_upper[i], model->row_lower[i] - activity);
    return miss > SHARE_OF_SLOP * self->domain->slops[i] ? miss : 0;
}

static void set_activity(struct jump *self, int32_t i, double activity)
{
    struct weighted_row *row = &self->rows[i];
    bool is_violated = violation_at(self, i, row->activity = activity) > 0;
    if (is_violated && row->place == 0) {
        self->violated[self->violated_count] = i;
        row->place = ++self->violated_count;
    } else if (!is_violated && row->place > 0) {
        int32_t last = self->violated[--self->violated_count];
        self->violated[row->place - 1] = last;
        self->rows[last].place = row->place;
        row->place = 0;
    }
}

bool jump_create(struct jump *self, const struct domain *domain)
{
    const struct mip *problem = domain->problem;
    const struct sparse *rows = &problem->by_rows;
    *self = (struct jump){domain, .work = 3 * entries_of(rows)};
    self->x = NEW_ARRAY(&self->pool, double, problem->columns);
    self->rows = NEW_ARRAY(&self->pool, struct weighted_row, problem->rows);
    self->violated = NEW_ARRAY(&self->pool, int32_t, problem->rows);
    self->breakpoints = NEW_ARRAY(&self->pool, struct breakpoint, 2 * (int64_t)problem->rows);
    if (self->pool.failed)
        return false;
    for (int32_t j = 0; j < problem->columns; j++)
        self->x[j] = clamp(0, domain->lower[j], domain->upper[j]);
    for (int32_t i = 0; i < problem->rows; i++) {
        double largest = largest_magnitude(rows->values + rows->starts[i], length_of(rows, i));
        self->rows[i].weight = self->rows[i].step = largest > 0 ? 1 / largest : 1;
        set_activity(self, i, line_product(rows, i, self->x));
    }
    return true;
}

void jump_free(struct jump *self)
{
    pool_free(&self->pool);
}

static int by_move(const void *a, const void *b)
{
    const struct breakpoint *one = a, *other = b;
    return one->move != other->move ? (one->move > other->move) - (one->move < other->move)
                                    : (one->slope > other->slope) - (one->slope < other->slope);
}

/* The weighted violation is convex in one column. This is how far it falls in a direction. */
static double length_of_descent(struct jump *self, int32_t j, double sign)
{
    const struct mip *problem = self->domain->problem;
    const struct sparse *columns = &problem->by_columns;
    double slope = 0, length = 0;
    size_t count = 0;
    FOR_ENTRIES (columns, j, k) {
        int32_t i = columns->indices[k];
        double a = sign * columns->values[k], rate = self->rows[i].weight * fabs(a);
        double to_lower = (problem->model->row_lower[i] - self->rows[i].activity) / a;
        double to_upper = (problem->model->row_upper[i] - self->rows[i].activity) / a;
        double enters = smaller(to_lower, to_upper), leaves = larger(to_lower, to_upper);
        slope += enters > 0 ? -rate : leaves <= 0 ? rate : 0;
        if (enters > 0)
            self->breakpoints[count++] = (struct breakpoint){enters, rate};
        if (leaves > 0 && leaves < INFINITY)
            self->breakpoints[count++] = (struct breakpoint){leaves, rate};
    }
    self->work += 10 * length_of(columns, j) + (slope < 0 ? 40 * (int64_t)count : 0);
    if (slope < 0)
        qsort(self->breakpoints, count, sizeof *self->breakpoints, by_move);
    for (size_t k = 0; k < count && slope < 0; slope += self->breakpoints[k++].slope)
        length = self->breakpoints[k].move;
    return length;
}

static struct move best_move(struct jump *self, int32_t j, double sign)
{
    const struct domain *domain = self->domain;
    const struct sparse *columns = &domain->problem->by_columns;
    struct move move = {j, self->x[j], 0};
    if (self->x[j] == (sign > 0 ? domain->upper : domain->lower)[j])
        return move;
    double length = is_binary(domain, j) ? 1 : length_of_descent(self, j, sign);
    length = domain->problem->is_integer[j] ? larger(1, nearest_whole(length)) : length;
    move.value = clamp(self->x[j] + sign * length, domain->lower[j], domain->upper[j]);
    FOR_ENTRIES (columns, j, k) {
        int32_t i = columns->indices[k];
        double before = self->rows[i].activity;
        double after = before + columns->values[k] * (move.value - self->x[j]);
        move.gain +=
            self->rows[i].weight * (violation_at(self, i, before) - violation_at(self, i, after));
    }
    self->work += 8 * length_of(columns, j);
    return move;
}

static void make_move(struct jump *self, struct move move)
{
    const struct sparse *columns = &self->domain->problem->by_columns;
    double step = move.value - self->x[move.column];
    self->x[move.column] = move.value;
    FOR_ENTRIES (columns, move.column, k)
        set_activity(self, columns->indices[k],
                     self->rows[columns->indices[k]].activity + columns->values[k] * step);
    self->work += 8 * length_of(columns, move.column);
}

/* Of two moves that gain the same, the cheaper is better. */
static void try_columns_of(struct jump *self, int32_t i, struct move *best)
{
    const struct mip *problem = self->domain->problem;
    const struct sparse *rows = &problem->by_rows;
    uint64_t length = (uint64_t)length_of(rows, i);
    bool is_low = self->rows[i].activity < problem->model->row_lower[i];
    for (uint64_t k = 0; k < length && k < COLUMNS_PER_ROW; k++) {
        int64_t at = rows->starts[i] +
                     (int64_t)(length > COLUMNS_PER_ROW ? random_next(&self->random) % length : k);
        int32_t j = rows->indices[at];
        struct move move = best_move(self, j, (rows->values[at] > 0) == is_low ? 1 : -1);
        if (move.gain > best->gain ||
            (move.gain == best->gain && move.gain > 0 &&
             problem->cost[j] * (move.value - self->x[j]) <
                 problem->cost[best->column] * (best->value - self->x[best->column])))
            *best = move;
        self->work += 20;
    }
}

static void take_step(struct jump *self)
{
    int32_t rows[ROWS_PER_STEP];
    struct move best = {0};
    for (int k = 0; k < ROWS_PER_STEP; k++) {
        rows[k] = self->violated[random_next(&self->random) % (uint64_t)self->violated_count];
        try_columns_of(self, rows[k], &best);
    }
    self->work += 50;
    if (best.gain > 0)
        make_move(self, best);
    for (int k = 0; k < ROWS_PER_STEP && !(best.gain > 0); k++)
        self->rows[rows[k]].weight += self->rows[rows[k]].step;
}

static void improve_column(struct jump *self, int32_t j)
{
    const struct mip *problem = self->domain->problem;
    const struct sparse *columns = &problem->by_columns;
    double sign = problem->cost[j] > 0 ? -1 : 1;
    double length = fabs((sign > 0 ? self->domain->upper : self->domain->lower)[j] - self->x[j]);
    FOR_ENTRIES (columns, j, k) {
        int32_t i = columns->indices[k];
        double a = sign * columns->values[k];
        double bound = (a > 0 ? problem->model->row_upper : problem->model->row_lower)[i];
        length = smaller(length, (bound - self->rows[i].activity) / a);
    }
    length = problem->is_integer[j] ? floor(length) : length;
    if (length > 0 && length < INFINITY)
        make_move(self, (struct move){j, self->x[j] + sign * length, 0});
}

bool jump_advance(struct jump *self, int64_t until)
{
    const struct mip *problem = self->domain->problem;
    while (self->violated_count > 0 && self->work < until)
        take_step(self);
    if (self->violated_count > 0)
        return false;
    for (int32_t j = 0; j < problem->columns; j++)
        if (problem->cost[j] != 0)
            improve_column(self, j);
    return true;
}
