/* Builds a problem: orders its lines, and fills its two matrices. */
#include "first_order/lagrangian/problem.h"

#include "linear/hints.h"
#include "support/numeric.h"

#include <omp.h>

/* The rows, or the columns, while they are being laid out. */
struct side {
    int32_t source_count, count;
    const uint8_t *kept;
    struct line_list shared;
    int32_t *lengths, *positions; /* by source line */
    int32_t *origins;
    struct sliced *matrix;
    struct border *border;
    const int32_t *order; /* in which to take the source's lines; NULL as they stand */
};

static bool is_kept(const struct side *side, int32_t line)
{
    return !side->kept || side->kept[line];
}

static int32_t line_in_order(const struct side *side, int64_t k)
{
    return side->order ? side->order[k] : (int32_t)k;
}

/* Until the lines are placed, the shared ones are marked by a position of -1. */
static bool is_own(const struct side *side, int32_t line)
{
    return is_kept(side, line) & (side->shared.count == 0 || side->positions[line] == 0);
}

/* Lists the lines that are kept and not shared, in order, after `skipped` free positions. Returns
 * their number. */
static int32_t list_own_lines(struct side *side, struct pool *pool, int32_t skipped, int threads)
{
    int shares = threads_for(threads, side->source_count);
    int32_t starts[shares + 1];
    PARALLEL_FOR(threads, side->source_count)
    for (int s = 0; s < shares; s++) {
        struct range share = nth_share(side->source_count, s, shares);
        int32_t count = 0;
        for (int64_t k = share.begin; k < share.end; k++)
            count += is_own(side, line_in_order(side, k));
        starts[s + 1] = count;
    }
    starts[0] = skipped;
    for (int s = 0; s < shares; s++)
        starts[s + 1] += starts[s];
    int32_t own = starts[shares] - skipped;
    side->count = skipped + (int32_t)padded(more(own, 1));
    side->origins = NEW_ARRAY(pool, int32_t, side->count);
    if (pool->failed)
        return 0;
    memset(side->origins, -1, (size_t)skipped * sizeof *side->origins);
    memset(side->origins + side->count - SLICE, -1, SLICE * sizeof *side->origins);
    PARALLEL_FOR(threads, side->source_count)
    for (int s = 0; s < shares; s++) {
        const struct side from = *side;
        int64_t k = nth_share(from.source_count, s, shares).begin;
        for (int32_t position = starts[s], end = starts[s + 1]; position < end; k++) {
            int32_t line = from.origins[position] = line_in_order(&from, k);
            position += is_own(&from, line);
        }
    }
    return own;
}

/* The shared lines come first, in about the order of their exchange, and fill whole slices. */
static void lay_out(struct side *side, struct pool *pool, bool narrow, int threads)
{
    struct line_list shared = {NEW_ARRAY(pool, int32_t, side->shared.count), 0};
    if (!shared.lines)
        return;
    for (int32_t k = 0; k < side->shared.count; k++)
        if (is_kept(side, side->shared.lines[k]))
            side->positions[shared.lines[shared.count++] = side->shared.lines[k]] = -1;
    int32_t first_own = (int32_t)padded(shared.count);
    int32_t own = list_own_lines(side, pool, first_own, threads);
    if (pool->failed)
        return;
    memcpy(side->origins, shared.lines, (size_t)shared.count * sizeof *side->origins);
    sliced_sort(side->origins, shared.count, side->lengths, threads);
    sliced_sort(side->origins + first_own, own, side->lengths, threads);
    PARALLEL_FOR(threads, side->count)
    for (int32_t position = 0; position < side->count; position++)
        if (side->origins[position] >= 0)
            side->positions[side->origins[position]] = position;
    for (int32_t k = 0; k < shared.count; k++)
        shared.lines[k] = side->positions[shared.lines[k]];
    *side->border = border_create(pool, shared);
    *side->matrix = sliced_create(pool, side->count, side->origins, side->lengths, narrow, threads);
}

static void fill_rows(const struct sparse *source, const struct side *rows,
                      const struct side *columns, int threads)
{
    PARALLEL_FOR_UNEVEN(threads, sliced_work(rows->matrix), rows->count)
    for (int32_t position = 0; position < rows->count; position++) {
        struct sliced_line line = sliced_line(rows->matrix, position);
        int64_t from = line.length ? source->starts[rows->origins[position]] : 0;
        for (int64_t k = 0; k < line.length; k++)
            sliced_set(rows->matrix, line.first + k * line.stride,
                       columns->positions[source->indices[from + k]], source->values[from + k]);
    }
}

/* Writes the lines in [begin, end) of the transpose. */
static void transpose_share(struct sliced from, struct sliced to, struct sliced_line *cursors,
                            int32_t begin, int32_t end)
{
    enum {
        AHEAD = 32 * SLICE
    };
    int64_t last = from.starts[from.slices] - 1;
    for (int32_t position = begin; position < end; position++)
        cursors[position] = sliced_line(&to, position);
    for (int32_t position = 0; position < SLICE * from.slices; position++) {
        struct sliced_line line = sliced_line(&from, position);
        for (int64_t k = 0, at = line.first; k < line.length; k++, at += line.stride) {
            int32_t target = from.indices[at], later = from.indices[fewer(at + AHEAD, last)];
            if (later >= begin && later < end)
                __builtin_prefetch(cursors + later);
            if (target < begin || target >= end)
                continue;
            struct sliced_line cursor = cursors[target];
            cursors[target].first = cursor.first + cursor.stride;
            sliced_set(&to, cursor.first, position, sliced_value(&from, at));
        }
    }
}

/* Each thread reads everything and writes only its own lines, in the same order. */
static void fill_transposed(const struct sliced *from, struct sliced *to,
                            struct sliced_line *cursors, int threads)
{
#pragma omp parallel num_threads(threads_for(threads, sliced_work(to) / 16))
    {
        struct slices share = sliced_share(to, (struct slices){0, to->slices}, omp_get_thread_num(),
                                           omp_get_num_threads());
        transpose_share(*from, *to, cursors, SLICE * share.first, SLICE * share.end);
    }
}

/* Fills in the lengths, and says whether every value is exact as a float. */
static bool measure(const struct sparse *matrix, struct side *rows, struct side *columns,
                    int threads)
{
    int64_t entries = matrix->starts[matrix->lines];
    bool narrow = true;
#pragma omp parallel sections num_threads(threads_for(threads > 1 ? 2 : 1, entries))
    {
#pragma omp section
        for (int64_t k = 0; k < entries; k++)
            columns->lengths[matrix->indices[k]]++;
#pragma omp section
        {
            for (int32_t i = 0; i < matrix->lines; i++)
                rows->lengths[i] = (int32_t)(matrix->starts[i + 1] - matrix->starts[i]);
            for (int64_t k = 0; narrow && k < entries; k++) {
                double magnitude = fabs(matrix->values[k]);
                narrow = magnitude > 1e-30 && (float)smaller(magnitude, 1e30) == magnitude;
            }
        }
    }
    return narrow;
}

/* A problem while it is being laid out. */
struct layout {
    struct problem *problem;
    const struct lp *source;
    struct side rows, columns;
    struct pool scratch;
    int threads;
};

static struct side side_of(struct pool *scratch, int32_t count, const uint8_t *kept,
                           struct line_list shared, struct sliced *matrix, struct border *border)
{
    return (struct side){count,
                         0,
                         kept,
                         shared,
                         NEW_ARRAY(scratch, int32_t, count),
                         NEW_ARRAY(scratch, int32_t, count),
                         NULL,
                         matrix,
                         border,
                         NULL};
}

static bool begin_layout(struct layout *layout, struct problem *problem,
                         const struct lp_part *source, int threads)
{
    *layout = (struct layout){problem, source->lp, .threads = threads};
    layout->rows = side_of(&layout->scratch, source->lp->rows, source->kept_rows,
                           source->shared_rows, &problem->by_rows, &problem->row_border);
    layout->columns =
        side_of(&layout->scratch, source->lp->columns, source->kept_columns, source->shared_columns,
                &problem->by_columns, &problem->column_border);
    return !layout->scratch.failed;
}

/* Given the lengths, makes all of the problem but the matrices' entries. */
static bool position_lines(struct layout *layout, bool narrow)
{
    enum {
        OVERHEAD = 200
    };
    struct problem *problem = layout->problem;
    const struct lp *source = layout->source;
    struct lp *own = &problem->lp;
    int threads = layout->threads;
    lay_out(&layout->rows, &problem->pool, narrow, threads);
    lay_out(&layout->columns, &problem->pool, narrow, threads);
    *own = lp_create(&problem->pool, layout->rows.count, layout->columns.count);
    if (problem->pool.failed)
        return false;
    problem->row_origins = layout->rows.origins;
    problem->column_origins = layout->columns.origins;
    own->offset = source->offset;
    borders_join(own, source, &problem->row_border, &problem->column_border);
    problem->own_work =
        sliced_work(&problem->by_rows) + sliced_work(&problem->by_columns) + OVERHEAD;
    problem->work = (int64_t)extent_sum(rows_of(own, 1), (double)problem->own_work);
    int64_t entries = 0;
    for (int32_t i = 0; i < own->rows; i++)
        entries += problem->by_rows.lengths[i];
    problem->entries = (int64_t)extent_sum(rows_of(own, 1), (double)entries);
    problem_gather(problem, (struct point){own->cost, NULL}, (struct point){source->cost, NULL},
                   threads);
    problem_gather(problem, (struct point){own->column_lower, own->row_lower},
                   (struct point){source->column_lower, source->row_lower}, threads);
    problem_gather(problem, (struct point){own->column_upper, own->row_upper},
                   (struct point){source->column_upper, source->row_upper}, threads);
    return true;
}

/* Hints slow a pass that runs from the cache by a tenth, and speed up others by a third. */
static bool plan_fetches(struct problem *problem, int threads)
{
    enum {
        CACHED_WORK = 3000000
    };
    if (problem->own_work > CACHED_WORK) {
        add_hints(&problem->by_rows, &problem->pool, problem->lp.columns, threads);
        add_hints(&problem->by_columns, &problem->pool, problem->lp.rows, threads);
    }
    return !problem->pool.failed;
}

bool problem_create(struct problem *problem, const struct lp_part *source,
                    const struct kernels *kernels, int threads)
{
    struct layout layout;
    *problem = (struct problem){.kernels = kernels};
    bool ok = begin_layout(&layout, problem, source, threads);
    layout.rows.order = rows_along_columns(&layout.scratch, source->rows);
    ok = ok && layout.rows.order &&
         position_lines(&layout, measure(source->rows, &layout.rows, &layout.columns, threads));
    struct sliced_line *cursors =
        ok ? NEW_ARRAY(&layout.scratch, struct sliced_line, layout.columns.count) : NULL;
    if (cursors) {
        fill_rows(source->rows, &layout.rows, &layout.columns, threads);
        fill_transposed(&problem->by_rows, &problem->by_columns, cursors, threads);
    }
    pool_free(&layout.scratch);
    return cursors && plan_fetches(problem, threads);
}

static void count_kept_entries(const struct sliced *whole, const struct side *side,
                               const uint8_t *kept_across, int threads)
{
    PARALLEL_FOR_UNEVEN(threads, sliced_work(whole) / 4, side->source_count)
    for (int32_t origin = 0; origin < side->source_count; origin++) {
        if (!side->kept[origin])
            continue;
        struct sliced_line line = sliced_line(whole, origin);
        int32_t count = 0;
        for (int64_t k = 0; k < line.length; k++)
            count += kept_across[whole->indices[line.first + k * line.stride]];
        side->lengths[origin] = count;
    }
}

/* Without a branch: an entry that is not kept is overwritten by the next. */
static void copy_kept_entries(const struct sliced *whole, const struct side *side,
                              const struct side *across, int threads)
{
    PARALLEL_FOR_UNEVEN(threads, sliced_work(whole) / 4, side->count)
    for (int32_t position = 0; position < side->count; position++) {
        struct sliced from = *whole, to = *side->matrix;
        struct sliced_line line = sliced_line(&to, position);
        if (line.length == 0)
            continue;
        struct sliced_line source = sliced_line(&from, side->origins[position]);
        for (int64_t end = line.first + (int64_t)line.length * line.stride; line.first < end;
             source.first += source.stride) {
            int32_t index = from.indices[source.first];
            sliced_set(&to, line.first, across->positions[index],
                       sliced_value(&from, source.first));
            line.first += (int64_t)across->kept[index] * line.stride;
        }
    }
}

bool problem_extract(struct problem *part, const struct problem *whole, const uint8_t *kept_rows,
                     const uint8_t *kept_columns, int threads)
{
    struct layout layout;
    struct lp_part source = {&whole->lp,
                             NULL,
                             kept_rows,
                             kept_columns,
                             whole->row_border.shared,
                             whole->column_border.shared};
    pool_recycle(&part->pool, threads);
    *part = (struct problem){.kernels = whole->kernels, .pool = part->pool};
    bool ok = begin_layout(&layout, part, &source, threads);
    if (ok) {
        count_kept_entries(&whole->by_rows, &layout.rows, kept_columns, threads);
        count_kept_entries(&whole->by_columns, &layout.columns, kept_rows, threads);
        ok = position_lines(&layout, !whole->by_rows.values);
    }
    if (ok) {
        copy_kept_entries(&whole->by_rows, &layout.rows, &layout.columns, threads);
        copy_kept_entries(&whole->by_columns, &layout.columns, &layout.rows, threads);
        ok = plan_fetches(part, threads);
    }
    pool_trim(&part->pool);
    pool_free(&layout.scratch);
    return ok;
}
