/* The two sweeps of a solve. Threads share the sealed batches, and one does the rest. A single
 * column is applied entry by entry. A wider panel's rows are gathered first, so that its columns
 * are dense vectors. The backward sweep reads L strictly backwards, which the processor foresees.
 */
#include "linear/ldl/factor.h"

#include "support/numeric.h"
#include "support/parallel.h"

#include <omp.h>

static void forward_panel(const struct factor *self, const struct supernode *s, double *vector,
                          double *restrict own)
{
    const int32_t *rows = self->layout.supernodes.rows + s->first_row;
    const double *values = self->values + s->first_value;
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
    for (; count >= 4; count -= 4)
        for (int lane = 0; lane < 4; lane++)
            sums[lane] += a[count - 4 + lane] * b[count - 4 + lane];
    for (; count > 0; count--)
        sums[0] += a[count - 1] * b[count - 1];
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

static void backward_panel(const struct factor *self, const struct supernode *s, double *vector,
                           double *own)
{
    const int32_t *rows = self->layout.supernodes.rows + s->first_row;
    for (int32_t r = s->height - 1; r >= width_of(s); r--)
        own[r] = vector[rows[r]];
    for (int32_t c = width_of(s) - 1; c >= 0; c--) {
        const double *column = self->values + s->first_value + (int64_t)c * s->height;
        int32_t k = s->first_column + c;
        vector[k] = own[c] =
            vector[k] * column[c] - product(column + c + 1, own + c + 1, s->height - c - 1);
    }
}

static void forward(const struct factor *self, struct batch batch, double *vector, double *gathered)
{
    const struct supernodes *supernodes = &self->layout.supernodes;
    const struct supernode *border = supernodes->list + batch.border;
    fill_vector(vector + border->first_column, 0,
                supernodes->list[batch.end].first_column - border->first_column);
    for (const struct supernode *s = supernodes->list + batch.begin; s < border; s++) {
        if (width_of(s) > 1) {
            forward_panel(self, s, vector, gathered);
            continue;
        }
        const int32_t *rows = supernodes->rows + s->first_row;
        const double *values = self->values + s->first_value;
        double value = vector[s->first_column];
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

void factor_solve(struct factor *self, double *vector, int threads)
{
    const struct supernodes *supernodes = &self->layout.supernodes;
    const struct batch *list = self->layout.batches.list;
    int32_t count = self->layout.batches.count;
#pragma omp parallel num_threads(threads_of_solve(self, threads))
    {
        double *gathered = self->workspaces[omp_get_thread_num()].gathered;
#pragma omp for schedule(dynamic)
        for (int32_t k = 0; k < count; k++)
            if (list[k].is_sealed)
                forward(self, list[k], vector, gathered);
#pragma omp single
        {
            for (int32_t k = 0; k < count; k++)
                if (list[k].is_sealed)
                    add_border(supernodes, list[k], vector);
                else
                    forward(self, list[k], vector, gathered);
            for (int32_t k = count - 1; k >= 0; k--)
                if (!list[k].is_sealed)
                    backward(self, list[k], vector, gathered);
        }
#pragma omp for schedule(dynamic)
        for (int32_t k = count - 1; k >= 0; k--)
            if (list[k].is_sealed)
                backward(self, list[k], vector, gathered);
    }
}
