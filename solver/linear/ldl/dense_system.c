#include "linear/ldl/dense_system.h"

#include "support/numeric.h"
#include "support/parallel.h"

/* So many columns are finished together, and take their updates from so many others at a time. */
enum {
    PANEL = 48,
    DEPTH = 96
};

struct dense_system dense_system_create(struct pool *pool, int32_t size,
                                        const struct kernels *kernels)
{
    /* An odd number of cache lines keeps the columns from competing for one set of the cache. */
    struct dense_system system = {kernels, size, .stride = size / 16 * 16 + 24};
    system.values = NEW_ARRAY(pool, double, (size + 1) * system.stride);
    system.pivots = NEW_ARRAY(pool, double, size);
    system.counting = NEW_ARRAY(pool, int32_t, size + TILE_ROWS);
    for (int32_t r = 0; system.counting && r < size; r++)
        system.counting[r] = r;
    return system;
}

/* Subtracts what some finished columns contribute to the rows of some later ones. The rows are
 * counted from the first of those columns. */
static void update(const struct dense_system *self, struct range from, struct range to,
                   struct range rows)
{
    double scaled[PANEL * DEPTH], *columns[PANEL], *next = scaled;
    int32_t count = (int32_t)(to.end - to.begin);
    for (int32_t c = 0; c < count; c++)
        columns[c] = dense_column(self, (int32_t)to.begin + c) + to.begin;
    for (int64_t first = to.begin; first < to.end; first += TILE_COLUMNS)
        for (int32_t k = (int32_t)from.begin; k < from.end; k++)
            for (int c = 0; c < TILE_COLUMNS; c++)
                *next++ = dense_column(self, k)[first + c] * self->pivots[k];
    self->kernels->subtract_product(
        &(struct dense_update){dense_column(self, (int32_t)from.begin) + to.begin, self->stride,
                               scaled, (int32_t)(from.end - from.begin), count, columns,
                               self->counting, (int32_t)rows.begin, (int32_t)rows.end});
}

static void finish_columns(const struct dense_system *self, struct range own)
{
    for (int32_t c = (int32_t)own.begin; c < own.end; c++) {
        double *restrict column = dense_column(self, c);
        for (int32_t k = (int32_t)own.begin; k < c; k++) {
            const double *earlier = dense_column(self, k);
            double factor = earlier[c] * self->pivots[k];
            for (int32_t r = c; r < self->size; r++)
                column[r] -= earlier[r] * factor;
        }
        double reciprocal = 1 / (self->pivots[c] = column[c]);
        for (int32_t r = c + 1; r < self->size; r++)
            column[r] *= reciprocal;
    }
}

void dense_factor(const struct dense_system *self, int threads)
{
    for (int64_t first = 0; first < self->size; first += PANEL) {
        struct range panel = {first, fewer(first + PANEL, self->size)};
        int64_t height = self->size - first, tiles = (height + TILE_ROWS - 1) / TILE_ROWS;
        int shares = threads_for(threads, height * first * 4);
#pragma omp parallel for num_threads(shares)
        for (int share = 0; share < shares; share++) {
            struct range own = nth_share(tiles, share, shares);
            own = (struct range){own.begin * TILE_ROWS, fewer(own.end * TILE_ROWS, height)};
            for (int64_t k = 0; k < first; k += DEPTH)
                update(self, (struct range){k, fewer(k + DEPTH, first)}, panel, own);
        }
        for (int64_t c = first; c < panel.end; c += TILE_COLUMNS) {
            struct range own = {c, fewer(c + TILE_COLUMNS, panel.end)};
            if (c > first)
                update(self, (struct range){first, c}, own, (struct range){0, self->size - c});
            finish_columns(self, own);
        }
    }
}

void dense_solve(const struct dense_system *self, double *vector)
{
    for (int32_t c = 0; c < self->size; c++) {
        const double *column = dense_column(self, c), value = vector[c];
#pragma omp simd
        for (int32_t r = c + 1; r < self->size; r++)
            vector[r] -= column[r] * value;
    }
    for (int32_t c = self->size - 1; c >= 0; c--)
        vector[c] = vector[c] / self->pivots[c] -
                    short_dot(dense_column(self, c) + c + 1, vector + c + 1, self->size - c - 1);
}
