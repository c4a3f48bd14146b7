/* Of two parallel columns, one is dominated if the other does the same for less and without limit.
 * If they cost the same, they merge into x_other + factor x.
 *
 * Record of a merge: column = factor times other, the column's bounds as lower and upper, and the
 * other's as other_lower and other_upper. */
#include "presolve/parallel_lines.h"

/* Chooses the column's value so that one of the two is at a bound. The other has the status that
 * the merged column had. */
static double split_at_vertex(const struct record *record, struct interval allowed,
                              uint8_t *statuses)
{
    uint8_t *own = &statuses[record->column], *other = &statuses[record->other];
    if (is_at_bound(*other)) {
        *own = status_of_multiple(*other, record->factor);
        return *own == SADDLE_AT_LOWER ? record->lower : record->upper;
    }
    double resting;
    *own = rest_at_bound(&resting, record->lower, record->upper);
    double x = clamp(clamp(resting, allowed.lower, allowed.upper), record->lower, record->upper);
    if (x != resting) {
        *own = *other;
        *other =
            status_of_multiple(x > resting ? SADDLE_AT_UPPER : SADDLE_AT_LOWER, record->factor);
    }
    return x;
}

static void undo(const struct record *record, const struct entry *entries,
                 struct solution *solution)
{
    (void)entries;
    double total = solution->x[record->other];
    struct interval allowed =
        divided(total - constant(solution, record->other_upper),
                total - constant(solution, record->other_lower), record->factor);
    double x = solution->basis.columns
                   ? split_at_vertex(record, allowed, solution->basis.columns)
                   : clamp(clamp(0, allowed.lower, allowed.upper),
                           constant(solution, record->lower), constant(solution, record->upper));
    solution->x[record->column] = x;
    solution->x[record->other] = total - record->factor * x;
    solution->reduced_costs[record->column] =
        record->factor * solution->reduced_costs[record->other];
}

static void forward(const struct record *record, struct point point)
{
    point.x[record->other] += record->factor * point.x[record->column];
}

static void merge(struct presolve *p, int32_t first, int32_t column, double factor)
{
    static const struct record_kind kind = {undo, forward};
    struct lp *lp = &p->lp;
    log_record(p,
               (struct record){&kind, .column = column, .other = first, .factor = factor,
                               .lower = lp->column_lower[column], .upper = lp->column_upper[column],
                               .other_lower = lp->column_lower[first],
                               .other_upper = lp->column_upper[first]});
    double a = factor * lp->column_lower[column], b = factor * lp->column_upper[column];
    lp->column_lower[first] += smaller(a, b);
    lp->column_upper[first] += larger(a, b);
    p->columns.dirty[first] = true;
    remove_column(p, column);
}

static void compare(struct presolve *p, int32_t first, int32_t column, double factor)
{
    const struct lp *lp = &p->lp;
    /* A whole step of either must be one that the other can make up for. */
    if (must_be_whole(p, first) != must_be_whole(p, column) ||
        (must_be_whole(p, first) && fabs(factor) != 1))
        return;
    double extra_cost = difference(lp->cost[column], factor * lp->cost[first]);
    if (extra_cost == 0) {
        merge(p, first, column, factor);
        return;
    }
    /* Where each column heads when one is traded for the other at a profit. */
    double own_limit = extra_cost > 0 ? lp->column_lower[column] : lp->column_upper[column];
    double first_limit =
        extra_cost * factor > 0 ? lp->column_upper[first] : lp->column_lower[first];
    if (isinf(first_limit) && isfinite(own_limit))
        fix_column(p, column, own_limit);
    else if (isinf(own_limit) && isfinite(first_limit))
        fix_column(p, first, first_limit);
}

void reduce_parallel_columns(struct presolve *p)
{
    find_parallel_lines(p, &p->columns, &p->rows, compare);
}
