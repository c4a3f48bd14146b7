/* The two sweeps of a solve. A single column is applied entry by entry. A wider panel's rows are
 * gathered first, so that its columns are dense vectors. */
#include "linear/ldl/factor.h"

#include "support/numeric.h"

static void forward_panel(const struct factor *self, const struct supernode *s, double *vector)
{
    const int32_t *rows = self->layout.rows + s->first_row;
    const double *values = self->values + s->first_value;
    double *restrict own = self->gathered;
    int32_t width = width_of(s), height = s->height, c = 0;
    for (int32_t r = 0; r < height; r++)
        own[r] = vector[rows[r]];
    for (; c + 1 < width; c += 2) {
        const double *first = values + (int64_t)c * height, *second = first + height;
        double a = own[c], b = own[c + 1] -= first[c + 1] * a;
#pragma omp simd
        for (int32_t r = c + 2; r < height; r++)
            own[r] -= first[r] * a + second[r] * b;
    }
    for (int32_t r = c + 1; c < width && r < height; r++)
        own[r] -= values[(int64_t)c * height + r] * own[c];
    for (int32_t r = 0; r < height; r++)
        vector[rows[r]] = own[r];
}

static inline double product(const double *a, const double *b, int32_t count)
{
    double sums[4] = {0};
    int32_t k = 0;
    for (; k + 4 <= count; k += 4)
        for (int lane = 0; lane < 4; lane++)
            sums[lane] += a[k + lane] * b[k + lane];
    for (; k < count; k++)
        sums[0] += a[k] * b[k];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static void backward_panel(const struct factor *self, const struct supernode *s, double *vector)
{
    const int32_t *rows = self->layout.rows + s->first_row;
    double *own = self->gathered;
    for (int32_t r = width_of(s); r < s->height; r++)
        own[r] = vector[rows[r]];
    for (int32_t c = width_of(s) - 1; c >= 0; c--) {
        const double *column = self->values + s->first_value + (int64_t)c * s->height;
        int32_t k = s->first_column + c;
        vector[k] = own[c] =
            vector[k] / self->pivots[k] - product(column + c + 1, own + c + 1, s->height - c - 1);
    }
}

void factor_solve(const struct factor *self, double *vector)
{
    const struct supernode *list = self->layout.list;
    for (const struct supernode *s = list; s < list + self->layout.count; s++) {
        if (width_of(s) > 1) {
            forward_panel(self, s, vector);
            continue;
        }
        const int32_t *rows = self->layout.rows + s->first_row;
        const double *values = self->values + s->first_value;
        double value = vector[s->first_column];
        for (int32_t r = 1; r < s->height; r++)
            vector[rows[r]] -= values[r] * value;
    }
    for (int32_t k = self->layout.count - 1; k >= 0; k--) {
        const struct supernode *s = &list[k];
        if (width_of(s) > 1) {
            backward_panel(self, s, vector);
            continue;
        }
        const int32_t *rows = self->layout.rows + s->first_row;
        const double *values = self->values + s->first_value;
        double value = vector[s->first_column] / self->pivots[s->first_column];
        for (int32_t r = s->height - 1; r > 0; r--)
            value -= values[r] * vector[rows[r]];
        vector[s->first_column] = value;
    }
}
