/* Bounds on y give bounds on each reduced cost. Where that cannot be negative, the column is at its
 * lower bound in some optimum, and likewise the other way. Empty columns are the simplest case.
 *
 * y is bounded by its row's infinite sides, and by each singleton column with an infinite bound. A
 * row whose y cannot be 0 holds with equality. */
#include "presolve/reduction.h"

#include <float.h>

static bool bounds_a_multiplier(const struct presolve *p, int32_t j)
{
    return p->columns.lengths[j] == 1 && !must_be_whole(p, j) &&
           (isinf(p->lp.column_lower[j]) || isinf(p->lp.column_upper[j]));
}

static struct interval sign_bounds(const struct lp *lp, int32_t i)
{
    return (struct interval){isinf(lp->row_upper[i]) ? 0 : -INFINITY,
                             isinf(lp->row_lower[i]) ? 0 : INFINITY};
}

static void bound_by_singleton(struct presolve *p, int32_t j, struct entry entry)
{
    struct lp *lp = &p->lp;
    int32_t i = entry.index;
    struct interval bounds =
        divided(isinf(lp->column_lower[j]) ? lp->cost[j] : -INFINITY,
                isinf(lp->column_upper[j]) ? lp->cost[j] : INFINITY, entry.value);
    double lower = larger(p->dual_bounds.x[i], bounds.lower),
           upper = smaller(p->dual_bounds.y[i], bounds.upper);
    if (lower > upper)
        return;
    p->dual_bounds.x[i] = lower;
    p->dual_bounds.y[i] = upper;
    if (lp->row_lower[i] != lp->row_upper[i] && (lower > 0 || upper < 0)) {
        lp->row_lower[i] = lp->row_upper[i] = lower > 0 ? lp->row_lower[i] : lp->row_upper[i];
        p->rows.dirty[i] = true;
    }
    FOR_ROW_ENTRIES (p, i, k) {
        if (!p->columns.dirty[j] || p->visited_rows[i])
            break;
        p->columns.dirty[p->rows.matrix.indices[k]] = true;
    }
    p->visited_rows[i] |= p->columns.dirty[j];
}

/* The range of column j's reduced cost. `size` is the sum of the magnitudes that went into it. */
static struct interval reduced_cost_range(const struct presolve *p, int32_t j, bool signs_only,
                                          double *size)
{
    struct interval range = {p->lp.cost[j], p->lp.cost[j]};
    *size = fabs(p->lp.cost[j]);
    FOR_COLUMN_ENTRIES (p, j, k) {
        struct entry entry = entry_at(&p->columns, k);
        struct interval y = signs_only ? sign_bounds(&p->lp, entry.index)
                                       : (struct interval){p->dual_bounds.x[entry.index],
                                                           p->dual_bounds.y[entry.index]};
        double a = entry.value * y.lower, b = entry.value * y.upper;
        range.lower -= larger(a, b);
        range.upper -= smaller(a, b);
        *size += fabs(finite_or_zero(a)) + fabs(finite_or_zero(b));
        if (isinf(range.lower) && isinf(range.upper))
            break;
    }
    return range;
}

static void reduce_column(struct presolve *p, int32_t j)
{
    double lower = p->lp.column_lower[j], upper = p->lp.column_upper[j], cost = p->lp.cost[j], size;
    if (lower == upper || (p->columns.lengths[j] == 0 && cost == 0)) {
        fix_column(p, j, clamp(0, lower, upper));
        return;
    }
    struct interval range = reduced_cost_range(p, j, false, &size);
    /* A column must not be removed by a bound on y that rests on itself. */
    double margin = bounds_a_multiplier(p, j) ? 1e-9 * size + DBL_MIN : 0;
    if (range.lower >= margin && isfinite(lower)) {
        fix_column(p, j, lower);
    } else if (range.upper <= -margin && isfinite(upper)) {
        fix_column(p, j, upper);
    } else if (range.lower >= 0 || range.upper <= 0) {
        range = reduced_cost_range(p, j, true, &size);
        bool falls = range.lower >= 0, rises = range.upper <= 0;
        if (!falls && !rises)
            return;
        if (isfinite(falls ? lower : upper))
            fix_column(p, j, falls ? lower : upper);
        else if (cost == 0 && !must_be_whole(p, j))
            remove_relaxing_column(p, j);
        else if (cost != 0)
            p->suspect_column = (struct suspect){j, falls ? -1 : 1};
    }
}

void reduce_dominated_columns(struct presolve *p)
{
    for (int32_t i = 0; i < p->lp.rows; i++) {
        if (!p->rows.kept[i])
            continue;
        struct interval y = sign_bounds(&p->lp, i);
        p->dual_bounds.x[i] = y.lower;
        p->dual_bounds.y[i] = y.upper;
        p->visited_rows[i] = false;
    }
    for (int32_t j = 0; j < p->lp.columns; j++) {
        if (!p->columns.kept[j] || !bounds_a_multiplier(p, j))
            continue;
        FOR_COLUMN_ENTRIES (p, j, k)
            bound_by_singleton(p, j, entry_at(&p->columns, k));
    }
    for (int32_t j = 0; j < p->lp.columns; j++) {
        if (p->columns.kept[j] && p->columns.dirty[j]) {
            p->columns.dirty[j] = false;
            reduce_column(p, j);
        }
    }
}
