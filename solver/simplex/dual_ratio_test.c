#include "simplex/dual_ratio_test.h"

/* A group is given up for an earlier one if its largest pivot is below this share of that one's. */
#define ACCEPTABLE_SHARE 0.1

/* The breakpoints in [passed, count) are still ahead. */
struct search {
    const struct tableau *tableau;
    struct dual_breakpoint *points;
    int32_t passed, count;
    double tolerance;
};

/* Returns the longest step that leaves every reduced cost within the tolerance. */
static double find_breakpoints(struct search *search, struct dual_move move)
{
    const struct tableau *t = search->tableau;
    const struct sparse_vector row = t->row;
    const uint8_t *states = t->states;
    struct dual_breakpoint *points = search->points;
    int32_t count = 0;
    for (int32_t k = 0; k < row.count; k++) {
        double element = move.sign * row.values[k];
        int blocks =
            (element > move.least_pivot) * CAN_RISE + (element < -move.least_pivot) * CAN_FALL;
        points[count].place = k;
        count += (states[row.indices[k]] & blocks) != 0;
    }
    double reach = INFINITY;
    for (int32_t k = 0; k < count; k++) {
        int32_t place = points[k].place, j = row.indices[place];
        double element = move.sign * row.values[place];
        points[k] =
            (struct dual_breakpoint){j, place, fabs(element), copysign(1, element) * t->d[j]};
        if (points[k].slack + move.tolerance < reach * points[k].slope)
            reach = (points[k].slack + move.tolerance) / points[k].slope;
    }
    search->count = count;
    return larger(reach, 0);
}

/* Passes the breakpoints up to `*reach`, and moves that on to the next group. Returns the
 * infeasibility that flipping them would use up. */
static double pass_breakpoints(struct search *search, double *reach)
{
    const struct tableau *t = search->tableau;
    struct dual_breakpoint *points = search->points;
    double used = 0, limit = *reach, next = INFINITY;
    for (int32_t k = search->passed; k < search->count; k++) {
        struct dual_breakpoint point = points[k];
        /* The margin is for the rounding of `reach`, which must pass its own breakpoint. */
        if (point.slack <= limit * point.slope * (1 + 1e-15)) {
            points[k] = points[search->passed];
            points[search->passed++] = point;
            double range = t->upper[point.variable] - t->lower[point.variable];
            used += range < t->form->far ? point.slope * range : INFINITY;
        } else if (point.slack + search->tolerance < next * point.slope) {
            next = (point.slack + search->tolerance) / point.slope;
        }
    }
    *reach = next;
    return used;
}

/* Drops the breakpoints that are surely out of reach, in steps that grow tenfold. */
static void narrow_search(struct search *search, double reach, double infeasibility)
{
    while (search->passed < search->count && infeasibility >= 0 && reach < INFINITY) {
        reach *= 10;
        infeasibility -= pass_breakpoints(search, &reach);
    }
    search->count = search->passed;
    search->passed = 0;
}

static int32_t steepest(const struct dual_breakpoint *points, int32_t begin, int32_t end)
{
    int32_t best = begin;
    for (int32_t k = begin + 1; k < end; k++)
        best = points[k].slope > points[best].slope ? k : best;
    return best;
}

struct dual_choice dual_ratio_test(struct tableau *t, struct dual_move move,
                                   struct dual_breakpoint *points)
{
    struct search search = {t, points, .tolerance = move.tolerance};
    struct dual_choice choice = {.entering = -1};
    double reach = find_breakpoints(&search, move), left = move.infeasibility, largest = 0;
    count_work(t, 2 * (int64_t)t->row.count + 6 * (int64_t)search.count);
    if (reach >= move.longest)
        return choice;
    if (left > 0)
        narrow_search(&search, reach, left);
    while (search.passed < search.count && left >= 0 && reach < INFINITY) {
        int32_t first = search.passed;
        count_work(t, search.count - first);
        left -= pass_breakpoints(&search, &reach);
        if (search.passed == first)
            break;
        const struct dual_breakpoint *best = &points[steepest(points, first, search.passed)];
        largest = larger(largest, best->slope);
        if (best->slope >= ACCEPTABLE_SHARE * smaller(largest, 1))
            choice = (struct dual_choice){best->variable, t->row.values[best->place], first};
    }
    return left > move.tolerance ? (struct dual_choice){.entering = -1} : choice;
}
