#include "proto/ranging.h"

#include <math.h>
#include <stdlib.h>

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

static Saddle__Range *range_of(struct arena *arena, const struct listing *self,
                               struct saddle_ranging *ranging, struct subject subject)
{
    const struct saddle_model *model = self->model;
    Saddle__Range *range = NEW_MESSAGE(arena, range);
    char spare[SADDLE_NUMBER_SIZE];
    int32_t k = subject.bound.index;
    if (!range)
        return NULL;
    struct saddle_interval interval;
    if (subject.is_row) {
        interval = saddle_ranging_row(ranging, subject.bound);
        range->field = model->row_lower[k] == model->row_upper[k] ? "bounds"
                       : subject.bound.is_upper                   ? "upper"
                                                                  : "lower";
        SET(range, value, (subject.bound.is_upper ? model->row_upper : model->row_lower)[k]);
    } else {
        interval = saddle_ranging_cost(ranging, k);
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
    list_subjects(&self);
    if (query.pattern && !self.has_match) {
        saddle_fail(error, SADDLE_INVALID_MODEL,
                    "the pattern '%.80s' fits no name; only * and ? are wild", query.pattern);
        return NULL;
    }
    SET(message, total, self.count);
    message->n_entries = page_size(query.page, self.count);
    message->entries = arena_array(arena, message->n_entries, sizeof(void *));
    struct saddle_ranging *ranging =
        arena_check(arena, error) ? saddle_ranging_create(model, vertex, error) : NULL;
    bool ok = ranging != NULL;
    for (size_t k = 0; ok && k < message->n_entries; k++) {
        message->entries[k] =
            range_of(arena, &self, ranging, self.subjects[(size_t)query.page.offset + k]);
        ok = query.gives_up && *query.gives_up
                 ? saddle_fail(error, SADDLE_IO_ERROR, "the ranging was interrupted")
                 : arena_check(arena, error);
    }
    saddle_ranging_free(ranging);
    return ok ? message : NULL;
}
