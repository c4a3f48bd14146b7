#include "linear/lu/carry.h"

/* The entries change owner, and what lies in the pool is copied. */
static void move_lists(struct lists *to, struct lists *from)
{
    int32_t *starts = to->starts;
    memcpy(starts, from->starts, ((size_t)from->count + 1) * sizeof *starts);
    *to = *from;
    to->starts = starts;
    *from = (struct lists){0};
}

static void move_triangle(struct triangle *to, struct triangle *from)
{
    memcpy(to->first_links, from->first_links, (size_t)from->lines.count * sizeof(int32_t));
    move_lists(&to->lines, &from->lines);
    move_lists(&to->transposed, &from->transposed);
    to->links = from->links;
    to->link_capacity = from->link_capacity;
    to->link_count = from->link_count;
    from->links = NULL;
}

static void rename_slots(int32_t *names, int32_t *slots, int32_t name_count, const int32_t *old,
                         int32_t slot_count, const int32_t *numbers)
{
    memset(slots, -1, (size_t)name_count * sizeof *slots);
    for (int32_t slot = 0; slot < slot_count; slot++) {
        names[slot] = old[slot] < 0 ? -1 : numbers[old[slot]];
        if (names[slot] >= 0)
            slots[names[slot]] = slot;
    }
}

bool lu_carry_over(struct lu *to, struct lu *from, const int32_t *row_numbers,
                   const int32_t *column_numbers)
{
    int32_t slots = from->upper.lines.count;
    if (slots >= to->rows + to->most_updates)
        return false;
    move_triangle(&to->lower, &from->lower);
    move_triangle(&to->upper, &from->upper);
    copy_vector(to->reciprocals, from->reciprocals, slots);
    rename_slots(to->slot_rows, to->row_slots, to->rows, from->slot_rows, slots, row_numbers);
    rename_slots(to->slot_columns, to->column_slots, to->matrix->lines, from->slot_columns, slots,
                 column_numbers);
    to->factor_work = from->factor_work;
    to->sweep.work_in_added_lines = from->sweep.work_in_added_lines;
    return true;
}

bool lu_add_row(struct lu *lu, int32_t row, const struct sparse_vector *entries)
{
    const struct sparse *matrix = lu->matrix;
    int32_t slot = lu->upper.lines.count, unit = matrix->lines - lu->rows + row;
    for (int32_t k = 0; k < entries->count; k++)
        if (lu_has_column(lu, entries->indices[k]))
            sweep_add(&lu->sweep, lu->column_slots[entries->indices[k]], entries->values[k]);
    sweep_forward(&lu->upper, lu->reciprocals, &lu->sweep, &lu->halfway);
    sweep_clear(&lu->sweep, &lu->halfway, slot);
    lu->reciprocals[slot] = 1 / matrix->values[matrix->starts[unit]];
    lu->slot_rows[slot] = row;
    lu->slot_columns[slot] = unit;
    lu->row_slots[row] = lu->column_slots[unit] = slot;
    return triangle_add_line(&lu->lower, &lu->halfway) &&
           triangle_add_line(&lu->upper, &(struct sparse_vector){0});
}
