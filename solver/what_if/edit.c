#include "what_if/edit.h"

#include "model/lines.h"

#include <math.h>
#include <string.h>

#define REFUSE(...) REFUSE_PICKED(picker, error, __VA_ARGS__)

static int field_named(const char *word, bool is_row)
{
    static const char *const words[] = {"cost", "lower", "upper", "bounds"};
    for (int field = is_row ? LOWER : COST; word && field < COUNT_OF(words); field++)
        if (strcmp(word, words[field]) == 0)
            return field;
    return word ? -1 : is_row ? RIGHT_HAND_SIDE : COST;
}

struct edit edit_at(const struct saddle_edits *edits, int32_t k)
{
    bool is_row = k >= edits->column_count;
    int32_t position = is_row ? k - edits->column_count : k;
    const struct saddle_edit *given = (is_row ? edits->rows : edits->columns) + position;
    return (struct edit){is_row,
                         position,
                         given,
                         field_named(given->field, is_row),
                         {given->cost, given->lower, given->upper}};
}

static bool has_settings(const struct saddle_edit *edit)
{
    return edit->cost.is_given || edit->lower.is_given || edit->upper.is_given;
}

bool saddle_edit_is_open(const struct saddle_edit *edit)
{
    return !has_settings(edit) && !edit->scale.is_given && !edit->value.is_given;
}

static double *numbers_of(const struct saddle_model *model, bool rows, enum field field)
{
    return field == COST ? model->objective
                         : (field == LOWER ? lower_bounds : upper_bounds)(model, rows);
}

static bool pick_and_check(struct picker *picker, const struct edit *edit,
                           struct saddle_error *error)
{
    const struct saddle_edit *given = edit->given;
    if (!pick(picker, edit->position, given->choice, error))
        return false;
    if (edit->field < 0)
        return REFUSE(".field must be %slower, upper or bounds, not '%.80s'",
                      edit->is_row ? "" : "cost, ", given->field);
    if (edit->is_row && given->cost.is_given)
        return REFUSE(" has a cost, which a row cannot have");
    if (has_settings(given) + given->scale.is_given + given->value.is_given > 1)
        return REFUSE(" can have a scale, a value or new numbers, but only one of those");
    return !given->scale.is_given || isfinite(given->scale.value) || REFUSE(".scale is not finite");
}

static bool covers(int field, enum field part, double number)
{
    return field == (int)part || (part != COST && (field == BOTH_BOUNDS ||
                                                   (field == RIGHT_HAND_SIDE && isfinite(number))));
}

static bool apply_edit(struct picker *picker, const struct edit *edit, struct saddle_error *error)
{
    const struct saddle_model *model = picker->model;
    struct saddle_number scale = edit->given->scale, value = edit->given->value;
    char spare[SADDLE_NUMBER_SIZE];
    if (!pick_and_check(picker, edit, error))
        return false;
    if (edit->given->field && !scale.is_given && !value.is_given)
        return REFUSE(" has a field, and so needs a scale or a value");
    for (int32_t k = 0; k < picker->count; k++) {
        int32_t line = picker->lines[k];
        if (value.is_given && edit->field == RIGHT_HAND_SIDE &&
            model->row_lower[line] != model->row_upper[line] &&
            !isfinite(model->row_lower[line]) == !isfinite(model->row_upper[line]))
            return REFUSE(": row '%.80s' has no single right-hand side; give the field",
                          saddle_row_name(model, line, spare));
        for (enum field part = edit->is_row ? LOWER : COST; part <= UPPER; part++) {
            double *number = numbers_of(model, edit->is_row, part) + line;
            if (edit->settings[part].is_given)
                *number = edit->settings[part].value;
            else if (value.is_given && covers(edit->field, part, *number))
                *number = value.value;
            else if (scale.is_given && covers(edit->field, part, *number) && isfinite(*number))
                *number *= scale.value;
        }
    }
    return true;
}

bool apply_edits(struct saddle_model *model, const struct saddle_edits *edits,
                 struct saddle_permit permit, struct saddle_error *error)
{
    struct picker pickers[] = {{model, .list = "columns", .permit = permit},
                               {model, true, .list = "rows", .permit = permit}};
    bool ok = true;
    for (int32_t k = 0; ok && k < edit_count(edits); k++) {
        struct edit edit = edit_at(edits, k);
        ok = apply_edit(&pickers[edit.is_row], &edit, error);
    }
    pool_free(&pickers[0].pool);
    pool_free(&pickers[1].pool);
    return ok;
}

bool present_value(const struct saddle_model *model, struct edit edit, double *value,
                   struct saddle_error *error)
{
    struct picker picker = {model, edit.is_row, .list = edit.is_row ? "rows" : "columns"};
    bool ok = pick_and_check(&picker, &edit, error);
    for (enum field part = edit.is_row ? LOWER : COST; ok && part <= UPPER; part++) {
        double number = numbers_of(model, edit.is_row, part)[picker.lines[0]];
        *value = covers(edit.field, part, number) ? number : *value;
    }
    pool_free(&picker.pool);
    return ok;
}
