/* A column whose bounds are implied by an equality that it is in can be expressed by that row's
 * other columns. The row and the column both go, and a multiple of the row is subtracted from each
 * other row of the column. That is done only where it adds hardly any entries, and the pivot is
 * large.
 *
 * Record: row, column, the pivot as factor, the row's bound as value, cost, and the column's other
 * entries, of which there are `other`, followed by the row's. */
#include "presolve/reduction.h"

/* The pivot is at least this share of the largest entry in its row. */
#define LEAST_PIVOT 0.01
#define MOST_FILL 1 /* more entries than before */
enum {
    LONGEST_ROW = 40
};

static void undo(const struct record *record, const struct entry *entries,
                 struct solution *solution)
{
    double reduced_cost = constant(solution, record->cost),
           rest = constant(solution, record->value);
    for (int32_t k = 0; k < record->other; k++)
        reduced_cost -= entries[k].value * solution->y[entries[k].index];
    for (int32_t k = record->other; k < record->length; k++)
        rest -= entries[k].value * solution->x[entries[k].index];
    solution->x[record->column] = rest / record->factor;
    solution->y[record->row] = reduced_cost / record->factor;
    solution->reduced_costs[record->column] = 0;
    if (solution->basis.rows) {
        solution->basis.columns[record->column] = SADDLE_BASIC;
        solution->basis.rows[record->row] = status_called_for(solution->y[record->row]);
    }
}

/* Whether the row keeps the column within its bounds, whatever values the others take in theirs. */
static bool implies_bounds(const struct presolve *p, int32_t row, struct entry pivot)
{
    const struct lp *lp = &p->lp;
    double least = 0, most = 0;
    FOR_ROW_ENTRIES (p, row, k) {
        struct entry entry = entry_at(&p->rows, k);
        double a = entry.value * lp->column_lower[entry.index],
               b = entry.value * lp->column_upper[entry.index];
        least += entry.index == pivot.index ? 0 : smaller(a, b);
        most += entry.index == pivot.index ? 0 : larger(a, b);
    }
    struct interval implied =
        divided(lp->row_lower[row] - most, lp->row_upper[row] - least, pivot.value);
    return implied.lower >= lp->column_lower[pivot.index] &&
           implied.upper <= lp->column_upper[pivot.index];
}

static int64_t fill_of(const struct presolve *p, int32_t row, int32_t column)
{
    int64_t across = p->rows.lengths[row] - 1, down = p->columns.lengths[column] - 1;
    return across * down - (across + down + 1);
}

/* The entry with the least fill, or one with a negative index. */
static struct entry choose_pivot(const struct presolve *p, int32_t row)
{
    struct entry best = {-1, 0};
    double largest = 0;
    int64_t least_fill = MOST_FILL + 1;
    FOR_ROW_ENTRIES (p, row, k)
        largest = larger(largest, entry_size(p, entry_at(&p->rows, k)));
    FOR_ROW_ENTRIES (p, row, k) {
        struct entry entry = entry_at(&p->rows, k);
        if (fill_of(p, row, entry.index) < least_fill && p->replacements[entry.index] != GROWS &&
            entry_size(p, entry) >= LEAST_PIVOT * largest && !is_penalty(p, entry.index) &&
            can_be_expressed(p, row, entry) && implies_bounds(p, row, entry)) {
            best = entry;
            least_fill = fill_of(p, row, entry.index);
        }
    }
    return best;
}

/* The other rows are rewritten at the end of the round. Until then they may be no pivot row, and
 * the pivot row's columns no pivot column. */
static void substitute(struct presolve *p, int32_t row, struct entry pivot)
{
    static const struct record_kind kind = {.undo = undo};
    struct lp *lp = &p->lp;
    int32_t column = pivot.index;
    double price = lp->cost[column] / pivot.value;
    remove_row(p, row);
    remove_column(p, column);
    p->rows.lengths[row]--;
    log_with_both(p, (struct record){&kind, row, column, .value = lp->row_lower[row],
                                     .factor = pivot.value, .cost = lp->cost[column]});
    shift_by_column(p, column, lp->row_lower[row] / pivot.value);
    FOR_COLUMN_ENTRIES (p, column, k)
        p->visited_rows[p->columns.matrix.indices[k]] = true;
    FOR_ROW_ENTRIES (p, row, k) {
        struct entry entry = entry_at(&p->rows, k);
        lp->cost[entry.index] = difference(lp->cost[entry.index], price * entry.value);
        p->replacements[entry.index] = GROWS;
    }
    p->replacements[column] = row + 1;
    p->replacement_factors[column] = -1 / pivot.value;
    p->fill += (int64_t)p->rows.lengths[row] * p->columns.lengths[column];
}

void reduce_implied_free_columns(struct presolve *p)
{
    memset(p->visited_rows, 0, (size_t)p->lp.rows);
    p->fill = 0;
    for (int32_t i = 0; i < p->lp.rows; i++) {
        if (!p->rows.kept[i] || p->visited_rows[i] || p->lp.row_lower[i] != p->lp.row_upper[i] ||
            p->rows.lengths[i] < 3 || p->rows.lengths[i] > LONGEST_ROW)
            continue;
        struct entry pivot = choose_pivot(p, i);
        if (pivot.index >= 0)
            substitute(p, i, pivot);
    }
}
