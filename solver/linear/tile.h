/* The dense kernel, which loops.h compiles for each instruction set. A tile of three vectors by
 * four columns fills the registers of AVX2. Each element is summed in one order, whatever the
 * vectors' width. */
#include "linear/kernels.h"

#include <string.h>

enum {
    STACKED = 3
};

/* Only the first `rows` lanes count. */
static inline __attribute__((always_inline)) void
subtract_lanes(vector sums[TILE_COLUMNS], double *const *columns, int32_t count,
               const int32_t *places, int32_t rows)
{
    bool is_run = rows >= LANES && places[LANES - 1] - places[0] == LANES - 1;
    if (is_run) {
        UNROLLED
        for (int c = 0; c < TILE_COLUMNS && c < count; c++) {
            vector own;
            memcpy(&own, columns[c] + places[0], sizeof own);
            own -= sums[c];
            memcpy(columns[c] + places[0], &own, sizeof own);
        }
        return;
    }
    UNROLLED
    for (int lane = 0; lane < LANES && lane < rows; lane++) {
        int64_t place = places[lane];
        UNROLLED
        for (int c = 0; c < TILE_COLUMNS && c < count; c++)
            columns[c][place] -= sums[c][lane];
    }
}

static inline __attribute__((always_inline)) void
subtract_tile(const struct dense_update *update, int32_t top, int32_t first, int stacked)
{
    const double *a = update->a + top, *b = update->b + (int64_t)first * update->depth;
    vector sums[STACKED][TILE_COLUMNS] = {0};
    for (int32_t k = update->depth; k > 0; k--, a += update->stride, b += TILE_COLUMNS) {
        vector parts[STACKED];
        UNROLLED
        for (int64_t part = 0; part < stacked; part++)
            memcpy(&parts[part], a + part * LANES, sizeof(vector));
        UNROLLED
        for (int c = 0; c < TILE_COLUMNS; c++) {
            vector factor = b[c] - (vector){0};
            UNROLLED
            for (int part = 0; part < stacked; part++)
                sums[part][c] = fused(parts[part], factor, sums[part][c]);
        }
    }
    int32_t count = update->count - first;
    UNROLLED
    for (int part = 0; part < stacked; part++) {
        int32_t row = top + part * LANES;
        if (count >= TILE_COLUMNS && update->end - row >= LANES)
            subtract_lanes(sums[part], update->columns + first, TILE_COLUMNS, update->places + row,
                           LANES);
        else
            subtract_lanes(sums[part], update->columns + first, count, update->places + row,
                           update->end - row);
    }
}

static void subtract_product(const struct dense_update *given)
{
    const struct dense_update update = *given;
    for (int32_t top = update.begin; top < update.end; top += STACKED * LANES) {
        int32_t left = update.end - top;
        for (int32_t first = 0; first < update.count && first < top + STACKED * LANES;
             first += TILE_COLUMNS) {
            if (left > 2 * LANES)
                subtract_tile(&update, top, first, STACKED);
            else if (left > LANES)
                subtract_tile(&update, top, first, 2);
            else
                subtract_tile(&update, top, first, 1);
        }
    }
}
