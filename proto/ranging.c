#include "proto/ranging.h"

#include <math.h>
#include <stdlib.h>

/* With its name. */
enum {
    BYTES_PER_RANGE = sizeof(Saddle__Range) + 64
};

/* A cost, or a row's bound. */
struct subject {
    bool is_row;
    struct saddle_bound bound;
    double price;
};

struct listing {
    const struct saddle_model *model;
    const struct saddle_result *vertex;
    struct ranging_query query;
    struct subject *subjects;
    int64_t count;
    bool has_match;
};

static bool is_wanted(struct listing *self, const char *name)
{
    bool matches = !self->query.pattern || saddle_glob_matches(self->query.pattern, name);
    self->has_match |= matches;
    return matches;
}

static void list_row(struct listing *self, int32_t i)
{
    const double bounds[] = {self->model->row_lower[i], self->model->row_upper[i]};
    bool is_equality = bounds[0] == bounds[1];
    int status = self->vertex->row_status[i];
    for (int side = 0; side < 2 - is_equality; side++) {
        bool binds = is_equality ? status != SADDLE_BASIC : status == SADDLE_AT_LOWER + side;
        if (isfinite(bounds[side]) && (binds || !self->query.only_binding))
            self->subjects[self->count++] =
                (struct subject){true, {i, side}, binds ? self->vertex->y[i] : 0};
    }
}

static int by_falling_price(const void *a, const void *b)
{
    const struct subject *one = a, *other = b;
    double first = fabs(one->price), second = fabs(other->price);
    return first != second ? (first < second) - (first > second)
                           : one->bound.index - other->bound.index;
}

static void list_subjects(struct listing *self)
{
    char spare[SADDLE_NUMBER_SIZE];
    bool has_costs = self->query.kind != ROW_RANGES && !self->query.only_binding;
    for (int32_t j = 0; has_costs && j < self->model->columns; j++)
        if (is_wanted(self, saddle_column_name(self->model, j, spare)))
            self->subjects[self->count++] = (struct subject){false, {j, false}, self->vertex->x[j]};
    for (int32_t i = 0; self->query.kind != COLUMN_RANGES && i < self->model->rows; i++)
        if (is_wanted(self, saddle_row_name(self->model, i, spare)))
            list_row(self, i);
    if (self->query.only_binding)
        qsort(self->subjects, (size_t)self->count, sizeof *self->subjects, by_falling_price);
}

/* Once the known ones have run out, it asks for no more. */
static bool find_interval(struct ranging_query *query, struct saddle_ranging *ranging,
                          struct subject subject, struct saddle_interval *interval,
                          struct saddle_error *error)
{
    ptrdiff_t count = 0;
    for (size_t size = 0; query->known.read; size += (size_t)count) {
        if (size == sizeof *interval)
            return true;
        count = query->known.read(query->known.context, (char *)interval + size,
                                  sizeof *interval - size, error);
        if (count < 0)
            return false;
        query->known.read = count > 0 ? query->known.read : NULL;
    }
    *interval = subject.is_row ? saddle_ranging_row(ranging, subject.bound)
                               : saddle_ranging_cost(ranging, subject.bound.index);
    return (!query->found.write ||
            query->found.write(query->found.context, interval, sizeof *interval, error)) &&
           saddle_permit_ask(query->permit, 0, error);
}

static Saddle__Range *range_of(struct arena *arena, const struct listing *self,
                               struct subject subject, struct saddle_interval interval)
{
    const struct saddle_model *model = self->model;
    Saddle__Range *range = NEW_MESSAGE(arena, range);
    char spare[SADDLE_NUMBER_SIZE];
    int32_t k = subject.bound.index;
    if (!range)
        return NULL;
    if (subject.is_row) {
        range->field = model->row_lower[k] == model->row_upper[k] ? "bounds"
                       : subject.bound.is_upper                   ? "upper"
                                                                  : "lower";
        SET(range, value, (subject.bound.is_upper ? model->row_upper : model->row_lower)[k]);
    } else {
        range->field = "cost";
        SET(range, value, model->objective[k]);
    }
    range->kind = subject.is_row ? "row" : "column";
    range->name =
        arena_text(arena, (subject.is_row ? saddle_row_name : saddle_column_name)(model, k, spare));
    range->status = (char *)saddle_basis_status_name(
        (subject.is_row ? self->vertex->row_status : self->vertex->column_status)[k]);
    SET(range, index, k);
    SET(range, from, interval.from);
    SET(range, to, interval.to);
    SET(range, price, subject.price);
    SET(range, one_sided, interval.from == range->value || interval.to == range->value);
    return range;
}

Saddle__Ranging *ranging_to_message(struct arena *arena, const struct saddle_model *model,
                                    const struct saddle_result *vertex, struct ranging_query query,
                                    struct saddle_error *error)
{
    size_t most = (size_t)model->columns + 2 * (size_t)model->rows;
    struct listing self = {model, vertex, query,
                           .subjects = arena_array(arena, most, sizeof(struct subject))};
    Saddle__Ranging *message = NEW_MESSAGE(arena, ranging);
    if (!arena_check(arena, error))
        return NULL;
    /* Anything else has no statuses, and is refused below. */
    if (vertex->vertex)
        list_subjects(&self);
    if (vertex->vertex && query.pattern && !self.has_match) {
        saddle_fail(error, SADDLE_INVALID_MODEL,
                    "the pattern '%.80s' fits no name; only * and ? are wild", query.pattern);
        return NULL;
    }
    SET(message, total, self.count);
    message->n_entries = page_size(query.page, self.count);
    if (!saddle_permit_ask(query.permit, (int64_t)message->n_entries * BYTES_PER_RANGE, error))
        return NULL;
    message->entries = arena_array(arena, message->n_entries, sizeof(void *));
    struct saddle_ranging *ranging =
        arena_check(arena, error) ? saddle_ranging_create_with(model, vertex, query.permit, error)
                                  : NULL;
    bool ok = ranging != NULL;
    for (size_t k = 0; ok && k < message->n_entries; k++) {
        struct subject subject = self.subjects[(size_t)query.page.offset + k];
        struct saddle_interval interval;
        ok = find_interval(&query, ranging, subject, &interval, error);
        message->entries[k] = ok ? range_of(arena, &self, subject, interval) : NULL;
        ok = ok && arena_check(arena, error);
    }
    saddle_ranging_free(ranging);
    return ok ? message : NULL;
}
