#include "what_if/picker.h"

#include "model/lines.h"
#include "support/error.h"

#include <stdio.h>

static bool pick_by_pattern(struct picker *self, const char *pattern, struct saddle_error *error)
{
    if (++self->patterns > MOST_PATTERNS)
        return REFUSE_PICKED(self, error, ": a list can have up to %d patterns", MOST_PATTERNS);
    if (!saddle_permit_ask(self->permit, 0, error))
        return false;
    self->count = saddle_model_match(self->model, self->rows, pattern, self->lines, error);
    return self->count > 0 || REFUSE_PICKED(self, error, ": %s", error->message);
}

bool pick(struct picker *self, int32_t position, struct saddle_choice choice,
          struct saddle_error *error)
{
    int64_t all = line_count(self->model, self->rows);
    snprintf(self->place, sizeof self->place, "%s[%d]", self->list, position);
    if (!self->lines && !(self->lines = NEW_ARRAY(&self->pool, int32_t, all + 1)))
        return out_of_memory(error);
    if ((choice.name != NULL) + (choice.pattern != NULL) + choice.has_index != 1)
        return REFUSE_PICKED(self, error, " needs either a name or an index, or else a pattern");
    if (choice.pattern)
        return pick_by_pattern(self, choice.pattern, error);
    self->count = 1;
    self->lines[0] = find_line(self->model, self->rows, choice.name, choice.index, error);
    return self->lines[0] >= 0 || REFUSE_PICKED(self, error, ": %s", error->message);
}
