/* A row that is a multiple of another gives it its bounds.
 * Record: row = factor times other, and which bounds it gave to `other`.
 */
#include "presolve/parallel_lines.h"

static void undo(const struct record *record, const struct entry *entries,
                 struct solution *solution)
{
    (void)entries;
    double *y = &solution->y[record->other];
    if (returns_bound(record, *y, status_in(solution->basis.rows, record->other),
                      status_in(solution->basis.rows, record->row))) {
        solution->y[record->row] = *y / record->factor;
        *y = 0;
    }
}

static void forward(const struct record *record, struct point point)
{
    point.y[record->other] += record->factor * point.y[record->row];
}

static void merge(struct presolve *p, int32_t first, int32_t row, double factor)
{
    static const struct record_kind kind = {undo, forward};
    double *lower = &p->lp.row_lower[first], *upper = &p->lp.row_upper[first];
    struct interval bounds = divided(p->lp.row_lower[row], p->lp.row_upper[row], factor);
    double slop = larger(row_slop(p, first), row_slop(p, row) / fabs(factor));
    if (bounds.lower > *upper + slop || bounds.upper < *lower - slop)
        return;
    log_record(p, (struct record){&kind, row, .other = first, .factor = factor,
                                  .gave_lower = bounds.lower > *lower,
                                  .gave_upper = bounds.upper < *upper});
    *lower = clamp(bounds.lower, *lower, *upper);
    *upper = clamp(bounds.upper, *lower, *upper);
    /* The smaller, or a loose row would pass its coarse rounding on to a tight one. */
    p->row_magnitudes[first] =
        smaller(p->row_magnitudes[first], p->row_magnitudes[row] / fabs(factor));
    p->rows.dirty[first] = true;
    remove_row(p, row);
}

void reduce_parallel_rows(struct presolve *p)
{
    find_parallel_lines(p, &p->rows, &p->columns, merge);
}
