#include "first_order/ray_search.h"

#include <float.h>

/* The norm-wise accuracy, and the strength, from which a direction is worth the full test. */
#define NEARLY 1e-2
#define PROMISING 10
/* The strength that a proof needs. A model with no interior has exact rays that gain nothing, and
 * one of those plus a speck of noise would pass the other tests. */
#define EXCLUDED_REACH 1e4

/* In scaled units: what a direction gains in the objective, its squared length and violation, and
 * the squared size that a feasible x (or y) would have if there were one near the iterate. */
enum {
    GAIN,
    LENGTH,
    VIOLATION,
    REACH
};

static void add_measures(double sums[MAX_SUMS], double gain, double length, double violation,
                         double reach)
{
    sums[GAIN] += gain;
    sums[LENGTH] += length;
    sums[VIOLATION] += violation;
    sums[REACH] += reach;
}

struct subject {
    enum ray_kind kind;
    const struct ray_workspace *space;
};

static void measure_rows(const void *context, int64_t begin, int64_t end,
                         double sums[restrict MAX_SUMS])
{
    const struct subject *subject = context;
    const struct lp *lp = &subject->space->problem->lp;
    const struct iterate *direction = subject->space->direction, *at = subject->space->iterate;
    for (int64_t i = begin; i < end; i++) {
        double lower = lp->row_lower[i], upper = lp->row_upper[i], y = direction->point.y[i];
        double scale = subject->space->scales.y[i], inverse = 1 / scale;
        if (subject->kind == ROW_RAY)
            add_measures(sums, priced(y, lower, upper), square(y) * inverse,
                         square(unpriced(y, lower, upper)) * inverse,
                         square(at->activities[i] - clamp(at->activities[i], lower, upper)) *
                             scale);
        else
            add_measures(sums, 0, 0,
                         square(blocked(direction->activities[i], lower, upper)) * scale,
                         square(at->point.y[i]) * inverse);
    }
}

static void measure_columns(const void *context, int64_t begin, int64_t end,
                            double sums[restrict MAX_SUMS])
{
    const struct subject *subject = context;
    const struct lp *lp = &subject->space->problem->lp;
    const struct iterate *direction = subject->space->direction, *at = subject->space->iterate;
    for (int64_t j = begin; j < end; j++) {
        double lower = lp->column_lower[j], upper = lp->column_upper[j];
        double x = direction->point.x[j], r = direction->reduced_costs[j];
        double scale = subject->space->scales.x[j], inverse = 1 / scale;
        /* Charged at a bound that stands for "no limit", noise would swallow any gain. */
        double bound = bound_called_for(r, lower, upper);
        bool is_priced = fabs(bound) < NO_LIMIT || !is_far(bound, at->point.x[j], 0);
        if (subject->kind == ROW_RAY)
            add_measures(sums, is_priced ? r * bound : 0, 0, is_priced ? 0 : square(r) * scale,
                         square(at->point.x[j]) * inverse);
        else
            add_measures(sums, -lp->cost[j] * x, square(x) * inverse,
                         square(blocked(x, lower, upper)) * inverse,
                         square(unpriced(at->reduced_costs[j], lower, upper)) * scale);
    }
}

/* A direction rules out feasible points up to the size gain / violation. Returns that as a multiple
 * of the iterate's size, or 0 if it is far from a ray. It needs Ax as its activities, and -A'y as
 * its reduced costs. */
static double ray_strength(enum ray_kind kind, const struct ray_workspace *space)
{
    struct subject subject = {kind, space};
    double rows[MAX_SUMS], sums[MAX_SUMS];
    parallel_sums(rows_of(&space->problem->lp, space->threads), measure_rows, &subject, rows);
    parallel_sums(columns_of(&space->problem->lp, space->threads), measure_columns, &subject, sums);
    add_measures(sums, rows[GAIN], rows[LENGTH], rows[VIOLATION], rows[REACH]);
    double length = sqrt(sums[LENGTH]), violation = sqrt(sums[VIOLATION]);
    if (!(sums[GAIN] > 0 && violation <= NEARLY * length))
        return 0;
    return sums[GAIN] / (violation + DBL_EPSILON * length) / sqrt(sums[REACH]);
}

/* Zeroes the elements below `share` of the largest, both in scaled units. */
static void drop_noise(double *values, const double *scales, struct extent extent, double share)
{
    double largest = 0;
    for (int64_t k = 0; k < extent.length; k++)
        largest = larger(square(values[k]) / scales[k], largest);
    largest = extent_max(extent, largest);
    for (int64_t k = 0; k < extent.length; k++)
        values[k] = square(values[k]) < square(share) * largest * scales[k] ? 0 : values[k];
}

/* Removes the noise from the direction, more of it at each try, and tests it on the user's model.
 */
static bool prove_ray(enum ray_kind kind, const struct ray_workspace *space)
{
    static const double noise_levels[] = {1e-13, 1e-10, 1e-7, 1e-4};
    const struct lp *lp = &space->problem->lp;
    struct iterate *direction = space->direction;
    bool rows = kind == ROW_RAY;
    for (int32_t j = 0; j < lp->columns; j++) {
        double x = direction->point.x[j];
        direction->point.x[j] = rows ? 0 : x - blocked(x, lp->column_lower[j], lp->column_upper[j]);
    }
    for (int32_t i = 0; i < lp->rows; i++) {
        double y = direction->point.y[i];
        direction->point.y[i] = rows ? y - unpriced(y, lp->row_lower[i], lp->row_upper[i]) : 0;
    }
    for (int level = 0; level < COUNT_OF(noise_levels); level++) {
        drop_noise(direction->point.x, space->scales.x, columns_of(lp, 1), noise_levels[level]);
        drop_noise(direction->point.y, space->scales.y, rows_of(lp, 1), noise_levels[level]);
        multiply_transposed(space->problem, direction->point.y, direction->reduced_costs,
                            space->threads);
        for (int32_t j = 0; j < lp->columns; j++)
            direction->reduced_costs[j] *= -1;
        multiply(space->problem, direction->point.x, direction->activities, space->threads);
        struct reduced_point candidate = {problem_embedding(space->problem), .iterate = direction};
        if (ray_strength(kind, space) > EXCLUDED_REACH &&
            answer_accepts_ray(space->answer, kind, candidate, space->threads))
            return true;
    }
    return false;
}

bool ray_search_tries_suspect(enum ray_kind kind, struct suspect suspect,
                              const struct ray_workspace *space)
{
    if (suspect.sign == 0)
        return false;
    const struct problem *problem = space->problem;
    bool rows = kind == ROW_RAY;
    const int32_t *origins = rows ? problem->row_origins : problem->column_origins;
    double *direction = rows ? space->direction->point.y : space->direction->point.x;
    for (int32_t k = 0; k < (rows ? problem->lp.rows : problem->lp.columns); k++)
        direction[k] = origins[k] == suspect.index ? suspect.sign : 0;
    return prove_ray(kind, space);
}

static void subtract(double *out, const double *a, const double *b, int32_t count, int threads)
{
    PARALLEL_FOR(threads, count)
    for (int32_t k = 0; k < count; k++)
        out[k] = a[k] - b[k];
}

/* Whether the move from the origin is a ray, for the second time running. An error that has halved
 * since the restart shows that it is not. */
static bool finds_ray(struct ray_search *search, enum ray_kind kind, double error,
                      const struct ray_workspace *space)
{
    const struct lp *lp = &space->problem->lp;
    const struct iterate *from = &search->origin, *to = space->iterate;
    struct iterate *move = space->direction;
    struct ray_history *history = &search->history;
    bool before = history->proved_last_time[kind];
    if (!before && !search->owns_origin && error <= history->errors_at_restart[kind] / 2)
        return false;
    subtract(move->point.x, to->point.x, from->point.x, lp->columns, space->threads);
    subtract(move->point.y, to->point.y, from->point.y, lp->rows, space->threads);
    subtract(move->activities, to->activities, from->activities, lp->rows, space->threads);
    subtract(move->reduced_costs, to->reduced_costs, from->reduced_costs, lp->columns,
             space->threads);
    bool promising = ray_strength(kind, space) > PROMISING;
    history->diverging |= promising;
    history->proved_last_time[kind] = promising && prove_ray(kind, space);
    return before && history->proved_last_time[kind];
}

enum saddle_status ray_search_look(struct ray_search *search, const struct errors *errors,
                                   bool has_costs, const struct ray_workspace *space)
{
    search->history.diverging = false;
    if (finds_ray(search, ROW_RAY, errors->primal, space))
        return SADDLE_PRIMAL_INFEASIBLE;
    if (has_costs && finds_ray(search, COLUMN_RAY, errors->dual, space))
        return SADDLE_DUAL_INFEASIBLE;
    if (search->owns_origin)
        iterate_copy(&space->problem->lp, &search->origin, space->iterate, space->threads);
    return SADDLE_IN_PROGRESS;
}

void ray_search_create(struct ray_search *search, struct pool *pool, const struct lp *lp,
                       const struct iterate *anchor)
{
    *search =
        (struct ray_search){anchor ? *anchor : iterate_create(pool, lp), .owns_origin = !anchor};
}

void ray_search_restart(struct ray_search *search, const struct lp *lp, const struct iterate *at,
                        const struct errors *errors, int threads)
{
    if (search->owns_origin)
        iterate_copy(lp, &search->origin, at, threads);
    search->history.errors_at_restart[ROW_RAY] = errors->primal;
    search->history.errors_at_restart[COLUMN_RAY] = errors->dual;
}

void ray_search_archive(struct ray_search *search, struct vector_archive *vectors)
{
    ARCHIVE_VALUE(vectors->archive, search->history);
    if (search->owns_origin)
        archive_iterate(vectors, &search->origin);
}
