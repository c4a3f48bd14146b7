#include "model/builder.h"

#include "model/model.h"
#include "support/error.h"
#include "support/memory.h"
#include "support/string_list.h"
#include "support/utf8.h"

#include <math.h>
#include <stdlib.h>

static bool within_limits(struct builder *builder, int rows, int columns, int entries)
{
    return saddle_limits_check(builder->limits, builder->model.rows + rows,
                               builder->model.columns + columns, builder->entry_count + entries,
                               builder->error);
}

int32_t builder_add_row(struct builder *builder, const char *name)
{
    struct saddle_model *model = &builder->model;
    if (!within_limits(builder, 1, 0, 0) ||
        !(RESERVE(builder->rows, builder->row_capacity, model->rows + 1) ||
          out_of_memory(builder->error)) ||
        !saddle_strings_add(&model->row_names, name, builder->error))
        return -1;
    builder->rows[model->rows] = (struct builder_line){.lower = -INFINITY, .upper = INFINITY};
    return model->rows++;
}

int32_t builder_add_column(struct builder *builder, const char *name)
{
    struct saddle_model *model = &builder->model;
    if (!within_limits(builder, 0, 1, 0) ||
        !(RESERVE(builder->columns, builder->column_capacity, model->columns + 1) ||
          out_of_memory(builder->error)) ||
        !saddle_strings_add(&model->column_names, name, builder->error))
        return -1;
    builder->columns[model->columns] = (struct builder_line){.upper = INFINITY};
    return model->columns++;
}

bool builder_add_entry(struct builder *builder, int32_t row, int32_t column, double value)
{
    if (value == 0)
        return true;
    const struct saddle_limits *limits = builder->limits;
    if (limits && builder->entry_count == limits->nonzeros && !within_limits(builder, 0, 0, 1))
        return false;
    if (!RESERVE(builder->entries, builder->entry_capacity, builder->entry_count + 1))
        return out_of_memory(builder->error);
    builder->entries[builder->entry_count++] = (struct builder_entry){row, column, value};
    return true;
}

int64_t builder_peak_bytes(const struct builder *builder)
{
    const struct saddle_model *model = &builder->model;
    int64_t entry = sizeof(struct builder_entry) + sizeof(int32_t) + sizeof(double);
    /* A line has its notes here, three numbers in the model, and a place in the names' index. */
    int64_t line = sizeof(struct builder_line) + 3 * sizeof(double) + 48;
    return entry * builder->entry_count + line * ((int64_t)model->rows + model->columns) +
           (int64_t)(strings_packed(model->row_names).size +
                     strings_packed(model->column_names).size);
}

static uint32_t from_windows_1252(unsigned char byte)
{
    static const uint16_t from_0x80[] = {
        0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021, 0x2c6,  0x2030, 0x160,
        0x2039, 0x152,  0x8d,   0x17d,  0x8f,   0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178};
    return byte >= 0x80 && byte < 0xa0 ? from_0x80[byte - 0x80] : byte;
}

static bool recode_names(struct builder *builder, struct saddle_strings **names)
{
    int32_t count = saddle_strings_count(*names), first = 0;
    while (first < count && saddle_is_utf8(saddle_strings_at(*names, first)))
        first++;
    if (first == count)
        return true;
    struct saddle_strings *recoded = NULL;
    char *text = NULL;
    int64_t capacity = 0;
    bool ok = model_warn(&builder->model, builder->error,
                         "some names are not UTF-8, and were read as Latin-1 (Windows-1252)");
    for (int32_t k = 0; ok && k < count; k++) {
        const char *name = saddle_strings_at(*names, k);
        bool keep = saddle_is_utf8(name);
        int64_t length = 0;
        for (const char *at = name; ok && !keep && *at; at++) {
            ok = RESERVE(text, capacity, length + 4) || out_of_memory(builder->error);
            length += ok ? utf8_encode(from_windows_1252((unsigned char)*at), text + length) : 0;
        }
        ok = ok && (keep ? saddle_strings_add(&recoded, name, builder->error)
                         : strings_add(&recoded, text, (size_t)length, builder->error));
    }
    free(text);
    saddle_strings_free(*names);
    *names = recoded;
    return ok;
}

static void distribute_entries(const struct builder *builder, struct saddle_model *model)
{
    int64_t *cursor = model->row_starts + 1;
    for (int64_t k = 0; k < builder->entry_count; k++)
        cursor[builder->entries[k].row + 1]++;
    for (int32_t i = 0; i < model->rows; i++)
        cursor[i + 1] += cursor[i];
    for (int64_t k = 0; k < builder->entry_count; k++) {
        int64_t to = cursor[builder->entries[k].row]++;
        model->entry_columns[to] = builder->entries[k].column;
        model->entry_values[to] = builder->entries[k].value;
    }
}

struct saddle_model *builder_finish(struct builder *builder)
{
    struct saddle_model *draft = &builder->model;
    if (!recode_names(builder, &draft->row_names) || !recode_names(builder, &draft->column_names))
        return NULL;
    strings_forget_index(draft->row_names);
    strings_forget_index(draft->column_names);
    struct saddle_model *model =
        saddle_model_create(draft->rows, draft->columns, builder->entry_count, builder->error);
    if (!model)
        return NULL;
    for (int32_t i = 0; i < model->rows; i++) {
        model->row_lower[i] = builder->rows[i].lower;
        model->row_upper[i] = builder->rows[i].upper;
    }
    for (int32_t j = 0; j < model->columns; j++) {
        model->objective[j] = builder->columns[j].cost;
        model->column_lower[j] = builder->columns[j].lower;
        model->column_upper[j] = builder->columns[j].upper;
        model->is_integer[j] = builder->columns[j].is_integer;
    }
    distribute_entries(builder, model);
    free(builder->entries);
    builder->entries = NULL;
    model->maximize = draft->maximize;
    model->offset = draft->offset;
    model->row_names = draft->row_names;
    model->column_names = draft->column_names;
    model->warnings = draft->warnings;
    *draft = (struct saddle_model){0};
    if (saddle_model_finish(model, builder->options, builder->error) &&
        (!builder->warn_of_repeats || model_nonzeros(model) == builder->entry_count ||
         model_warn(model, builder->error, REPEATED_ENTRIES_WARNING)))
        return model;
    saddle_model_free(model);
    return NULL;
}

void builder_free(struct builder *builder)
{
    saddle_strings_free(builder->model.row_names);
    saddle_strings_free(builder->model.column_names);
    saddle_strings_free(builder->model.warnings);
    free(builder->rows);
    free(builder->columns);
    free(builder->entries);
}
