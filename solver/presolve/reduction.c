#include "presolve/reduction.h"

static bool grow_log(void *address_of_array, int64_t *capacity, int64_t needed, size_t size,
                     int threads)
{
    size_t before = (size_t)*capacity * size;
    char *array;
    if (!grow_array(address_of_array, capacity, needed, size))
        return false;
    memcpy(&array, address_of_array, sizeof array);
    touch_pages(array + before, (size_t)*capacity * size - before, threads);
    return true;
}

#define RESERVE_LOG(p, array, capacity, needed)                                                    \
    ((needed) <= (p)->capacity ||                                                                  \
     grow_log(&(p)->array, &(p)->capacity, needed, sizeof *(p)->array, (p)->threads))

void log_record(struct presolve *p, struct record record)
{
    static const char zeros[sizeof *p->rests];
    const char *rest = (const char *)&record + SHORT_RECORD;
    record.is_long = memcmp(rest, zeros, sizeof zeros) != 0;
    p->failed = p->failed || !RESERVE_LOG(p, records, record_capacity, p->record_count + 1) ||
                !RESERVE_LOG(p, rests, rest_capacity, p->rest_count + 1) ||
                !RESERVE_LOG(p, entries, entry_capacity, p->entry_count + record.length + 1);
    if (p->failed)
        return;
    memcpy(&p->records[p->record_count++], &record, SHORT_RECORD);
    if (record.is_long)
        memcpy(&p->rests[p->rest_count++], rest, sizeof *p->rests);
}

static void log_with_length(struct presolve *p, struct record record, int64_t length)
{
    p->failed |= length > LONGEST_RECORD;
    record.length = (unsigned)length & LONGEST_RECORD;
    log_record(p, record);
}

static void log_with(struct presolve *p, struct record record, const struct side *side,
                     const struct side *other_side, int32_t line)
{
    log_with_length(p, record, side->lengths[line]);
    if (p->failed)
        return;
    FOR_KEPT_ENTRIES (*side, *other_side, line, k)
        p->entries[p->entry_count++] = entry_at(side, k);
}

void log_with_row(struct presolve *p, struct record record)
{
    log_with(p, record, &p->rows, &p->columns, record.row);
}

void log_with_column(struct presolve *p, struct record record)
{
    log_with(p, record, &p->columns, &p->rows, record.column);
}

void log_with_both(struct presolve *p, struct record record)
{
    record.other = p->columns.lengths[record.column];
    log_with_length(p, record, (int64_t)record.other + p->rows.lengths[record.row]);
    if (p->failed)
        return;
    FOR_COLUMN_ENTRIES (p, record.column, k)
        p->entries[p->entry_count++] = entry_at(&p->columns, k);
    FOR_ROW_ENTRIES (p, record.row, k)
        p->entries[p->entry_count++] = entry_at(&p->rows, k);
}

static void remove_line(struct side *side, struct side *other_side, int32_t line)
{
    side->kept[line] = false;
    FOR_KEPT_ENTRIES (*side, *other_side, line, k) {
        other_side->lengths[side->matrix.indices[k]]--;
        other_side->dirty[side->matrix.indices[k]] = true;
    }
}

void remove_row(struct presolve *p, int32_t row)
{
    remove_line(&p->rows, &p->columns, row);
    p->removed++;
}

void remove_column(struct presolve *p, int32_t column)
{
    remove_line(&p->columns, &p->rows, column);
    p->removed++;
}

void shift_by_column(struct presolve *p, int32_t column, double value)
{
    if (value == 0)
        return;
    p->lp.offset += p->lp.cost[column] * value;
    FOR_COLUMN_ENTRIES (p, column, k) {
        struct entry entry = entry_at(&p->columns, k);
        double shift = entry.value * value;
        p->lp.row_lower[entry.index] -= shift;
        p->lp.row_upper[entry.index] -= shift;
        p->row_magnitudes[entry.index] = larger(p->row_magnitudes[entry.index], fabs(shift));
    }
}

bool tighten_column(struct presolve *p, int32_t column, struct interval bounds, double slop)
{
    double *lower = &p->lp.column_lower[column], *upper = &p->lp.column_upper[column];
    if (must_be_whole(p, column)) {
        /* Only the row's own slop counts. Behind a big M, a bound of 1e-8 calls for a 1. */
        bounds.lower = ceil(bounds.lower - slop - ROUNDING * finite_or_zero(fabs(bounds.lower)));
        bounds.upper = floor(bounds.upper + slop + ROUNDING * finite_or_zero(fabs(bounds.upper)));
        if (bounds.lower > bounds.upper)
            return false;
        slop = 0;
    }
    if (bounds.lower > *upper + slop || bounds.upper < *lower - slop)
        return false;
    if (bounds.lower <= *lower && bounds.upper >= *upper)
        return true;
    *lower = clamp(bounds.lower, *lower, *upper);
    *upper = clamp(bounds.upper, *lower, *upper);
    p->columns.dirty[column] = true;
    FOR_COLUMN_ENTRIES (p, column, k)
        p->rows.dirty[p->columns.matrix.indices[k]] = true;
    return true;
}

bool can_be_expressed(const struct presolve *p, int32_t row, struct entry entry)
{
    if (!must_be_whole(p, entry.index))
        return true;
    FOR_ROW_ENTRIES (p, row, k)
        if (!must_be_whole(p, p->rows.matrix.indices[k]) ||
            !is_whole(p->rows.matrix.values[k] / entry.value))
            return false;
    return is_whole(p->lp.row_lower[row] / entry.value) &&
           is_whole(p->lp.row_upper[row] / entry.value);
}

uint8_t rest_at_bound(double *value, double lower, double upper)
{
    bool at_upper = fabs(upper) < fabs(lower);
    *value = at_upper ? upper : finite_or_zero(lower);
    return at_upper ? SADDLE_AT_UPPER : isfinite(lower) ? SADDLE_AT_LOWER : SADDLE_FREE;
}

bool returns_bound(const struct record *record, double multiplier, uint8_t *survivor,
                   uint8_t *removed)
{
    if (!survivor)
        return multiplier > 0 ? record->gave_lower : record->gave_upper;
    bool returns = is_at_bound(*survivor) &&
                   (*survivor == SADDLE_AT_LOWER ? record->gave_lower : record->gave_upper);
    *removed = returns ? status_of_multiple(*survivor, record->factor) : SADDLE_BASIC;
    *survivor = returns ? SADDLE_BASIC : *survivor;
    return returns;
}
