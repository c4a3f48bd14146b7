/* Compares a row's bounds with the activities that its columns' bounds allow. The row may be
 * redundant (an empty one is), impossible, or forcing: met only with every column at a bound.
 * Record of a forcing row: row, the sign of its y as factor, and the row's entries. */
#include "presolve/reduction.h"

/* The column whose reduced cost y has made 0, if any, is basic in the row's place. */
static void restore_statuses(const struct record *record, const struct entry *entries,
                             struct basis basis, int32_t deciding)
{
    uint8_t side = status_called_for(record->factor);
    for (int32_t k = 0; k < record->length; k++)
        basis.columns[entries[k].index] =
            k == deciding ? SADDLE_BASIC : status_of_multiple(side, -entries[k].value);
    basis.rows[record->row] = deciding < 0 ? SADDLE_BASIC : side;
}

/* The least |y| that gives every column's reduced cost the sign of the bound that it is at. */
static void undo(const struct record *record, const struct entry *entries,
                 struct solution *solution)
{
    double sign = record->factor, size = 0;
    int32_t deciding = -1;
    for (int32_t k = 0; k < record->length; k++) {
        double needed = sign * solution->reduced_costs[entries[k].index] / entries[k].value;
        deciding = needed > size ? k : deciding;
        size = larger(size, needed);
    }
    if (solution->basis.rows)
        restore_statuses(record, entries, solution->basis, deciding);
    size = with_margin(size);
    solution->y[record->row] = sign * size;
    for (int32_t k = 0; k < record->length; k++)
        solution->reduced_costs[entries[k].index] -= entries[k].value * sign * size;
}

/* `sign` is 1 if the row needs its greatest activity, and -1 if its least. */
static void force(struct presolve *p, int32_t row, double sign)
{
    static const struct record_kind kind = {.undo = undo};
    log_with_row(p, (struct record){&kind, row, .factor = sign});
    remove_row(p, row);
    FOR_ROW_ENTRIES (p, row, k) {
        struct entry entry = entry_at(&p->rows, k);
        fix_column(p, entry.index,
                   (sign * entry.value > 0 ? p->lp.column_upper : p->lp.column_lower)[entry.index]);
    }
}

bool reduce_by_activity(struct presolve *p, int32_t row)
{
    double least = 0, most = 0, least_size = p->row_magnitudes[row], most_size = least_size;
    double narrowest = INFINITY;
    FOR_ROW_ENTRIES (p, row, k) {
        struct entry entry = entry_at(&p->rows, k);
        double a = entry.value * p->lp.column_lower[entry.index];
        double b = entry.value * p->lp.column_upper[entry.index];
        least += smaller(a, b);
        most += larger(a, b);
        least_size += fabs(smaller(a, b));
        most_size += fabs(larger(a, b));
        narrowest = a == b ? narrowest : smaller(narrowest, fabs(a - b));
        if (least == -INFINITY && most == INFINITY)
            break;
    }
    double lower = p->lp.row_lower[row], upper = p->lp.row_upper[row];
    double least_slop = ROUNDING * finite_or_zero(least_size),
           most_slop = ROUNDING * finite_or_zero(most_size);
    if (least >= lower - least_slop && most <= upper + most_slop) {
        remove_row(p, row);
        return true;
    }
    if (least < upper - least_slop && most > lower + most_slop)
        return false;
    double sign = most <= lower + most_slop ? 1 : -1;
    if (least > upper + larger(least_slop, p->row_allowances[row]) ||
        most < lower - larger(most_slop, p->row_allowances[row])) {
        p->suspect_row = (struct suspect){row, sign};
        return false;
    }
    /* A column whose whole range hides in the rounding is not forced. */
    if (narrowest < 1e6 * (sign > 0 ? most_slop : least_slop))
        return false;
    force(p, row, sign);
    return true;
}
