#include "linear/ldl/factor.h"

#include "support/numeric.h"
#include "support/parallel.h"

#include <omp.h>

#define WORK_PER_PIECE 5e7
/* Less than this is not worth sharing among threads. */
#define LEAST_SHARED_WORK 3e4
#define LEAST_SHARE 0.1
#define DROPPING_FACTOR 1e30
enum {
    /* An update goes to the dense kernel from this many columns and rows of its source on. */
    DENSE_WIDTH = 3,
    DENSE_HEIGHT = 8,
    BLOCK = 2 * TILE_COLUMNS /* columns of a panel that are finished together */
};

bool factor_create(struct factor *self, const struct tree *tree, const struct graph *graph,
                   const struct kernels *kernels)
{
    *self = (struct factor){.kernels = kernels, .size = tree->size};
    if (!supernodes_create(&self->layout, tree, graph))
        return false;
    struct pool *pool = &self->pool;
    self->values =
        NEW_ARRAY(pool, double, self->layout.list[self->layout.count].first_value + TILE_ROWS);
    self->diagonal = NEW_ARRAY(pool, double, self->size);
    self->weights = NEW_ARRAY(pool, double, graph->by_rows->width);
    self->pivots = NEW_ARRAY(pool, double, self->size);
    self->places[0] = NEW_ARRAY(pool, int32_t, self->size);
    self->gathered = NEW_ARRAY(pool, double, self->layout.tallest);
    return !pool->failed;
}

void factor_free(struct factor *self)
{
    supernodes_free(&self->layout);
    pool_free(&self->pool);
}

/* Some columns of L, from some row down. */
struct source {
    const double *values, *pivots;
    const int32_t *rows;
    int64_t stride;
    int32_t width;
    int32_t shared;     /* its first so many rows are columns of the target */
    int32_t begin, end; /* the rows that this thread updates */
};

struct target {
    double *values;
    const int32_t *places;
    int64_t stride;
    int32_t first_column;
};

static double *column_for(const struct target *target, int32_t row)
{
    return target->values + (row - target->first_column) * target->stride;
}

static inline void update_sparsely(const struct target *target, const struct source *source)
{
    for (int32_t k = 0; k < source->width; k++) {
        const double *values = source->values + k * source->stride;
        for (int32_t c = 0; c < source->shared; c++) {
            double *column = column_for(target, source->rows[c]),
                   factor = values[c] * source->pivots[k];
            for (int32_t r = c > source->begin ? c : source->begin; r < source->end; r++)
                column[target->places[source->rows[r]]] -= values[r] * factor;
        }
    }
}

static void subtract_tile(double *restrict column, const double *restrict tile,
                          const int32_t *places, int32_t count)
{
    if (places[count - 1] - places[0] == count - 1) {
        double *run = column + places[0];
#pragma omp simd
        for (int32_t r = 0; r < count; r++)
            run[r] -= tile[r];
    } else {
        for (int32_t r = 0; r < count; r++)
            column[places[r]] -= tile[r];
    }
}

/* It also writes above the target's diagonal, where nothing is read. */
static void update_densely(const struct factor *self, const struct target *target,
                           const struct source *source)
{
    double scaled[WIDEST_SUPERNODE / TILE_COLUMNS][WIDEST_SUPERNODE * TILE_COLUMNS];
    double tile[TILE_COLUMNS][TILE_ROWS];
    int32_t places[TILE_ROWS] = {0}, groups = (source->shared + TILE_COLUMNS - 1) / TILE_COLUMNS;
    for (int32_t k = 0; k < source->width; k++)
        for (int32_t c = 0; c < groups * TILE_COLUMNS; c++)
            scaled[c / TILE_COLUMNS][k * TILE_COLUMNS + c % TILE_COLUMNS] =
                c < source->shared ? source->values[k * source->stride + c] * source->pivots[k] : 0;
    for (int32_t top = source->begin; top < source->end; top += TILE_ROWS) {
        int32_t count = (int32_t)fewer(TILE_ROWS, source->end - top);
        for (int32_t r = 0; r < count; r++)
            places[r] = target->places[source->rows[top + r]];
        for (int32_t first = 0; first < fewer(source->shared, top + count); first += TILE_COLUMNS) {
            self->kernels->tile(source->values + top, source->stride, scaled[first / TILE_COLUMNS],
                                source->width, count, tile);
            for (int32_t c = first; c < fewer(first + TILE_COLUMNS, source->shared); c++)
                subtract_tile(column_for(target, source->rows[c]), tile[c - first], places, count);
        }
    }
}

/* How many of the ascending `rows` are below `limit`. */
static int32_t count_below(const int32_t *rows, int32_t count, int32_t limit)
{
    int32_t low = 0;
    if (count == 0 || rows[count - 1] < limit)
        return count;
    while (low < count && rows[low] < limit) {
        int32_t middle = low + (count - low) / 2;
        if (rows[middle] < limit)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

/* Applies the earlier supernodes to the rows of `s` that lie in `own`, by their numbers in L. */
static inline void apply_updates(const struct factor *self, const struct supernode *s,
                                 const struct target *target, struct range own)
{
    const struct supernodes *layout = &self->layout;
    for (int64_t k = s->first_update; k < s[1].first_update; k++) {
        const struct supernode *from = &layout->list[layout->updates[k].source];
        int32_t offset = layout->updates[k].offset, height = from->height - offset;
        struct source source = {self->values + from->first_value + offset,
                                self->pivots + from->first_column,
                                layout->rows + from->first_row + offset,
                                from->height,
                                width_of(from),
                                .shared = 1};
        while (source.shared < height && source.rows[source.shared] < s[1].first_column)
            source.shared++;
        source.begin = count_below(source.rows, height, (int32_t)own.begin);
        source.end = count_below(source.rows, height, (int32_t)own.end);
        if (source.width >= DENSE_WIDTH && height >= DENSE_HEIGHT && source.shared > 1)
            update_densely(self, target, &source);
        else
            update_sparsely(target, &source);
    }
}

static inline double sound_pivot(const struct factor *self, int32_t position, double pivot)
{
    double least = LEAST_SHARE * self->diagonal[position];
    return (least > 0 ? pivot > least : pivot < least) ? pivot : DROPPING_FACTOR * least;
}

/* Finishes the panel's rows from `begin` to `end`. Those of its own columns must be finished first,
 * and together, which also finds the pivots. */
static void finish_rows(const struct factor *self, const struct supernode *s,
                        const struct target *target, int32_t begin, int32_t end)
{
    double *pivots = self->pivots + s->first_column, *values = target->values;
    for (int32_t first = 0, width = width_of(s); first < width; first += BLOCK) {
        int32_t last = (int32_t)fewer(first + BLOCK, width);
        if (first > 0)
            update_densely(self, target,
                           &(struct source){values + first, pivots,
                                            self->layout.rows + s->first_row + first, s->height,
                                            first, last - first, (int32_t)more(begin - first, 0),
                                            end - first});
        for (int32_t c = first; c < last; c++) {
            double *restrict column = values + c * target->stride;
            int32_t top = (int32_t)more(begin, c);
            for (int32_t k = first; k < c; k++) {
                const double *earlier = values + k * target->stride;
                double factor = earlier[c] * pivots[k];
#pragma omp simd
                for (int32_t r = top; r < end; r++)
                    column[r] -= earlier[r] * factor;
            }
            if (begin == 0)
                pivots[c] = sound_pivot(self, s->first_column + c, column[c]);
            double reciprocal = 1 / pivots[c];
#pragma omp simd
            for (int32_t r = top; r < end; r++)
                column[r] *= reciprocal;
        }
    }
}

static inline void finish_column(const struct factor *self, const struct supernode *s,
                                 double *values)
{
    double reciprocal =
        1 / (self->pivots[s->first_column] = sound_pivot(self, s->first_column, values[0]));
    for (int32_t r = 1; r < s->height; r++)
        values[r] *= reciprocal;
}

static inline struct target load_panel(const struct factor *self, const struct supernode *s,
                                       int32_t *places)
{
    const struct supernodes *layout = &self->layout;
    double *values = self->values + s->first_value;
    for (int32_t r = 0; r < s->height; r++)
        places[layout->rows[s->first_row + r]] = r;
    for (const struct term *term = layout->terms + s->first_term;
         term < layout->terms + s[1].first_term; term++)
        values[term->place] += term->value * self->weights[term->column];
    for (int32_t c = 0; c < width_of(s); c++) {
        double *own = &values[(int64_t)c * s->height + c];
        *own += self->diagonal[s->first_column + c] += self->rounding * *own;
    }
    return (struct target){values, places, s->height, s->first_column};
}

static void clear_panels(const struct factor *self, struct batch batch)
{
    int64_t begin = self->layout.list[batch.begin].first_value;
    memset(self->values + begin, 0,
           (size_t)(self->layout.list[batch.end].first_value - begin) * sizeof(double));
}

static void compute_alone(const struct factor *self, struct batch batch, int32_t *places)
{
    clear_panels(self, batch);
    for (const struct supernode *s = self->layout.list + batch.begin;
         s < self->layout.list + batch.end; s++) {
        struct target target = load_panel(self, s, places);
        apply_updates(self, s, &target, (struct range){0, self->size});
        if (width_of(s) > 1)
            finish_rows(self, s, &target, 0, s->height);
        else
            finish_column(self, s, target.values);
    }
}

/* Threads share the rows of one supernode. */
static void compute_together(const struct factor *self, struct batch batch, int threads)
{
    const struct supernode *s = &self->layout.list[batch.begin];
    const int32_t *rows = self->layout.rows + s->first_row;
    int32_t width = width_of(s);
    clear_panels(self, batch);
    struct target target = load_panel(self, s, self->places[0]);
#pragma omp parallel num_threads(threads)
    {
        int index = omp_get_thread_num(), count = omp_get_num_threads();
        /* The rows of its own columns have half as much work as the others. */
        struct range own = nth_share(s->height - width / 2, index, count);
        own = (struct range){index == 0 ? 0 : own.begin + width / 2, own.end + width / 2};
        if (own.end > own.begin)
            apply_updates(self, s, &target, (struct range){rows[own.begin], rows[own.end - 1] + 1});
#pragma omp barrier
#pragma omp single
        finish_rows(self, s, &target, 0, width);
        own = nth_share(s->height - width, index, count);
        finish_rows(self, s, &target, width + (int32_t)own.begin, width + (int32_t)own.end);
    }
}

static int usable_threads(struct factor *self, int threads)
{
    int count = 1;
    for (; count < fewer(threads, MOST_FACTOR_THREADS); count++) {
        if (!self->places[count])
            self->places[count] = NEW_ARRAY(&self->pool, int32_t, self->size);
        if (!self->places[count])
            break;
    }
    return count;
}

bool factor_advance(struct factor *self, int threads)
{
    const struct supernodes *layout = &self->layout;
    int32_t begin = self->next_batch, end = begin;
    int32_t limit = begin < layout->subtrees ? layout->subtrees : layout->batch_count;
    double work = 0;
    while (end < limit && work < WORK_PER_PIECE * threads)
        work += layout->batches[end++].work;
    threads = work < LEAST_SHARED_WORK ? 1 : usable_threads(self, threads);
    if (begin < layout->subtrees) {
#pragma omp parallel for schedule(dynamic) num_threads(threads)
        for (int32_t k = begin; k < end; k++)
            compute_alone(self, layout->batches[k], self->places[omp_get_thread_num()]);
    }
    for (int32_t k = begin; begin >= layout->subtrees && k < end; k++) {
        struct batch batch = layout->batches[k];
        if (threads > 1 && batch.work >= LEAST_SHARED_WORK &&
            layout->list[batch.begin].height >= 2 * TILE_ROWS)
            compute_together(self, batch, threads);
        else
            compute_alone(self, batch, self->places[0]);
    }
    self->next_batch = end < layout->batch_count ? end : 0;
    return end == layout->batch_count;
}
