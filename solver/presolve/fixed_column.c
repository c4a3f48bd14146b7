/* A column whose value is known. Record: column, value, cost, and the column's entries. */
#include "presolve/reduction.h"

static void undo(const struct record *record, const struct entry *entries,
                 struct solution *solution)
{
    double reduced_cost = constant(solution, record->cost);
    for (int32_t k = 0; k < record->length; k++)
        reduced_cost -= entries[k].value * solution->y[entries[k].index];
    solution->x[record->column] = constant(solution, record->value);
    solution->reduced_costs[record->column] = reduced_cost;
}

void fix_column(struct presolve *p, int32_t column, double value)
{
    static const struct record_kind kind = {.undo = undo};
    log_with_column(
        p, (struct record){&kind, .column = column, .value = value, .cost = p->lp.cost[column]});
    shift_by_column(p, column, value);
    remove_column(p, column);
}
