#include "linear/ldl/update.h"

#include "support/numeric.h"

/* An update goes to the dense kernel if it has so many products for each row, and in all. */
enum {
    DENSE_PRODUCTS_PER_ROW = 3,
    DENSE_PRODUCTS = 60
};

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
    const int32_t *places; /* by row of L */
    int64_t stride;
    int32_t first_column;
};

static double *column_for(const struct target *target, int32_t row)
{
    return target->values + (row - target->first_column) * target->stride;
}

static inline void update_sparsely(const struct target *target, const struct source *source)
{
    const int32_t *rows = source->rows, *places = target->places;
    for (int32_t k = 0; k < source->width; k++) {
        const double *values = source->values + k * source->stride;
        for (int32_t c = 0; c < source->shared; c++) {
            double *column = column_for(target, rows[c]), factor = values[c] * source->pivots[k];
            for (int32_t r = c > source->begin ? c : source->begin; r < source->end; r++)
                column[places[rows[r]]] -= values[r] * factor;
        }
    }
}

/* `places` are those of the source's rows in the target. */
static void update_densely(const struct factor *self, const struct target *target,
                           const struct source *source, const int32_t *places)
{
    double scaled[WIDEST_SUPERNODE * WIDEST_SUPERNODE], *columns[WIDEST_SUPERNODE], *to = scaled;
    for (int32_t c = 0; c < source->shared; c++)
        columns[c] = column_for(target, source->rows[c]);
    /* The last group also takes the rows that follow, and the kernel discards their products. */
    for (int32_t first = 0; first < source->shared; first += TILE_COLUMNS) {
        const double *restrict from = source->values + first;
        for (int32_t k = 0; k < source->width; k++, from += source->stride, to += TILE_COLUMNS)
            for (int c = 0; c < TILE_COLUMNS; c++)
                to[c] = from[c] * source->pivots[k];
    }
    self->kernels->subtract_product(&(struct dense_update){source->values, source->stride, scaled,
                                                           source->width, source->shared, columns,
                                                           places, source->begin, source->end});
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

static struct target target_of(const struct factor *self, const struct supernode *s,
                               const struct workspace *workspace)
{
    return (struct target){self->values + s->first_value, workspace->places, s->height,
                           s->first_column};
}

void pull_updates(const struct factor *self, int32_t index, bool is_border, struct range own,
                  const struct workspace *workspace)
{
    const struct layout *layout = &self->layout;
    const struct supernode *list = layout->supernodes.list, *s = list + index;
    const int32_t *rows = layout->supernodes.rows + s->first_row;
    const struct target target = target_of(self, s, workspace);
    for (int32_t r = 0; r < s->height; r++)
        workspace->places[is_border ? s->first_column + r : rows[r]] = r;
    for (int64_t k = layout->first_updates[index]; k < layout->first_updates[index + 1]; k++) {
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
        while (source.shared < height && source.rows[source.shared] < s[1].first_column)
            source.shared++;
        if (own.begin > 0)
            source.begin = count_below(source.rows, height, rows[own.begin]);
        if (own.end < s->height)
            source.end = count_below(source.rows, height, rows[own.end]);
        if (update.source < 0) {
            source.values += update.offset * source.stride;
            source.width -= update.offset;
            add_border(&target, &source);
        } else if ((int64_t)source.width * source.shared * height >= DENSE_PRODUCTS &&
                   source.width * source.shared >= DENSE_PRODUCTS_PER_ROW) {
            for (int32_t r = source.begin; r < source.end; r++)
                workspace->source_places[r] = target.places[source.rows[r]];
            update_densely(self, &target, &source, workspace->source_places);
        } else {
            update_sparsely(&target, &source);
        }
    }
}

void update_within(const struct factor *self, const struct supernode *s, struct range columns,
                   struct range rows, const struct workspace *workspace)
{
    const struct target target = target_of(self, s, workspace);
    int32_t first = (int32_t)columns.begin;
    update_densely(self, &target,
                   &(struct source){target.values + first, self->pivots + s->first_column,
                                    self->layout.supernodes.rows + s->first_row + first, s->height,
                                    first, (int32_t)columns.end - first,
                                    (int32_t)more(rows.begin - first, 0),
                                    (int32_t)rows.end - first},
                   self->counting + first);
}
