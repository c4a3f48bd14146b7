/* What a fork makes of its parent's model, start and options. */
#include "model/change.h"
#include "model/lines.h"
#include "model/start.h"
#include "support/error.h"
#include "what_if/edit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The parent's lines of one kind that are to go. */
struct deletion {
    bool rows;
    bool *dropped; /* with room for the new lines too; NULL if there are none */
};

static bool choose_lines(struct deletion *deletion, const struct saddle_model *model,
                         const struct saddle_edits *edits, struct saddle_permit permit,
                         struct saddle_error *error)
{
    bool rows = deletion->rows, ok = true;
    int32_t count = rows ? edits->deleted_row_count : edits->deleted_column_count;
    size_t room = (size_t)line_count(model, rows) + 1;
    for (int32_t k = 0; k < edits->change_count; k++)
        if (edits->changes[k].kind == (rows ? SADDLE_ADD_ROWS : SADDLE_ADD_COLUMNS))
            room += edits->changes[k].count > 0 ? (size_t)edits->changes[k].count : 0;
    if (count > 0 && !(deletion->dropped = calloc(room, sizeof(bool))))
        return out_of_memory(error);
    struct picker picker = {model, rows, rows ? "delete_rows" : "delete_columns", .permit = permit};
    for (int32_t k = 0; ok && k < count; k++) {
        ok = pick(&picker, k, (rows ? edits->deleted_rows : edits->deleted_columns)[k], error);
        for (int32_t at = 0; ok && at < picker.count; at++)
            deletion->dropped[picker.lines[at]] = true;
    }
    pool_free(&picker.pool);
    return ok;
}

static bool apply_changes(struct saddle_model *model, const struct saddle_edits *edits,
                          struct origins *origins, struct saddle_error *error)
{
    for (int32_t k = 0; k < edits->change_count; k++) {
        enum saddle_change_kind kind = edits->changes[k].kind;
        if (kind == SADDLE_DELETE_COLUMNS || kind == SADDLE_DELETE_ROWS)
            return saddle_fail(error, SADDLE_INVALID_MODEL,
                               "changes[%d] deletes lines; choose those in deleted_rows or "
                               "deleted_columns",
                               k);
        if (!model_change(model, &edits->changes[k], origins, error))
            return false;
    }
    return true;
}

/* With their names, the lines that stay can still be matched with the parent's. */
static bool delete_lines(const struct deletion *deletion, struct saddle_model *model,
                         struct origins *origins, struct saddle_error *error)
{
    return !deletion->dropped || (name_lines_by_default(model, deletion->rows,
                                                        line_count(model, deletion->rows), error) &&
                                  (drop_lines(model, deletion->rows, deletion->dropped, origins) ||
                                   out_of_memory(error)));
}

bool saddle_model_edit(struct saddle_model *model, const struct saddle_edits *edits,
                       const struct saddle_start *start, struct saddle_start **carried,
                       struct saddle_permit permit, struct saddle_error *error)
{
    struct deletion columns = {.rows = false}, rows = {.rows = true};
    struct origins own = {0}, *origins = start ? &own : NULL;
    bool ok =
        (!origins || origins_reset(origins, model) || out_of_memory(error)) &&
        choose_lines(&columns, model, edits, permit, error) &&
        choose_lines(&rows, model, edits, permit, error) &&
        apply_changes(model, edits, origins, error) && apply_edits(model, edits, permit, error) &&
        delete_lines(&columns, model, origins, error) &&
        delete_lines(&rows, model, origins, error) && saddle_model_finish(model, NULL, error) &&
        (!start || (*carried = start_carried(start, model, origins)) || out_of_memory(error));
    free(columns.dropped);
    free(rows.dropped);
    origins_free(&own);
    return ok;
}

/* These make sense only with the restart scheme, or the method, that they were given for. */
#define OF_RESTARTS " restart restart_length sharpness restart_beta working_set "
#define OF_METHOD OF_RESTARTS "step_scale preset "
#define OF_FIRST_ORDER OF_METHOD "scaling check_interval primal_weight primal_weight_rule "

static bool is_set(const struct saddle_options *options, const char *name)
{
    char value[SADDLE_NUMBER_SIZE];
    return saddle_options_get(options, name, value);
}

/* The names of the parent's options that a fork with these leaves behind, between spaces. */
static const char *outdated_by(const struct saddle_options *options)
{
    char method[SADDLE_NUMBER_SIZE] = "";
    saddle_options_get(options, "method", method);
    if (strcmp(method, "simplex") == 0 || strcmp(method, "barrier") == 0)
        return OF_FIRST_ORDER;
    if (*method || is_set(options, "preset"))
        return OF_METHOD;
    bool has_restarts = is_set(options, "restart") || is_set(options, "restart_length") ||
                        is_set(options, "sharpness");
    return has_restarts ? OF_RESTARTS : "";
}

void saddle_options_inherit(struct saddle_options *options, const struct saddle_options *parent)
{
    const char *outdated = outdated_by(options);
    const struct saddle_option_info *info;
    struct saddle_error impossible;
    char word[2 * SADDLE_NUMBER_SIZE], value[SADDLE_NUMBER_SIZE];
    for (int k = 0; (info = saddle_option_info(k)); k++) {
        snprintf(word, sizeof word, " %s ", info->name);
        if (!strstr(outdated, word) && !is_set(options, info->name) &&
            saddle_options_get(parent, info->name, value))
            saddle_options_set(options, info->name, value, &impossible);
    }
}
