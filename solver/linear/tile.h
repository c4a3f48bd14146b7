/* The dense kernel, which loops.h compiles for each instruction set. Three vectors by four columns
 * fill the registers of AVX2. Each element is summed in one order, whatever the vectors' width. */
#include "linear/kernels.h"

#include <string.h>

enum {
    STACKED = 3
};

static void multiply_tile(const double *a, int64_t stride, const double *b, int32_t depth,
                          int32_t rows, double tile[TILE_COLUMNS][TILE_ROWS])
{
    for (int32_t top = 0; top < rows; top += STACKED * LANES) {
        vector sums[TILE_COLUMNS][STACKED] = {0};
        for (int64_t k = 0; k < depth; k++) {
            vector parts[STACKED];
#pragma GCC unroll 4
            for (int64_t part = 0; part < STACKED; part++)
                memcpy(&parts[part], a + k * stride + top + part * LANES, sizeof(vector));
#pragma GCC unroll 4
            for (int column = 0; column < TILE_COLUMNS; column++) {
                vector factor = b[k * TILE_COLUMNS + column] - (vector){0};
#pragma GCC unroll 4
                for (int part = 0; part < STACKED; part++)
                    sums[column][part] = fused(parts[part], factor, sums[column][part]);
            }
        }
#pragma GCC unroll 4
        for (int column = 0; column < TILE_COLUMNS; column++)
#pragma GCC unroll 4
            for (int64_t part = 0; part < STACKED; part++)
                memcpy(&tile[column][top + part * LANES], &sums[column][part], sizeof(vector));
    }
}
