#include "linear/ldl/factor.h"

#include "linear/ldl/update.h"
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
    TERMS_AHEAD = 64
};

static bool add_workspace(struct factor *self)
{
    struct workspace added = {.places = NEW_ARRAY(&self->pool, int32_t, self->layout.size)};
    added.source_places = NEW_ARRAY(&self->pool, int32_t, self->layout.tallest);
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
    self->counting = NEW_ARRAY(pool, int32_t, self->layout.tallest);
    for (int32_t r = 0; self->counting && r < self->layout.tallest; r++)
        self->counting[r] = r;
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

void factor_discard(struct factor *self)
{
    const struct supernodes *supernodes = &self->layout.supernodes;
    discard_contents(self->values, (size_t)supernodes->list[supernodes->count].first_value *
                                       sizeof *self->values);
}

static inline double sound_pivot(const struct factor *self, int32_t position, double pivot)
{
    double least = LEAST_SHARE * self->diagonal[position];
    return (least > 0 ? pivot > least : pivot < least) ? pivot : DROPPING_FACTOR * least;
}

/* Finishes some rows of a few columns, which have had the updates of all earlier ones. The rows
 * begin at `first`'s diagonal, where the pivots are found, or below `last`'s. */
static inline void finish_columns(const struct factor *self, const struct supernode *s,
                                  int32_t first, int32_t last, struct range rows)
{
    double *pivots = self->pivots + s->first_column, *values = self->values + s->first_value;
    for (int32_t c = first; c < last; c++) {
        double *restrict column = values + (int64_t)c * s->height;
        int64_t top = more(rows.begin, c);
        for (int32_t k = first; k < c; k++) {
            const double *earlier = values + (int64_t)k * s->height;
            double factor = earlier[c] * pivots[k];
            for (int64_t r = top; r < rows.end; r++)
                column[r] -= earlier[r] * factor;
        }
        if (top == c)
            column[top++] = 1 / (pivots[c] = sound_pivot(self, s->first_column + c, column[c]));
        for (int64_t r = top; r < rows.end; r++)
            column[r] *= column[c];
    }
}

/* The same bits for four columns, below their diagonals, in one pass. */
static void finish_four_columns(const struct factor *self, const struct supernode *s, int32_t first,
                                struct range rows)
{
    double *a = self->values + s->first_value + (int64_t)first * s->height;
    double *b = a + s->height, *c = b + s->height, *d = c + s->height;
    const double *pivots = self->pivots + s->first_column + first;
    double ab = a[first + 1] * pivots[0], ac = a[first + 2] * pivots[0];
    double ad = a[first + 3] * pivots[0], bc = b[first + 2] * pivots[1];
    double bd = b[first + 3] * pivots[1], cd = c[first + 3] * pivots[2];
    double reciprocals[] = {a[first], b[first + 1], c[first + 2], d[first + 3]};
#pragma omp simd
    for (int64_t r = rows.begin; r < rows.end; r++) {
        double of_a = a[r] * reciprocals[0], of_b = (b[r] - of_a * ab) * reciprocals[1];
        double of_c = (c[r] - of_a * ac - of_b * bc) * reciprocals[2];
        d[r] = (d[r] - of_a * ad - of_b * bd - of_c * cd) * reciprocals[3];
        a[r] = of_a, b[r] = of_b, c[r] = of_c;
    }
}

/* Finishes some rows of a panel. Those of its own columns must be finished first, and together. */
static void finish_rows(const struct factor *self, const struct supernode *s, struct range rows,
                        const struct workspace *workspace)
{
    for (int32_t first = 0, width = width_of(s); first < width; first += TILE_COLUMNS) {
        int32_t last = (int32_t)fewer(first + TILE_COLUMNS, width);
        if (first > 0)
            update_within(self, s, (struct range){first, last}, rows, workspace);
        if (last < first + TILE_COLUMNS) {
            finish_columns(self, s, first, last, rows);
            continue;
        }
        if (rows.begin == 0)
            finish_columns(self, s, first, last, (struct range){0, last});
        finish_four_columns(self, s, first, (struct range){more(rows.begin, last), rows.end});
    }
}

/* Puts the matrix itself into a batch's panels. */
static void load_batch(const struct factor *self, int32_t number)
{
    const struct layout *layout = &self->layout;
    struct batch batch = layout->batches.list[number];
    const struct supernode *list = layout->supernodes.list;
    double *values = self->values + list[batch.begin].first_value;
    fill_vector(values, 0, list[batch.end].first_value - list[batch.begin].first_value);
    const struct term *end = layout->terms + layout->inputs[number + 1].first_term;
    for (const struct term *term = layout->terms + layout->inputs[number].first_term; term < end;
         term++) {
        __builtin_prefetch(term + TERMS_AHEAD, 0, 0);
        values[term->place] += term->value * self->weights[term->column];
    }
    for (const struct supernode *s = list + batch.begin; s < list + batch.border; s++) {
        double *own = self->values + s->first_value;
        for (int32_t k = s->first_column; k < s[1].first_column; k++, own += s->height + 1)
            *own += self->diagonal[k] += self->rounding * *own;
    }
}

static void compute_alone(const struct factor *self, int32_t number,
                          const struct workspace *workspace)
{
    const struct layout *layout = &self->layout;
    struct batch batch = layout->batches.list[number];
    const struct supernode *list = layout->supernodes.list;
    const int32_t *targets = layout->targets + layout->inputs[number].first_target;
    double *values = self->values + list[batch.begin].first_value;
    load_batch(self, number);
    for (int32_t index = batch.begin; index < batch.end; index++) {
        const struct supernode *s = &list[index];
        if (layout->first_updates[index] < layout->first_updates[index + 1])
            pull_updates(self, index, index >= batch.border, (struct range){0, s->height},
                         workspace);
        if (index >= batch.border)
            continue;
        if (width_of(s) == 1)
            finish_columns(self, s, 0, 1, (struct range){0, s->height});
        else
            finish_rows(self, s, (struct range){0, s->height}, workspace);
        if (pushes_updates(batch, s))
            targets = push_updates(self, s, targets, values);
    }
}

/* Threads share the rows of one supernode. */
static void compute_together(const struct factor *self, int32_t number, int threads)
{
    int32_t index = self->layout.batches.list[number].begin;
    const struct supernode *s = &self->layout.supernodes.list[index];
    int32_t width = width_of(s);
    load_batch(self, number);
#pragma omp parallel num_threads(threads)
    {
        int thread = omp_get_thread_num(), count = omp_get_num_threads();
        const struct workspace *workspace = &self->workspaces[thread];
        /* The rows of its own columns have half as much work as the others. */
        struct range own = nth_share(s->height - width / 2, thread, count);
        own = (struct range){thread == 0 ? 0 : own.begin + width / 2, own.end + width / 2};
        if (own.end > own.begin)
            pull_updates(self, index, false, own, workspace);
#pragma omp barrier
#pragma omp single
        finish_rows(self, s, (struct range){0, width}, workspace);
        own = nth_share(s->height - width, thread, count);
        finish_rows(self, s, (struct range){width + own.begin, width + own.end}, workspace);
    }
}

static bool can_be_shared(const struct factor *self, struct batch batch)
{
    return batch.end == batch.begin + 1 && !batch.is_sealed && batch.work >= LEAST_SHARED_WORK &&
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
        compute_together(self, numbers[k], threads);
    if (shares_rows)
        return;
#pragma omp parallel for schedule(dynamic) num_threads(threads) if (count > 1)
    for (int32_t k = 0; k < count; k++)
        compute_alone(self, numbers[k], &self->workspaces[omp_get_thread_num()]);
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
