/* Neighbourhoods that follow the matrix. The incumbent is kept, except near a column on which it
 * differs from the relaxation. Two columns are near if a short path of rows joins them.
 *
 * In a planning model, the long rows balance all the units in one hour, and the short ones tie a
 * unit to its own next hour. So if a long row counts as a short step, what is near is a window of
 * hours. If it counts as a long one, it is a strand: one unit in all its hours. Several of those
 * are freed together, so that they can trade places. */
#include "integer/heuristics/neighbourhood.h"

#define BREADTH_OF_INTEGER 0.05
/* Around a window, the continuous columns are free this much farther than the integers. */
#define MARGIN 1.3
enum {
    STRANDS_AT_ONCE = 8
};

/* Dijkstra's method over the rows. A column is as far as the nearest of its rows. */
struct paths {
    const struct mip *problem;
    double power;        /* a row's step is its length to this power */
    double *distances;   /* by column; negative until it is reached */
    bool *is_reached;    /* by row */
    struct waiting_row { /* a heap */
        double distance;
        int32_t row;
    } *waiting;
    int32_t count;
    uint64_t *random;
};

static void push(struct paths *self, struct waiting_row row)
{
    int32_t place = self->count++;
    for (; place > 0 && row.distance < self->waiting[(place - 1) / 2].distance;
         place = (place - 1) / 2)
        self->waiting[place] = self->waiting[(place - 1) / 2];
    self->waiting[place] = row;
}

static struct waiting_row pop(struct paths *self)
{
    struct waiting_row *heap = self->waiting, nearest = heap[0], last = heap[--self->count];
    int32_t place = 0;
    for (int32_t child; (child = 2 * place + 1) < self->count; place = child) {
        child += child + 1 < self->count && heap[child + 1].distance < heap[child].distance;
        if (last.distance <= heap[child].distance)
            break;
        heap[place] = heap[child];
    }
    heap[place] = last;
    return nearest;
}

/* Rows of integers often span many hours, as minimum up times do, so those count for little. */
static double breadth_of(const struct mip *problem, int32_t i)
{
    double breadth = 0;
    FOR_ENTRIES (&problem->by_rows, i, k)
        breadth += problem->is_integer[problem->by_rows.indices[k]] ? BREADTH_OF_INTEGER : 1;
    return breadth;
}

static void reach(struct paths *self, int32_t j, double distance)
{
    const struct sparse *columns = &self->problem->by_columns;
    if (self->distances[j] >= 0)
        return;
    self->distances[j] = distance;
    FOR_ENTRIES (columns, j, k) {
        int32_t i = columns->indices[k];
        if (self->is_reached[i])
            continue;
        double step = pow(breadth_of(self->problem, i), self->power);
        self->is_reached[i] = true;
        push(self, (struct waiting_row){distance + step * random_between(self->random, 1, 1.2), i});
    }
}

/* By a random choice, in proportion to the difference. */
static int32_t column_that_differs(const struct subproblem *subproblem, uint64_t *random)
{
    int32_t chosen = -1;
    double total = 0;
    for (int32_t k = 0; k < subproblem->problem.integer_count; k++) {
        int32_t j = subproblem->problem.integers[k];
        double weight = INTEGRALITY_TOLERANCE +
                        smaller(1, fabs(subproblem->incumbent.guide[j] - subproblem->point.x[j]));
        total += weight;
        chosen = chosen < 0 || random_between(random, 0, total) < weight ? j : chosen;
    }
    return chosen;
}

static bool propose_by_distance(const struct subproblem *subproblem, uint64_t *random,
                                struct fixing *fixings, double power, int seeds)
{
    const struct mip *problem = &subproblem->problem;
    struct pool pool = {0};
    struct paths paths = {problem, power, NEW_ARRAY(&pool, double, problem->columns),
                          .random = random};
    paths.is_reached = NEW_ARRAY(&pool, bool, problem->rows);
    paths.waiting = NEW_ARRAY(&pool, struct waiting_row, problem->rows);
    bool ok = !pool.failed;
    if (ok)
        fill_vector(paths.distances, -1, problem->columns);
    for (int k = 0; ok && k < seeds; k++)
        reach(&paths, column_that_differs(subproblem, random), 0);
    while (paths.count > 0) {
        struct waiting_row row = pop(&paths);
        FOR_ENTRIES (&problem->by_rows, row.row, k)
            reach(&paths, problem->by_rows.indices[k], row.distance);
    }
    for (int32_t j = 0; ok && j < problem->columns; j++) {
        double distance = paths.distances[j] < 0 ? INFINITY : paths.distances[j],
               value = subproblem->incumbent.guide[j];
        fixings[j].value = problem->is_integer[j] ? nearest_whole(value) : value;
        fixings[j].doubt = problem->is_integer[j] ? -distance
                           : power < 0            ? -distance / MARGIN
                                                  : INFINITY;
    }
    pool_free(&pool);
    return ok;
}

static bool propose_window(const struct subproblem *subproblem, uint64_t *random,
                           struct fixing *fixings)
{
    return propose_by_distance(subproblem, random, fixings, -1, 1);
}

static bool propose_strands(const struct subproblem *subproblem, uint64_t *random,
                            struct fixing *fixings)
{
    return propose_by_distance(subproblem, random, fixings, 1, STRANDS_AT_ONCE);
}

const struct neighbourhood WINDOW = {propose_window, .needs_incumbent = true};
const struct neighbourhood STRANDS = {propose_strands, .needs_incumbent = true};
