/* A column whose value is known.
 * Record: column, value, cost, its bounds as lower and upper, and its entries. */
#include "presolve/reduction.h"

/* Only an empty column is fixed between its bounds, and it can as well be at one. */
static uint8_t status_of(const struct record *record, double *x, double reduced_cost)
{
    if (record->lower == record->upper)
        return status_called_for(reduced_cost);
    return *x == record->upper ? SADDLE_AT_UPPER : rest_at_bound(x, record->lower, record->upper);
}

static void undo(const struct record *record, const struct entry *entries,
                 struct solution *solution)
{
    double reduced_cost = constant(solution, record->cost);
    for (int32_t k = 0; k < record->length; k++)
        reduced_cost -= entries[k].value * solution->y[entries[k].index];
    solution->x[record->column] = constant(solution, record->value);
    solution->reduced_costs[record->column] = reduced_cost;
    if (solution->basis.columns)
        solution->basis.columns[record->column] =
            status_of(record, &solution->x[record->column], reduced_cost);
}

void fix_column(struct presolve *p, int32_t column, double value)
{
    static const struct record_kind kind = {.undo = undo};
    log_with_column(p,
                    (struct record){&kind, .column = column, .value = value,
                                    .cost = p->lp.cost[column], .lower = p->lp.column_lower[column],
                                    .upper = p->lp.column_upper[column]});
    shift_by_column(p, column, value);
    remove_column(p, column);
}
