/* A column that appears in one row is that row's slack: it goes, and the row's bounds widen by its
 * range. If it has a cost, the row must be an equality, through which the cost moves to the others.
 *
 * Record: row, column, the entry as factor, the shift of y as cost, the row's bounds as lower and
 * upper, the column's as other_lower and other_upper, and the row's other entries. */
#include "presolve/reduction.h"

/* If the widened row is at a bound, so are the row and the column. Otherwise the column rests at a
 * bound, unless it has a cost or must move for the row, which it then holds at a bound. */
static void restore_statuses(const struct record *record, struct interval allowed,
                             struct solution *solution)
{
    uint8_t *row = &solution->basis.rows[record->row];
    uint8_t *column = &solution->basis.columns[record->column];
    double *x = &solution->x[record->column], y = solution->y[record->row] + record->cost;
    if (is_at_bound(*row)) {
        *column = status_of_multiple(*row, -record->factor);
    } else {
        if (*column == SADDLE_FREE)
            *column = rest_at_bound(x, record->other_lower, record->other_upper);
        bool rises = *x < smaller(allowed.lower, record->other_upper);
        if (!rises && *x <= larger(allowed.upper, record->other_lower) && record->cost == 0)
            return;
        /* A column that relaxes several rows holds only the last that it moves for. */
        if (*column == SADDLE_BASIC)
            solution->basis.rows[solution->tight_row] = SADDLE_BASIC;
        solution->tight_row = record->row;
        *column = *row;
        *row = status_of_multiple(rises ? SADDLE_AT_LOWER : SADDLE_AT_UPPER, record->factor);
    }
    *row = record->lower == record->upper ? status_called_for(y) : *row;
}

/* Moves the column as little as satisfies the row. */
static void undo(const struct record *record, const struct entry *entries,
                 struct solution *solution)
{
    double rest = 0, *x = &solution->x[record->column];
    for (int32_t k = 0; k < record->length; k++)
        rest += entries[k].value * solution->x[entries[k].index];
    struct interval allowed = divided(constant(solution, record->lower) - rest,
                                      constant(solution, record->upper) - rest, record->factor);
    if (solution->basis.rows)
        restore_statuses(record, allowed, solution);
    *x = clamp(clamp(*x, allowed.lower, allowed.upper), constant(solution, record->other_lower),
               constant(solution, record->other_upper));
    solution->reduced_costs[record->column] = -record->factor * solution->y[record->row];
    solution->y[record->row] += constant(solution, record->cost);
}

static void forward(const struct record *record, struct point point)
{
    point.y[record->row] -= record->cost;
}

/* Requires the column to be removed already. */
static void log_slack(struct presolve *p, int32_t j, struct entry entry)
{
    static const struct record_kind kind = {undo, forward};
    const struct lp *lp = &p->lp;
    log_with_row(
        p, (struct record){&kind, entry.index, j, .factor = entry.value,
                           .cost = lp->cost[j] / entry.value, .lower = lp->row_lower[entry.index],
                           .upper = lp->row_upper[entry.index], .other_lower = lp->column_lower[j],
                           .other_upper = lp->column_upper[j]});
}

void remove_relaxing_column(struct presolve *p, int32_t column)
{
    remove_column(p, column);
    FOR_COLUMN_ENTRIES (p, column, k) {
        log_slack(p, column, entry_at(&p->columns, k));
        remove_row(p, p->columns.matrix.indices[k]);
    }
}

static bool is_safe_pivot(const struct presolve *p, int32_t j, struct entry entry)
{
    double pivot = entry_size(p, (struct entry){j, entry.value});
    FOR_ROW_ENTRIES (p, entry.index, k)
        if (entry_size(p, entry_at(&p->rows, k)) > 1e3 * pivot)
            return false;
    return true;
}

static void absorb(struct presolve *p, int32_t j, struct entry entry)
{
    struct lp *lp = &p->lp;
    int32_t i = entry.index;
    remove_column(p, j);
    log_slack(p, j, entry);
    double shift = lp->cost[j] / entry.value;
    if (shift != 0)
        lp->offset += shift * lp->row_lower[i];
    FOR_ROW_ENTRIES (p, i, k) {
        struct entry other = entry_at(&p->rows, k);
        lp->cost[other.index] = difference(lp->cost[other.index], shift * other.value);
        p->columns.dirty[other.index] = true;
    }
    double a = entry.value * lp->column_lower[j], b = entry.value * lp->column_upper[j];
    lp->row_lower[i] -= larger(a, b);
    lp->row_upper[i] -= smaller(a, b);
    p->row_magnitudes[i] =
        larger(p->row_magnitudes[i], smaller(fabs(finite_or_zero(a)), fabs(finite_or_zero(b))));
}

void reduce_singleton_columns(struct presolve *p)
{
    /* One column per row and call, or a long row would be logged once for each of its columns. */
    memset(p->visited_rows, 0, (size_t)p->lp.rows);
    for (int32_t j = 0; j < p->lp.columns; j++) {
        if (!p->columns.kept[j] || p->columns.lengths[j] != 1)
            continue;
        FOR_COLUMN_ENTRIES (p, j, k) {
            struct entry entry = entry_at(&p->columns, k);
            bool equality = p->lp.row_lower[entry.index] == p->lp.row_upper[entry.index];
            if (p->visited_rows[entry.index] ||
                (p->lp.cost[j] != 0 && (!equality || is_penalty(p, j))) ||
                !can_be_expressed(p, entry.index, (struct entry){j, entry.value}))
                continue;
            p->visited_rows[entry.index] = true;
            if (p->lp.cost[j] == 0 || is_safe_pivot(p, j, entry))
                absorb(p, j, entry);
        }
    }
}
