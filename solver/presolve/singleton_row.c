/* A row with one entry is a pair of bounds on its column.
 * Record: row, column, the entry as factor, and lower and upper as 1 if the row set that bound. */
#include "presolve/reduction.h"

static void undo(const struct record *record, const struct entry *entries,
                 struct solution *solution)
{
    (void)entries;
    double *reduced_cost = &solution->reduced_costs[record->column];
    if (returns_bound(record, *reduced_cost, status_in(solution->basis.columns, record->column),
                      status_in(solution->basis.rows, record->row))) {
        solution->y[record->row] = *reduced_cost / record->factor;
        *reduced_cost = 0;
    }
}

bool reduce_singleton_row(struct presolve *p, int32_t row)
{
    static const struct record_kind kind = {.undo = undo};
    struct entry entry = {0};
    FOR_ROW_ENTRIES (p, row, k)
        entry = entry_at(&p->rows, k);
    int32_t j = entry.index;
    struct interval bounds = divided(p->lp.row_lower[row], p->lp.row_upper[row], entry.value);
    struct record record = {&kind,
                            row,
                            j,
                            .factor = entry.value,
                            .lower = bounds.lower > p->lp.column_lower[j],
                            .upper = bounds.upper < p->lp.column_upper[j]};
    if (!tighten_column(p, j, bounds, row_slop(p, row) / fabs(entry.value)))
        return false;
    log_record(p, record);
    remove_row(p, row);
    if (p->lp.column_lower[j] == p->lp.column_upper[j])
        fix_column(p, j, p->lp.column_lower[j]);
    return true;
}
