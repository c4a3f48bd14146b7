/* A row with one entry is a pair of bounds on its column.
 * Record: row, column, the entry as factor, which bounds the row gave, and as other whether
 * they fixed the column. */
#include "presolve/reduction.h"

static void undo(const struct record *record, const struct entry *entries,
                 struct solution *solution)
{
    (void)entries;
    double *reduced_cost = &solution->reduced_costs[record->column];
    if (returns_bound(record, *reduced_cost, status_in(solution->basis.columns, record->column),
                      status_in(solution->basis.rows, record->row))) {
        double taken = record->other ? with_margin(*reduced_cost) : *reduced_cost;
        solution->y[record->row] = taken / record->factor;
        *reduced_cost -= taken;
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
                            .gave_lower = bounds.lower > p->lp.column_lower[j],
                            .gave_upper = bounds.upper < p->lp.column_upper[j]};
    if (!tighten_column(p, j, bounds, row_slop(p, row) / fabs(entry.value)))
        return false;
    record.other = p->lp.column_lower[j] == p->lp.column_upper[j];
    if (record.gave_lower || record.gave_upper)
        log_record(p, record);
    remove_row(p, row);
    if (record.other)
        fix_column(p, j, p->lp.column_lower[j]);
    return true;
}
