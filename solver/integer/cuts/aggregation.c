/* Rounds single rows, and short sums of rows that follow a flow or a chain of periods.
 *
 * A continuous column that is far from all its bounds spoils a rounding. So while a sum gives no
 * cut, the farthest is eliminated with another tight row (Marchand and Wolsey, 2001). */
#include "integer/cuts/cover.h"
#include "integer/cuts/mixed_rounding.h"

/* A row is tight, and a column is off its bounds, by this share of its value's size. */
#define TIGHT 1e-7
/* Of a row's weight, beside that of the first. */
#define MOST_WEIGHT 1e4
enum {
    MOST_ROWS = 6
};

struct path {
    int32_t rows[MOST_ROWS];
    int length;
};

static double slack_of(const struct separation *self, int32_t j)
{
    double slack = INFINITY;
    for (enum direction side = DOWN; side <= UP; side++)
        slack = smaller(slack, smaller(distance_to_bound(self, j, side),
                                       distance_to_variable_bound(self, j, side)));
    return slack > TIGHT * (1 + fabs(self->x[j])) ? slack : 0;
}

/* Of the problem's own rows that are tight and not on the path, a short one, by a random choice.
 * Returns the place of its entry in the column, or -1. */
static int64_t entry_to_eliminate(struct separation *self, const struct path *path, int32_t j)
{
    struct search_counts *counts = &self->subproblem->counts;
    int64_t best = -1;
    double least = INFINITY;
    FOR_ENTRIES (&self->columns, j, k) {
        int32_t i = self->columns.indices[k];
        double weight = fabs(sum_at(&self->sum, j) / self->columns.values[k]);
        bool is_usable =
            slack_of(self, self->n + i) == 0 && weight < MOST_WEIGHT && weight > 1 / MOST_WEIGHT;
        for (int step = 0; step < path->length; step++)
            is_usable &= path->rows[step] != i;
        double cost =
            (double)length_of(&self->rows, i) * random_between(&self->subproblem->random, 1, 2);
        if (is_usable && cost < least) {
            best = k;
            least = cost;
        }
    }
    counts->work += 20 * length_of(&self->columns, j);
    return best;
}

static bool extend(struct separation *self, struct path *path)
{
    int64_t best = -1;
    int32_t column = -1;
    double farthest = 0;
    for (int32_t k = 0; k < self->sum.count; k++) {
        int32_t j = self->sum.listed[k];
        if (j >= self->n || self->is_integer[j] || sum_at(&self->sum, j) == 0)
            continue;
        double distance = slack_of(self, j) * fabs(sum_at(&self->sum, j));
        int64_t entry = distance > farthest ? entry_to_eliminate(self, path, j) : -1;
        if (entry >= 0) {
            best = entry;
            column = j;
            farthest = distance;
        }
    }
    self->subproblem->counts.work += 10 * (int64_t)self->sum.count;
    if (best < 0)
        return false;
    path->rows[path->length++] = self->columns.indices[best];
    add_row_to_sum(self, self->columns.indices[best],
                   -sum_at(&self->sum, column) / self->columns.values[best]);
    return true;
}

static bool cut_sum(struct separation *self, double sign)
{
    struct knapsack row;
    if (!knapsack_of_sum(self, sign, &row))
        return false;
    bool has_cut = round_knapsack(self, &row);
    return cover_knapsack(self, &row) || has_cut;
}

static void follow_path(struct separation *self, int32_t first)
{
    struct path path = {{first}, 1};
    /* A slack row can give a cut too, but seldom does so in a sum. */
    int most_rows = slack_of(self, self->n + first) == 0 ? MOST_ROWS : 1;
    add_row_to_sum(self, first, 1);
    for (bool has_cut = false; !has_cut;) {
        has_cut = cut_sum(self, 1);
        has_cut |= cut_sum(self, -1);
        if (!has_cut && (path.length == most_rows || !extend(self, &path)))
            break;
    }
    sum_clear(&self->sum);
}

/* A round that runs out of time leaves other rows to the next. */
static void separate(struct separation *self)
{
    int32_t m = self->subproblem->problem.rows;
    uint64_t first = random_next(&self->subproblem->random) >> 1;
    for (int32_t k = 0; k < m && has_time(self); k++)
        follow_path(self, (int32_t)((first + (uint64_t)k) % (uint64_t)m));
}

const struct separator AGGREGATION_SEPARATOR = {"a rounding cut", separate};
