/* The two sweeps of a solve. Threads share the sealed batches, and one does the rest. A single
 * column is applied entry by entry. A wider panel's rows are gathered first, so that its columns
 * are dense vectors. The backward sweep reads L strictly backwards, which the processor foresees.
 */
#include "linear/ldl/factor.h"

#include "support/numeric.h"
#include "support/parallel.h"

#include <omp.h>

/* A sweep is limited by memory, and the processor does not fetch far enough ahead by itself. A
 * panel is read four columns at a time, so two of its rows are a cache line's worth. */
enum {
    AHEAD = 512,
    GROUP = 4,
    PER_CACHE_LINE = 8
};

typedef double pair __attribute__((vector_size(16), aligned(8)));

static inline void fetch(const double *values, int32_t count)
{
    for (int32_t k = 0; k < count; k += PER_CACHE_LINE)
        __builtin_prefetch(values + k);
}

/* Applies `count` columns, from column `first` on, to the panel's gathered rows. */
static inline __attribute__((always_inline)) void
forward_group(const double *panel, int64_t height, int32_t first, int count, double *restrict own)
{
    const double *columns = panel + first * height, *next = columns + count * height + AHEAD;
    double solved[GROUP];
    UNROLLED
    for (int c = 0; c < count; c++) {
        solved[c] = own[first + c];
        UNROLLED
        for (int k = 0; k < c; k++)
            solved[c] -= columns[k * height + first + c] * solved[k];
        own[first + c] = solved[c];
    }
    int64_t r = first + count;
    for (; r + 1 < height; r += 2) {
        __builtin_prefetch(next + count * (r - height));
        pair sum = *(pair *)(own + r);
        UNROLLED
        for (int c = 0; c < count; c++)
            sum -= *(const pair *)(columns + c * height + r) * solved[c];
        *(pair *)(own + r) = sum;
    }
    UNROLLED
    for (int c = 0; c < count && r < height; c++)
        own[r] -= columns[c * height + r] * solved[c];
}

static inline __attribute__((always_inline)) void
backward_group(const double *panel, int64_t height, int32_t first, int count, double *restrict own)
{
    const double *columns = panel + first * height;
    pair sums[GROUP] = {0};
    int64_t r = height;
    for (; r - 2 >= first + count; r -= 2) {
        __builtin_prefetch(columns + count * r - AHEAD);
        UNROLLED
        for (int c = 0; c < count; c++)
            sums[c] += *(const pair *)(columns + c * height + r - 2) * *(pair *)(own + r - 2);
    }
    UNROLLED
    for (int c = count - 1; c >= 0; c--) {
        const double *column = columns + c * height;
        double value = own[first + c] * column[first + c] - (sums[c][0] + sums[c][1]);
        if (r > first + count)
            value -= column[r - 1] * own[r - 1];
        UNROLLED
        for (int k = count - 1; k > c; k--)
            value -= column[first + k] * own[first + k];
        own[first + c] = value;
    }
}

void factor_forward_panel(const struct factor *self, const struct supernode *s, const int32_t *rows,
                          double *vector, double *restrict own)
{
    const double *values = self->values + s->first_value;
    int32_t width = width_of(s), height = s->height, c = 0;
    for (int32_t r = 0; r < height; r++)
        own[r] = vector[rows[r]];
    for (; c + GROUP <= width; c += GROUP)
        forward_group(values, height, c, GROUP, own);
    if (width & 2)
        forward_group(values, height, c, 2, own);
    if (width & 1)
        forward_group(values, height, width - 1, 1, own);
    for (int32_t r = 0; r < height; r++)
        vector[rows[r]] = own[r];
}

static void backward_panel(const struct factor *self, const struct supernode *s, double *vector,
                           double *restrict own)
{
    const int32_t *rows = self->layout.supernodes.rows + s->first_row;
    const double *values = self->values + s->first_value;
    int32_t width = width_of(s), height = s->height, c = width / GROUP * GROUP;
    for (int32_t r = 0; r < height; r++)
        own[r] = vector[rows[r]];
    if (width & 1)
        backward_group(values, height, width - 1, 1, own);
    if (width & 2)
        backward_group(values, height, c, 2, own);
    while ((c -= GROUP) >= 0)
        backward_group(values, height, c, GROUP, own);
    for (int32_t k = 0; k < width; k++)
        vector[s->first_column + k] = own[k];
}

static void forward(const struct factor *self, struct batch batch, double *vector, double *gathered)
{
    const struct supernodes *supernodes = &self->layout.supernodes;
    const struct supernode *border = supernodes->list + batch.border;
    fill_vector(vector + border->first_column, 0,
                supernodes->list[batch.end].first_column - border->first_column);
    for (const struct supernode *s = supernodes->list + batch.begin; s < border; s++) {
        const int32_t *rows = supernodes->rows + s->first_row;
        if (width_of(s) > 1) {
            factor_forward_panel(self, s, rows, vector, gathered);
            continue;
        }
        const double *values = self->values + s->first_value;
        double value = vector[s->first_column];
        fetch(values + AHEAD, s->height);
        for (int32_t r = 1; r < s->height; r++)
            vector[rows[r]] -= values[r] * value;
    }
}

static void add_border(const struct supernodes *supernodes, struct batch batch, double *vector)
{
    const struct supernode *border = supernodes->list + batch.border;
    for (int32_t r = 0; batch.border < batch.end && r < border->height; r++)
        vector[supernodes->rows[border->first_row + r]] += vector[border->first_column + r];
}

static void backward(const struct factor *self, struct batch batch, double *vector,
                     double *gathered)
{
    const struct supernodes *supernodes = &self->layout.supernodes;
    const struct supernode *border = supernodes->list + batch.border;
    for (int32_t r = 0; batch.border < batch.end && r < border->height; r++)
        vector[border->first_column + r] = vector[supernodes->rows[border->first_row + r]];
    for (int32_t k = batch.border - 1; k >= batch.begin; k--) {
        const struct supernode *s = &supernodes->list[k];
        if (width_of(s) > 1) {
            backward_panel(self, s, vector, gathered);
            continue;
        }
        const int32_t *rows = supernodes->rows + s->first_row;
        const double *values = self->values + s->first_value;
        double value = vector[s->first_column] * values[0];
        fetch(values - AHEAD, s->height);
        for (int32_t r = s->height - 1; r > 0; r--)
            value -= values[r] * vector[rows[r]];
        vector[s->first_column] = value;
    }
}

static int threads_of_solve(struct factor *self, int threads)
{
    const struct supernodes *supernodes = &self->layout.supernodes;
    return factor_threads(self,
                          threads_for(threads, supernodes->list[supernodes->count].first_value));
}

void factor_forward(struct factor *self, double *vector, int threads)
{
    const struct batch *list = self->layout.batches.list;
    int32_t count = self->layout.batches.count;
#pragma omp parallel for schedule(dynamic) num_threads(threads_of_solve(self, threads))
    for (int32_t k = 0; k < count; k++)
        if (list[k].is_sealed)
            forward(self, list[k], vector, self->workspaces[omp_get_thread_num()].gathered);
    for (int32_t k = 0; k < count; k++)
        if (list[k].is_sealed)
            add_border(&self->layout.supernodes, list[k], vector);
        else
            forward(self, list[k], vector, self->workspaces[0].gathered);
}

void factor_backward(struct factor *self, double *vector, int threads)
{
    const struct batch *list = self->layout.batches.list;
    int32_t count = self->layout.batches.count;
    for (int32_t k = count - 1; k >= 0; k--)
        if (!list[k].is_sealed)
            backward(self, list[k], vector, self->workspaces[0].gathered);
#pragma omp parallel for schedule(dynamic) num_threads(threads_of_solve(self, threads))
    for (int32_t k = count - 1; k >= 0; k--)
        if (list[k].is_sealed)
            backward(self, list[k], vector, self->workspaces[omp_get_thread_num()].gathered);
}
