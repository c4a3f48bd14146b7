#include "proto/picker.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REFUSE(format, ...)                                                                        \
    saddle_fail(error, SADDLE_INVALID_MODEL, "%s" format, self->place, ##__VA_ARGS__)

/* The index in a name like x7, which a line has in a model without names. Otherwise -1. */
static int32_t index_in_default_name(const struct picker *self, const char *name)
{
    char spare[SADDLE_NUMBER_SIZE];
    long index = *name ? strtol(name + 1, NULL, 10) : -1;
    bool fits = index >= 0 && index < (self->rows ? self->model->rows : self->model->columns) &&
                strcmp(name, (self->rows ? saddle_row_name : saddle_column_name)(
                                 self->model, (int32_t)index, spare)) == 0;
    return fits ? (int32_t)index : -1;
}

static bool pick_by_name(struct picker *self, const char *name, struct saddle_error *error)
{
    const struct saddle_strings *names =
        self->rows ? self->model->row_names : self->model->column_names;
    const char *kind = self->rows ? "rows" : "columns";
    if (saddle_strings_count(names) == 0 &&
        (self->lines[0] = index_in_default_name(self, name)) >= 0)
        return true;
    if (!self->name_repeats) {
        self->name_repeats = arena_array(&self->arena, (size_t)saddle_strings_count(names), 1);
        if (!self->name_repeats)
            return arena_check(&self->arena, error);
        for (int32_t k = 0; k < saddle_strings_count(names); k++) {
            int32_t first = saddle_strings_find(names, saddle_strings_at(names, k));
            self->name_repeats[first] |= first != k;
        }
    }
    self->lines[0] = saddle_strings_find(names, name);
    if (self->lines[0] < 0)
        return REFUSE(": none of the model's %s is named '%.80s'", kind, name);
    return !self->name_repeats[self->lines[0]] ||
           REFUSE(": several %s are named '%.80s'; give an index", kind, name);
}

static bool pick_by_pattern(struct picker *self, const char *pattern, struct saddle_error *error)
{
    if (++self->patterns > MOST_PATTERNS)
        return REFUSE(": a list can have up to %d patterns", MOST_PATTERNS);
    if (!saddle_permit_ask(self->permit, 0, error))
        return false;
    self->count = saddle_model_match(self->model, self->rows, pattern, self->lines, error);
    return self->count > 0 || REFUSE(": %s", error->message);
}

bool pick(struct picker *self, size_t position, struct choice choice, struct saddle_error *error)
{
    int32_t all = self->rows ? self->model->rows : self->model->columns;
    snprintf(self->place, sizeof self->place, "%s[%zu]", self->list, position);
    if (!self->lines &&
        !(self->lines = arena_array(&self->arena, (size_t)all + 1, sizeof(int32_t))))
        return arena_check(&self->arena, error);
    self->count = 1;
    self->lines[0] = choice.index;
    if ((choice.name != NULL) + (choice.pattern != NULL) + choice.has_index != 1)
        return REFUSE(" needs either a name or an index, or else a pattern");
    if (choice.pattern)
        return pick_by_pattern(self, choice.pattern, error);
    if (choice.name)
        return pick_by_name(self, choice.name, error);
    return (choice.index >= 0 && choice.index < all) ||
           REFUSE(": index %d is not among the model's %d %s", choice.index, all,
                  self->rows ? "rows" : "columns");
}
