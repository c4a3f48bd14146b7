#include "linear/lu/triangle.h"

#include "support/numeric.h"

#include <stdlib.h>

/* Work is counted in entries of a plain loop. Marks add to that, mostly in mispredicted branches.
 */
enum {
    WORK_PER_NONZERO = 2,
    WORK_TO_MARK = 1,
    WORK_TO_FIND = 6
};

#define INLINE static inline __attribute__((always_inline))

static bool reserve_entries(struct lists *lines, int64_t entries)
{
    return entries < INT32_MAX && RESERVE(lines->indices, lines->index_capacity, entries + 1) &&
           RESERVE(lines->values, lines->value_capacity, entries + 1);
}

bool lists_open(struct lists *lines, int64_t length)
{
    int32_t end = lists_entries(lines);
    if (!reserve_entries(lines, end + length))
        return false;
    lines->starts[++lines->count] = end;
    return true;
}

void triangle_create(struct triangle *triangle, struct pool *pool, int32_t most_slots)
{
    *triangle = (struct triangle){.first_links = NEW_ARRAY(pool, int32_t, most_slots)};
    triangle->lines.starts = NEW_ARRAY(pool, int32_t, (int64_t)most_slots + 2);
    triangle->transposed.starts = NEW_ARRAY(pool, int32_t, (int64_t)most_slots + 2);
}

void triangle_free(struct triangle *triangle)
{
    free(triangle->lines.indices);
    free(triangle->lines.values);
    free(triangle->transposed.indices);
    free(triangle->transposed.values);
    free(triangle->links);
}

/* Also counts the entries of each slot in `counts`. */
static void renumber(struct lists *lines, const int32_t *slots, int32_t *counts)
{
    int32_t kept = 0, k = 0;
    for (int32_t line = 0; line < lines->count; line++) {
        for (int32_t end = lines->starts[line + 1]; k < end; k++) {
            int32_t slot = slots[lines->indices[k]];
            if (slot < 0)
                continue;
            counts[slot]++;
            lines->indices[kept] = slot;
            lines->values[kept++] = lines->values[k];
        }
        lines->starts[line + 1] = kept;
    }
}

bool triangle_finish(struct triangle *triangle, const int32_t *slots)
{
    struct lists *from = &triangle->transposed, *to = &triangle->lines;
    int32_t size = to->count = from->count, *cursors = to->starts + 1;
    if (!reserve_entries(to, lists_entries(from)))
        return false;
    memset(to->starts, 0, ((size_t)size + 2) * sizeof *to->starts);
    renumber(from, slots, cursors + 1);
    for (int32_t slot = 0; slot < size; slot++)
        cursors[slot + 1] += cursors[slot];
    for (int32_t slot = 0, k = 0; slot < size; slot++) {
        for (int32_t end = from->starts[slot + 1]; k < end; k++) {
            int32_t place = cursors[from->indices[k]]++;
            to->indices[place] = slot;
            to->values[place] = from->values[k];
        }
    }
    memset(triangle->first_links, -1, (size_t)size * sizeof *triangle->first_links);
    triangle->link_count = 0;
    return true;
}

bool triangle_add_line(struct triangle *triangle, const struct sparse_vector *line)
{
    int32_t slot = triangle->lines.count;
    if (!RESERVE(triangle->links, triangle->link_capacity,
                 (int64_t)triangle->link_count + line->count) ||
        !lists_open(&triangle->lines, line->count))
        return false;
    triangle->first_links[slot] = -1;
    for (int32_t k = 0; k < line->count; k++) {
        int32_t *first = &triangle->first_links[line->indices[k]];
        lists_add(&triangle->lines, line->indices[k], line->values[k]);
        triangle->links[triangle->link_count] = (struct link){*first, slot, line->values[k]};
        *first = triangle->link_count++;
    }
    return true;
}

void triangle_remove_line(struct triangle *triangle)
{
    struct lists *lines = &triangle->lines;
    lines->count--;
    for (int32_t k = lines->starts[lines->count + 1] - 1; k >= lines->starts[lines->count]; k--)
        triangle->first_links[lines->indices[k]] = triangle->links[--triangle->link_count].next;
}

/* Subtracts `value` times a line from the sweep, and returns the line's length. */
INLINE int32_t subtract_line(const struct lists *lines, int32_t line, double value,
                             double *restrict values, const struct marks *marks)
{
    const int32_t *indices = lines->indices;
    const double *entries = lines->values;
    int32_t begin = lines->starts[line], end = lines->starts[line + 1];
    for (int32_t k = begin; k < end; k++) {
        uint32_t slot = (uint32_t)indices[k];
        values[slot] -= entries[k] * value;
        if (marks)
            mark(*marks, slot);
    }
    return end - begin;
}

/* Applies the diagonal to an element that has had all its subtractions. Returns it, or 0. */
INLINE double settle(double *values, const double *reciprocals, int32_t slot)
{
    double value = reciprocals ? values[slot] * reciprocals[slot] : values[slot];
    return values[slot] = fabs(value) > NEGLIGIBLE ? value : 0;
}

/* The sparse part of the sweep through the factorization's own lines. Returns where it stopped. */
INLINE int32_t forward_by_marks(const struct lists *lines, const double *reciprocals,
                                struct sweep *sweep, struct sparse_vector *out)
{
    const struct marks marks = sweep->marks;
    int32_t size = lines->count, slot = next_marked(marks, 0, size);
    int64_t entries = 0;
    for (; slot < size && entries <= size; slot = next_marked(marks, slot + 1, size)) {
        double value = settle(sweep->values, reciprocals, slot);
        if (value != 0) {
            sparse_vector_add(out, slot, value);
            entries += subtract_line(lines, slot, value, sweep->values, &marks);
        }
    }
    sweep->work += (1 + WORK_TO_MARK) * entries + WORK_TO_FIND * (int64_t)out->count;
    return slot;
}

INLINE void forward_by_slots(const struct lists *lines, const double *reciprocals, int32_t first,
                             struct sweep *sweep, struct sparse_vector *out)
{
    int64_t entries = 0;
    for (int32_t slot = first; slot < lines->count; slot++) {
        double value = settle(sweep->values, reciprocals, slot);
        if (value != 0) {
            sparse_vector_add(out, slot, value);
            entries += subtract_line(lines, slot, value, sweep->values, NULL);
        }
    }
    sweep->work += entries + lines->count - first;
}

/* Subtracts each nonzero from the added lines that hold its slot. */
static int64_t added_lines_by_links(const struct triangle *triangle, const double *reciprocals,
                                    struct sweep *sweep, struct sparse_vector *out)
{
    const struct marks marks = sweep->marks;
    int32_t done = 0, end = triangle->lines.count;
    int64_t entries = 0;
    for (int32_t slot = triangle->transposed.count; slot < end; slot++) {
        for (; done < out->count; done++) {
            double value = out->values[done];
            for (int32_t k = triangle->first_links[out->indices[done]]; k >= 0; entries++) {
                const struct link *link = &triangle->links[k];
                sweep->values[link->line] -= link->value * value;
                mark(marks, (uint32_t)link->line);
                k = link->next;
            }
        }
        slot = next_marked(marks, slot, end);
        if (slot < end && settle(sweep->values, reciprocals, slot) != 0)
            sparse_vector_add(out, slot, sweep->values[slot]);
    }
    return 3 * entries;
}

static int64_t added_lines_by_products(const struct triangle *triangle, const double *reciprocals,
                                       struct sweep *sweep, struct sparse_vector *out)
{
    const struct lists *lines = &triangle->lines;
    const double *values = sweep->values;
    for (int32_t slot = triangle->transposed.count; slot < lines->count; slot++) {
        double even = 0, odd = 0;
        int32_t k = lines->starts[slot], end = lines->starts[slot + 1];
        for (; k + 1 < end; k += 2) {
            even += lines->values[k] * values[lines->indices[k]];
            odd += lines->values[k + 1] * values[lines->indices[k + 1]];
        }
        if (k < end)
            even += lines->values[k] * values[lines->indices[k]];
        sweep_add(sweep, slot, -(even + odd));
        if (settle(sweep->values, reciprocals, slot) != 0)
            sparse_vector_add(out, slot, values[slot]);
    }
    return triangle->link_count + 4 * (int64_t)(lines->count - triangle->transposed.count);
}

INLINE void forward(const struct triangle *triangle, const double *reciprocals, struct sweep *sweep,
                    struct sparse_vector *out)
{
    const struct lists *lines = &triangle->transposed;
    int32_t added = triangle->lines.count - lines->count;
    struct sparse_vector listed = {0, out->indices, out->values};
    int32_t reached = sweep->is_dense ? 0 : forward_by_marks(lines, reciprocals, sweep, &listed);
    if (reached < lines->count) {
        sweep->is_dense = true;
        forward_by_slots(lines, reciprocals, reached, sweep, &listed);
    }
    out->count = listed.count;
    /* The slots that are nonzero now tend to be those that the added lines hold. */
    int64_t work = added / 16 + (listed.count > lines->count / 16
                                     ? added_lines_by_products(triangle, reciprocals, sweep, out)
                                     : added_lines_by_links(triangle, reciprocals, sweep, out));
    sweep->work_in_added_lines += work;
    sweep->work += work + lines->count / SLOTS_PER_GROUP + WORK_PER_NONZERO * (int64_t)out->count;
}

void sweep_forward(const struct triangle *triangle, const double *reciprocals, struct sweep *sweep,
                   struct sparse_vector *out)
{
    if (reciprocals)
        forward(triangle, reciprocals, sweep, out);
    else
        forward(triangle, NULL, sweep, out);
}

/* One step of a backward sweep. Returns the entries that it has used. */
INLINE int32_t take_slot(const struct lists *lines, const double *reciprocals, const int32_t *names,
                         int32_t slot, double *values, const struct marks *marks,
                         struct sparse_vector *out)
{
    double value = reciprocals ? values[slot] * reciprocals[slot] : values[slot];
    values[slot] = 0;
    if (!(fabs(value) > NEGLIGIBLE))
        return 0;
    out->indices[out->count] = names[slot];
    out->values[out->count] = value;
    out->count += names[slot] >= 0;
    return subtract_line(lines, slot, value, values, marks);
}

static void clear_marks(struct sweep *sweep, int32_t slots)
{
    marks_clear(sweep->marks, slots);
    sweep->is_dense = false;
}

INLINE void backward(const struct triangle *triangle, const double *reciprocals,
                     const int32_t *names, struct sweep *sweep, struct sparse_vector *out)
{
    const struct lists lines = triangle->lines;
    struct sparse_vector listed = {0, out->indices, out->values};
    double *values = sweep->values;
    const struct marks marks = sweep->marks;
    int32_t own_lines = triangle->transposed.count, left = sweep->is_dense ? lines.count : 0;
    int64_t entries = 0, added_entries = 0;
    for (int32_t slot = lines.count; left == 0 && (slot = previous_marked(marks, slot)) >= 0;) {
        entries += take_slot(&lines, reciprocals, names, slot, values, &marks, &listed);
        added_entries = slot >= own_lines ? entries : added_entries;
        left = entries > slot ? slot : 0;
    }
    sweep->work += WORK_TO_MARK * entries + WORK_TO_FIND * (int64_t)listed.count;
    for (int32_t slot = left - 1; slot >= 0; slot--) {
        entries += take_slot(&lines, reciprocals, names, slot, values, NULL, &listed);
        added_entries = slot >= own_lines ? entries : added_entries;
    }
    clear_marks(sweep, lines.count);
    out->count = listed.count;
    sweep->work_in_added_lines += added_entries;
    sweep->work +=
        entries + left + lines.count / SLOTS_PER_GROUP + WORK_PER_NONZERO * (int64_t)listed.count;
}

void sweep_backward(const struct triangle *triangle, const double *reciprocals,
                    const int32_t *names, struct sweep *sweep, struct sparse_vector *out)
{
    if (reciprocals)
        backward(triangle, reciprocals, names, sweep, out);
    else
        backward(triangle, NULL, names, sweep, out);
}

void sweep_clear(struct sweep *sweep, const struct sparse_vector *listed, int32_t slots)
{
    for (int32_t k = 0; k < listed->count; k++)
        sweep->values[listed->indices[k]] = 0;
    clear_marks(sweep, slots);
}
