#include "proto/edits.h"

#include "proto/choices.h"
#include "proto/edit.h"

#include <math.h>

#define REFUSE(format, ...)                                                                        \
    saddle_fail(error, SADDLE_INVALID_MODEL, "%s" format, picker->place, ##__VA_ARGS__)

#define NUMBER_IN(message, name) {(message)->has_##name, (message)->name}
#define SHARED_FIELDS(message)                                                                     \
    CHOICE_IN(message), NUMBER_IN(message, scale), NUMBER_IN(message, value), (message)->field,    \
        .settings[LOWER] = NUMBER_IN(message, lower), .settings[UPPER] = NUMBER_IN(message, upper)

struct edit edit_at(const Saddle__Edits *edits, size_t k)
{
    if (k < edits->n_columns)
        return (struct edit){false, k, SHARED_FIELDS(edits->columns[k]),
                             .settings[COST] = NUMBER_IN(edits->columns[k], cost)};
    k -= edits->n_columns;
    return (struct edit){true, k, SHARED_FIELDS(edits->rows[k])};
}

static bool has_settings(const struct edit *edit)
{
    return edit->settings[COST].is_given || edit->settings[LOWER].is_given ||
           edit->settings[UPPER].is_given;
}

bool is_open(struct edit edit)
{
    return !has_settings(&edit) && !edit.scale.is_given && !edit.value.is_given;
}

int field_of(const struct edit *edit)
{
    return edit->field    ? choice_index("cost|lower|upper|bounds", edit->field)
           : edit->is_row ? RIGHT_HAND_SIDE
                          : COST;
}

static double *numbers_of(const struct saddle_model *model, bool rows, enum field field)
{
    if (field == COST)
        return model->objective;
    if (field == LOWER)
        return rows ? model->row_lower : model->column_lower;
    return rows ? model->row_upper : model->column_upper;
}

/* Picks the edit's lines, and finds the field that its scale or its value is for. */
static bool locate(struct picker *picker, const struct edit *edit, int *field,
                   struct saddle_error *error)
{
    *field = field_of(edit);
    if (!pick(picker, edit->position, edit->choice, error))
        return false;
    if (*field < (edit->is_row ? LOWER : COST))
        return REFUSE(".field must be %slower, upper or bounds, not '%.80s'",
                      edit->is_row ? "" : "cost, ", edit->field);
    if (has_settings(edit) + edit->scale.is_given + edit->value.is_given > 1)
        return REFUSE(" can have a scale, a value or new numbers, but only one of those");
    return !edit->scale.is_given || isfinite(edit->scale.value) || REFUSE(".scale is not finite");
}

static bool covers(int field, enum field part, double number)
{
    return field == (int)part || (part != COST && (field == BOTH_BOUNDS ||
                                                   (field == RIGHT_HAND_SIDE && isfinite(number))));
}

static bool apply_edit(struct picker *picker, const struct edit *edit, struct saddle_error *error)
{
    const struct saddle_model *model = picker->model;
    char spare[SADDLE_NUMBER_SIZE];
    int field;
    if (!locate(picker, edit, &field, error))
        return false;
    if (edit->field && !edit->scale.is_given && !edit->value.is_given)
        return REFUSE(" has a field, and so needs a scale or a value");
    for (int32_t k = 0; k < picker->count; k++) {
        int32_t line = picker->lines[k];
        if (edit->value.is_given && field == RIGHT_HAND_SIDE &&
            model->row_lower[line] != model->row_upper[line] &&
            !isfinite(model->row_lower[line]) == !isfinite(model->row_upper[line]))
            return REFUSE(": row '%.80s' has no single right-hand side; give the field",
                          saddle_row_name(model, line, spare));
        for (enum field part = edit->is_row ? LOWER : COST; part <= UPPER; part++) {
            double *number = numbers_of(model, edit->is_row, part) + line;
            if (edit->settings[part].is_given)
                *number = edit->settings[part].value;
            else if (edit->value.is_given && covers(field, part, *number))
                *number = edit->value.value;
            else if (edit->scale.is_given && covers(field, part, *number) && isfinite(*number))
                *number *= edit->scale.value;
        }
    }
    return true;
}

bool edits_apply(const Saddle__Edits *edits, struct saddle_model *model,
                 struct saddle_permit permit, struct saddle_error *error)
{
    struct picker pickers[] = {{model, .list = "columns", .permit = permit},
                               {model, true, .list = "rows", .permit = permit}};
    bool ok = true;
    for (size_t k = 0; ok && k < edit_count(edits); k++) {
        struct edit edit = edit_at(edits, k);
        ok = apply_edit(&pickers[edit.is_row], &edit, error);
    }
    arena_free(&pickers[0].arena);
    arena_free(&pickers[1].arena);
    return ok && saddle_model_finish(model, NULL, error);
}

#define FILL_IN(edit)                                                                              \
    do {                                                                                           \
        (edit) = arena_copy(arena, edit, sizeof *(edit));                                          \
        if ((edit) && is_scale)                                                                    \
            SET(edit, scale, number);                                                              \
        else if (edit)                                                                             \
            SET(edit, value, number);                                                              \
    } while (0)

Saddle__Edits *edits_filled(struct arena *arena, const Saddle__Edits *edits, bool is_scale,
                            double number)
{
    Saddle__Edits copy = *edits;
    copy.columns = arena_copy(arena, edits->columns, edits->n_columns * sizeof(void *));
    copy.rows = arena_copy(arena, edits->rows, edits->n_rows * sizeof(void *));
    for (size_t k = 0; !arena->failed && k < edit_count(edits); k++) {
        if (!is_open(edit_at(edits, k)))
            continue;
        if (k < copy.n_columns)
            FILL_IN(copy.columns[k]);
        else
            FILL_IN(copy.rows[k - copy.n_columns]);
    }
    return arena->failed ? NULL : arena_copy(arena, &copy, sizeof copy);
}

bool edits_present_value(const Saddle__Edits *edits, const struct saddle_model *model,
                         double *value, struct saddle_error *error)
{
    size_t k = 0;
    while (k < edit_count(edits) && !is_open(edit_at(edits, k)))
        k++;
    if (k == edit_count(edits))
        return saddle_fail(error, SADDLE_INVALID_MODEL,
                           "a sweep needs an edit that has no number, in columns or in rows");
    struct edit edit = edit_at(edits, k);
    struct picker picker = {model, edit.is_row, .list = edit.is_row ? "rows" : "columns"};
    int field;
    bool ok = locate(&picker, &edit, &field, error);
    for (enum field part = edit.is_row ? LOWER : COST; ok && part <= UPPER; part++) {
        double number = numbers_of(model, edit.is_row, part)[picker.lines[0]];
        *value = covers(field, part, number) ? number : *value;
    }
    arena_free(&picker.arena);
    return ok;
}
