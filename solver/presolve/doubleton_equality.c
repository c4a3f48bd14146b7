/* An equality in two columns expresses one by the other, x = value + factor x_other, which inherits
 * its bounds, cost and entries.
 *
 * Record: row, column, other, value, factor, cost, the column's entry in the row as other_lower,
 * which bounds the column gave to `other`, and the column's other
 * entries. */
#include "presolve/reduction.h"

/* Larger or smaller factors would spoil the scaling and magnify residuals. */
#define MOST_FACTOR 1e3

static void undo(const struct record *record, const struct entry *entries,
                 struct solution *solution)
{
    double *of_other = &solution->reduced_costs[record->other], own = 0;
    if (returns_bound(record, *of_other, status_in(solution->basis.columns, record->other),
                      status_in(solution->basis.columns, record->column))) {
        own = *of_other / record->factor;
        *of_other = 0;
    }
    double without_row = constant(solution, record->cost);
    for (int32_t k = 0; k < record->length; k++)
        without_row -= entries[k].value * solution->y[entries[k].index];
    solution->y[record->row] = (without_row - own) / record->other_lower;
    if (solution->basis.rows)
        solution->basis.rows[record->row] = status_called_for(solution->y[record->row]);
    solution->reduced_costs[record->column] = own;
    solution->x[record->column] =
        constant(solution, record->value) + record->factor * solution->x[record->other];
}

static void substitute(struct presolve *p, int32_t row, struct entry gone, struct entry stays)
{
    static const struct record_kind kind = {.undo = undo};
    struct lp *lp = &p->lp;
    double value = lp->row_lower[row] / gone.value, factor = -stays.value / gone.value;
    struct interval bounds =
        divided(lp->column_lower[gone.index] - value, lp->column_upper[gone.index] - value, factor);
    struct record record = {&kind,
                            row,
                            gone.index,
                            stays.index,
                            .value = value,
                            .factor = factor,
                            .cost = lp->cost[gone.index],
                            .other_lower = gone.value,
                            .gave_lower = bounds.lower > lp->column_lower[stays.index],
                            .gave_upper = bounds.upper < lp->column_upper[stays.index]};
    if (!tighten_column(p, stays.index, bounds, row_slop(p, row) / fabs(stays.value)))
        return;
    remove_row(p, row);
    log_with_column(p, record);
    shift_by_column(p, gone.index, value);
    remove_column(p, gone.index);
    lp->cost[stays.index] = difference(lp->cost[stays.index], -factor * lp->cost[gone.index]);
    p->replacements[gone.index] = stays.index + 1;
    p->replacement_factors[gone.index] = factor;
    p->replacements[stays.index] = GROWS;
}

void reduce_doubleton_equalities(struct presolve *p)
{
    for (int32_t i = 0; i < p->lp.rows; i++)
        p->visited_rows[i] =
            p->rows.kept[i] && p->rows.lengths[i] == 2 && p->lp.row_lower[i] == p->lp.row_upper[i];
    for (int32_t i = 0; i < p->lp.rows; i++) {
        /* A row that has lost a column since then is waiting for its replacement. */
        if (!p->visited_rows[i] || p->rows.lengths[i] != 2)
            continue;
        struct entry pair[2] = {0};
        int count = 0;
        FOR_ROW_ENTRIES (p, i, k)
            pair[count++] = entry_at(&p->rows, k);
        double ratio = entry_size(p, pair[0]) / entry_size(p, pair[1]);
        int gone = p->columns.lengths[pair[1].index] < p->columns.lengths[pair[0].index];
        gone = p->replacements[pair[gone].index] == GROWS ? !gone : gone;
        gone = can_be_expressed(p, i, pair[gone]) ? gone : !gone;
        if (ratio < MOST_FACTOR && ratio > 1 / MOST_FACTOR && can_be_expressed(p, i, pair[gone]) &&
            p->replacements[pair[gone].index] != GROWS && !is_penalty(p, pair[gone].index))
            substitute(p, i, pair[gone], pair[!gone]);
    }
}
