#include "linear/ldl/factor.h"

#include "support/numeric.h"
#include "support/parallel.h"

#include <omp.h>
#include <stdlib.h>

#define WORK_PER_PIECE 1e8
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

static bool add_workspace(struct factor *self)
{
    struct workspace added = {.places = NEW_ARRAY(&self->pool, int32_t, self->layout.size)};
    added.gathered = NEW_ARRAY(&self->pool, double, self->layout.tallest);
    if (self->pool.failed ||
        !RESERVE(self->workspaces, self->workspace_capacity, self->workspace_count + 1))
        return false;
    self->workspaces[self->workspace_count++] = added;
    return true;
}

int factor_threads(struct factor *self, int threads)
{
    while (self->workspace_count < threads && add_workspace(self))
        continue;
    return (int)fewer(threads, self->workspace_count);
}

bool factor_create(struct factor *self, const struct pattern *pattern, struct line_order order,
                   const struct kernels *kernels)
{
    *self = (struct factor){.kernels = kernels};
    if (!layout_create(&self->layout, pattern, order))
        return false;
    const struct supernodes *supernodes = &self->layout.supernodes;
    struct pool *pool = &self->pool;
    self->values =
        NEW_ARRAY(pool, double, supernodes->list[supernodes->count].first_value + TILE_ROWS);
    self->diagonal = NEW_ARRAY(pool, double, self->layout.size);
    self->weights = NEW_ARRAY(pool, double, (int64_t)pattern->by_rows->width + 1);
    self->pivots = NEW_ARRAY(pool, double, self->layout.size);
    if (self->weights)
        self->weights[pattern->by_rows->width] = 1;
    return add_workspace(self);
}

void factor_free(struct factor *self)
{
    layout_free(&self->layout);
    pool_free(&self->pool);
    free(self->workspaces);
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

/* For a source of one or two columns, which are most, or a short one. */
static inline void update_sparsely(const struct target *target, const struct source *source)
{
    const int32_t *rows = source->rows, *places = target->places;
    int32_t k = 0;
    for (; k + 1 < source->width; k += 2) {
        const double *first = source->values + k * source->stride, *second = first + source->stride;
        for (int32_t c = 0; c < source->shared; c++) {
            double *column = column_for(target, rows[c]);
            double a = first[c] * source->pivots[k], b = second[c] * source->pivots[k + 1];
            for (int32_t r = c > source->begin ? c : source->begin; r < source->end; r++)
                column[places[rows[r]]] -= first[r] * a + second[r] * b;
        }
    }
    const double *last = source->values + k * source->stride;
    for (int32_t c = 0; k < source->width && c < source->shared; c++) {
        double *column = column_for(target, rows[c]), factor = last[c] * source->pivots[k];
        for (int32_t r = c > source->begin ? c : source->begin; r < source->end; r++)
            column[places[rows[r]]] -= last[r] * factor;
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

static void add_border(const struct target *target, const struct source *source)
{
    for (int32_t c = 0; c < fewer(source->shared, source->width); c++) {
        double *column = column_for(target, source->rows[c]);
        const double *values = source->values + c * source->stride;
        for (int32_t r = c > source->begin ? c : source->begin; r < source->end; r++)
            column[target->places[source->rows[r]]] += values[r];
    }
}

/* Applies the earlier supernodes to the rows of `s` that lie in `own`, by their positions, or to
 * all if that is NULL. */
static inline __attribute__((always_inline)) void apply_updates(const struct factor *self,
                                                                int32_t index,
                                                                const struct target *target,
                                                                const struct range *own)
{
    const struct layout *layout = &self->layout;
    const struct supernode *list = layout->supernodes.list;
    int32_t end_column = list[index + 1].first_column;
    for (int64_t k = layout->inputs[index].first_update; k < layout->inputs[index + 1].first_update;
         k++) {
        struct update update = layout->updates[k];
        const struct supernode *from = &list[update.source < 0 ? ~update.source : update.source];
        int32_t height = from->height - update.offset;
        struct source source = {self->values + from->first_value + update.offset,
                                self->pivots + from->first_column,
                                layout->supernodes.rows + from->first_row + update.offset,
                                from->height,
                                width_of(from),
                                .shared = 1,
                                .end = height};
        while (source.shared < height && source.rows[source.shared] < end_column)
            source.shared++;
        if (own) {
            source.begin = count_below(source.rows, height, (int32_t)own->begin);
            source.end = count_below(source.rows, height, (int32_t)own->end);
        }
        if (update.source < 0) {
            source.values += update.offset * source.stride;
            source.width -= update.offset;
            add_border(target, &source);
        } else if (source.width >= DENSE_WIDTH && height >= DENSE_HEIGHT && source.shared > 1) {
            update_densely(self, target, &source);
        } else {
            update_sparsely(target, &source);
        }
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
                                            self->layout.supernodes.rows + s->first_row + first,
                                            s->height, first, last - first,
                                            (int32_t)more(begin - first, 0), end - first});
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
            if (begin == 0)
                column[c] = reciprocal;
        }
    }
}

static inline void finish_column(const struct factor *self, const struct supernode *s,
                                 double *values)
{
    double reciprocal = values[0] =
        1 / (self->pivots[s->first_column] = sound_pivot(self, s->first_column, values[0]));
    for (int32_t r = 1; r < s->height; r++)
        values[r] *= reciprocal;
}

static inline struct target load_panel(const struct factor *self, int32_t index, int32_t *places)
{
    const struct layout *layout = &self->layout;
    const struct supernode *s = &layout->supernodes.list[index];
    double *values = self->values + s->first_value;
    for (int32_t r = 0; r < s->height; r++)
        places[layout->supernodes.rows[s->first_row + r]] = r;
    for (const struct term *term = layout->terms + layout->inputs[index].first_term;
         term < layout->terms + layout->inputs[index + 1].first_term; term++)
        values[term->place] += term->value * self->weights[term->column];
    for (int32_t c = 0; c < width_of(s); c++) {
        double *own = &values[(int64_t)c * s->height + c];
        *own += self->diagonal[s->first_column + c] += self->rounding * *own;
    }
    return (struct target){values, places, s->height, s->first_column};
}

static void clear_panels(const struct factor *self, struct batch batch)
{
    const struct supernode *list = self->layout.supernodes.list;
    memset(self->values + list[batch.begin].first_value, 0,
           (size_t)(list[batch.end].first_value - list[batch.begin].first_value) * sizeof(double));
}

static void compute_border(const struct factor *self, int32_t index, int32_t *places)
{
    const struct supernode *s = &self->layout.supernodes.list[index];
    for (int32_t r = 0; r < s->height; r++)
        places[s->first_column + r] = r;
    apply_updates(
        self, index,
        &(struct target){self->values + s->first_value, places, s->height, s->first_column}, NULL);
}

static void compute_alone(const struct factor *self, struct batch batch, int32_t *places)
{
    clear_panels(self, batch);
    for (int32_t index = batch.begin; index < batch.border; index++) {
        const struct supernode *s = &self->layout.supernodes.list[index];
        struct target target = load_panel(self, index, places);
        apply_updates(self, index, &target, NULL);
        if (width_of(s) > 1)
            finish_rows(self, s, &target, 0, s->height);
        else
            finish_column(self, s, target.values);
    }
    for (int32_t index = batch.border; index < batch.end; index++)
        compute_border(self, index, places);
}

/* Threads share the rows of one supernode. */
static void compute_together(const struct factor *self, struct batch batch, int threads)
{
    const struct supernode *s = &self->layout.supernodes.list[batch.begin];
    const int32_t *rows = self->layout.supernodes.rows + s->first_row;
    int32_t width = width_of(s);
    clear_panels(self, batch);
    struct target target = load_panel(self, batch.begin, self->workspaces[0].places);
#pragma omp parallel num_threads(threads)
    {
        int index = omp_get_thread_num(), count = omp_get_num_threads();
        /* The rows of its own columns have half as much work as the others. */
        struct range own = nth_share(s->height - width / 2, index, count);
        own = (struct range){index == 0 ? 0 : own.begin + width / 2, own.end + width / 2};
        if (own.end > own.begin)
            apply_updates(self, batch.begin, &target,
                          &(struct range){rows[own.begin], rows[own.end - 1] + 1});
#pragma omp barrier
#pragma omp single
        finish_rows(self, s, &target, 0, width);
        own = nth_share(s->height - width, index, count);
        finish_rows(self, s, &target, width + (int32_t)own.begin, width + (int32_t)own.end);
    }
}

static bool can_be_shared(const struct factor *self, struct batch batch)
{
    return batch.end == batch.begin + 1 && batch.work >= LEAST_SHARED_WORK &&
           self->layout.supernodes.list[batch.begin].height >= 2 * TILE_ROWS;
}

/* Batches of one level. Each thread takes whole ones, unless they are too few to go round. */
static void compute_batches(struct factor *self, const int32_t *numbers, int32_t count, int threads)
{
    const struct batch *list = self->layout.batches.list;
    bool shares_rows = threads > 1 && count < 2 * threads;
    for (int32_t k = 0; k < count; k++)
        shares_rows &= can_be_shared(self, list[numbers[k]]);
    for (int32_t k = 0; shares_rows && k < count; k++)
        compute_together(self, list[numbers[k]], threads);
    if (shares_rows)
        return;
#pragma omp parallel for schedule(dynamic) num_threads(threads) if (count > 1)
    for (int32_t k = 0; k < count; k++)
        compute_alone(self, list[numbers[k]], self->workspaces[omp_get_thread_num()].places);
}

bool factor_advance(struct factor *self, int threads)
{
    const struct batches *batches = &self->layout.batches;
    const int32_t *numbers = batches->by_level;
    int32_t end = self->next_batch;
    for (double left = WORK_PER_PIECE * threads; left > 0 && end < batches->count;) {
        int32_t begin = end, level = batches->list[numbers[begin]].level;
        double work = 0;
        while (end < batches->count && batches->list[numbers[end]].level == level && work < left)
            work += batches->list[numbers[end++]].work;
        compute_batches(self, numbers + begin, end - begin,
                        work < LEAST_SHARED_WORK ? 1 : factor_threads(self, threads));
        left -= work;
    }
    self->next_batch = end < batches->count ? end : 0;
    return end == batches->count;
}
