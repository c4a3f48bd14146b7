#include "problem.h"

#include "support/numeric.h"
#include "support/parallel.h"

#include <omp.h>

/* The rows, or the columns, while they are being laid out. */
struct side {
    int32_t source_count, count;
    const uint8_t *kept;
    struct line_list shared;
    int32_t *lengths, *places; /* by source line */
    int32_t *origins;
    struct sliced *matrix;
    struct border *border;
};

static bool is_kept(const struct side *side, int32_t line)
{
    return !side->kept || side->kept[line];
}

/* The shared lines come first, and fill whole slices. */
static void lay_out(struct side *side, struct pool *pool, bool narrow, int threads)
{
    struct line_list shared = {NEW_ARRAY(pool, int32_t, side->shared.count), 0};
    for (int32_t k = 0; shared.lines && k < side->shared.count; k++)
        if (is_kept(side, side->shared.lines[k]))
            shared.lines[shared.count++] = side->shared.lines[k];
    int32_t first_own = (int32_t)padded(shared.count), own = -shared.count;
    for (int32_t k = 0; k < side->source_count; k++)
        own += is_kept(side, k);
    side->count = first_own + (int32_t)padded(more(own, 1));
    side->origins = NEW_ARRAY(pool, int32_t, side->count);
    if (pool->failed)
        return;
    memset(side->origins, -1, (size_t)side->count * sizeof *side->origins);
    for (int32_t k = 0; k < shared.count; k++)
        side->places[side->origins[k] = shared.lines[k]] = -1;
    for (int32_t k = 0, place = first_own; place < first_own + own; k++) {
        side->origins[place] = k;
        place += is_kept(side, k) & (side->places[k] == 0);
    }
    sliced_sort(side->origins, shared.count, side->lengths, threads);
    sliced_sort(side->origins + first_own, own, side->lengths, threads);
    PARALLEL_FOR(threads, side->count)
    for (int32_t place = 0; place < side->count; place++)
        if (side->origins[place] >= 0)
            side->places[side->origins[place]] = place;
    for (int32_t k = 0; k < shared.count; k++)
        shared.lines[k] = side->places[shared.lines[k]];
    *side->border = border_create(pool, shared);
    *side->matrix = sliced_create(pool, side->count, side->origins, side->lengths, narrow);
}

static void fill_along(const struct sparse *source, const struct side *along,
                       const struct side *across, int threads)
{
    PARALLEL_FOR(threads, sliced_work(along->matrix))
    for (int32_t place = 0; place < along->count; place++) {
        struct sliced_line line = sliced_line(along->matrix, place);
        int64_t from = line.length ? source->starts[along->origins[place]] : 0;
        for (int64_t k = 0; k < line.length; k++)
            sliced_set(along->matrix, line.first + k * line.stride,
                       across->places[source->indices[from + k]], source->values[from + k]);
    }
}

/* Transposes. Each thread reads everything and writes only its own lines, in the same order. */
static void fill_across(const struct sliced *from, struct sliced *to, struct sliced_line *cursors,
                        int threads)
{
#pragma omp parallel num_threads(threads_for(threads, sliced_work(to) / 16))
    {
        struct slices share = sliced_share(to, (struct slices){0, to->slices}, omp_get_thread_num(),
                                           omp_get_num_threads());
        int32_t begin = SLICE * share.first, end = SLICE * share.end;
        for (int32_t place = begin; place < end; place++)
            cursors[place] = sliced_line(to, place);
        for (int32_t place = 0; place < SLICE * from->slices; place++) {
            struct sliced_line line = sliced_line(from, place);
            for (int64_t k = 0, at = line.first; k < line.length; k++, at += line.stride) {
                int32_t target = from->indices[at];
                if (target < begin || target >= end)
                    continue;
                sliced_set(to, cursors[target].first, place, sliced_value(from, at));
                cursors[target].first += cursors[target].stride;
            }
        }
    }
}

/* Fills in the lengths, and says whether every value is exact as a float. */
static bool measure(const struct sparse *matrix, struct side *along, struct side *across)
{
    bool narrow = true;
    for (int32_t line = 0; line < matrix->lines; line++)
        along->lengths[line] = (int32_t)(matrix->starts[line + 1] - matrix->starts[line]);
    for (int64_t k = 0, end = matrix->starts[matrix->lines]; k < end; k++) {
        double magnitude = fabs(matrix->values[k]);
        across->lengths[matrix->indices[k]]++;
        narrow &= (magnitude > 1e-30) & ((float)smaller(magnitude, 1e30) == magnitude);
    }
    return narrow;
}

static int64_t own_work(const struct problem *problem)
{
    enum {
        OVERHEAD = 200
    };
    return sliced_work(&problem->by_rows) + sliced_work(&problem->by_columns) + OVERHEAD;
}

bool problem_create(struct problem *problem, const struct problem_source *source,
                    const struct kernels *kernels, int threads)
{
    *problem = (struct problem){.kernels = kernels};
    const struct lp *lp = source->lp;
    struct pool scratch = {0};
    struct side rows = {lp->rows, .kept = source->kept_rows, .shared = source->shared_rows,
                        .matrix = &problem->by_rows, .border = &problem->row_border};
    struct side columns = {lp->columns, .kept = source->kept_columns,
                           .shared = source->shared_columns, .matrix = &problem->by_columns,
                           .border = &problem->column_border};
    struct side *along = source->matrix_by_rows ? &rows : &columns;
    struct side *across = source->matrix_by_rows ? &columns : &rows;
    rows.lengths = NEW_ARRAY(&scratch, int32_t, lp->rows);
    rows.places = NEW_ARRAY(&scratch, int32_t, lp->rows);
    columns.lengths = NEW_ARRAY(&scratch, int32_t, lp->columns);
    columns.places = NEW_ARRAY(&scratch, int32_t, lp->columns);
    if (!scratch.failed) {
        bool narrow = measure(source->matrix, along, across);
        lay_out(&rows, &problem->pool, narrow, threads);
        lay_out(&columns, &problem->pool, narrow, threads);
    }
    struct sliced_line *cursors = NEW_ARRAY(&scratch, struct sliced_line, across->count);
    struct lp *own = &problem->lp;
    *own = lp_create(&problem->pool, rows.count, columns.count);
    bool ok = !scratch.failed && !problem->pool.failed;
    if (ok) {
        fill_along(source->matrix, along, across, threads);
        fill_across(along->matrix, across->matrix, cursors, threads);
        problem->row_origins = rows.origins;
        problem->column_origins = columns.origins;
        own->offset = lp->offset;
        own->ranks = lp->ranks;
        own->shared_rows = SLICE * problem->row_border.selector.slices;
        own->shared_columns = SLICE * problem->column_border.selector.slices;
        problem->work = (int64_t)ranks_sum(lp->ranks, (double)own_work(problem));
        problem_gather(problem, (struct point){own->cost, NULL}, (struct point){lp->cost, NULL},
                       threads);
        problem_gather(problem, (struct point){own->column_lower, own->row_lower},
                       (struct point){lp->column_lower, lp->row_lower}, threads);
        problem_gather(problem, (struct point){own->column_upper, own->row_upper},
                       (struct point){lp->column_upper, lp->row_upper}, threads);
    }
    pool_free(&scratch);
    return ok;
}

void problem_free(struct problem *problem)
{
    pool_free(&problem->pool);
    *problem = (struct problem){0};
}

static void gather(double *to, const double *source, const int32_t *origins, int32_t count,
                   int threads)
{
    PARALLEL_FOR(threads, count)
    for (int32_t k = 0; k < count; k++)
        to[k] = origins[k] < 0 ? 0 : source[origins[k]];
}

static void scatter(double *source, const double *from, const int32_t *origins, int32_t count,
                    int threads)
{
    PARALLEL_FOR(threads, count)
    for (int32_t k = 0; k < count; k++)
        if (origins[k] >= 0)
            source[origins[k]] = from[k];
}

void problem_gather(const struct problem *problem, struct point to, struct point source,
                    int threads)
{
    if (to.x)
        gather(to.x, source.x, problem->column_origins, problem->lp.columns, threads);
    if (to.y)
        gather(to.y, source.y, problem->row_origins, problem->lp.rows, threads);
}

void problem_scatter(const struct problem *problem, struct point source, struct point from,
                     int threads)
{
    if (source.x)
        scatter(source.x, from.x, problem->column_origins, problem->lp.columns, threads);
    if (source.y)
        scatter(source.y, from.y, problem->row_origins, problem->lp.rows, threads);
}

static void collect(double *source, int32_t source_count, const double *from,
                    const int32_t *origins, struct extent extent)
{
    int64_t first = first_counted(extent);
    parallel_fill(extent.threads, source_count, source, 0);
    scatter(source, from + first, origins + first, (int32_t)(extent.length - first),
            extent.threads);
    ranks_combine(extent.ranks, source, source_count, SADDLE_SUM);
}

void problem_collect(const struct problem *problem, const struct lp *source_lp, struct point source,
                     struct point from, int threads)
{
    if (source.x)
        collect(source.x, source_lp->columns, from.x, problem->column_origins,
                columns_of(&problem->lp, threads));
    if (source.y)
        collect(source.y, source_lp->rows, from.y, problem->row_origins,
                rows_of(&problem->lp, threads));
}

static void run_kernel(const struct problem *problem, const struct sliced *matrix,
                       const struct border *border, kernel *function, const struct pass *pass,
                       int threads)
{
    /* An entry costs about a third of what an element of a vector loop does, and a pass is half
     * the work. */
    threads = threads_for(threads, own_work(problem) / 6);
    kernel_run(function, matrix, (struct slices){border->selector.slices, matrix->slices}, pass,
               threads);
    if (border->shared.count > 0)
        border_run(border, problem->lp.ranks, problem->kernels, function, matrix, pass, threads);
}

void run_by_rows(const struct problem *problem, kernel *function, const struct pass *pass,
                 int threads)
{
    run_kernel(problem, &problem->by_rows, &problem->row_border, function, pass, threads);
}

void run_by_columns(const struct problem *problem, kernel *function, const struct pass *pass,
                    int threads)
{
    run_kernel(problem, &problem->by_columns, &problem->column_border, function, pass, threads);
}

void multiply(const struct problem *problem, const double *x, double *out, int threads)
{
    run_by_rows(problem, problem->kernels->product, &(struct pass){.in = x, .out = out}, threads);
}

void multiply_transposed(const struct problem *problem, const double *y, double *out, int threads)
{
    run_by_columns(problem, problem->kernels->product, &(struct pass){.in = y, .out = out},
                   threads);
}

void problem_products(const struct problem *problem, struct iterate *iterate, int threads)
{
    struct pass pass = {
        .in = iterate->point.y, .cost = problem->lp.cost, .out = iterate->reduced_costs};
    run_by_columns(problem, problem->kernels->product, &pass, threads);
    multiply(problem, iterate->point.x, iterate->activities, threads);
}
