/* What the fuzz targets share. Each aborts if a promise is broken. */
#ifndef FUZZ_H
#define FUZZ_H

#include "saddle.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const struct saddle_limits SMALL = {
    .bytes = 1 << 20, .rows = 2000, .columns = 2000, .nonzeros = 20000, .memory = 64 << 20};

static inline void require(bool promise)
{
    if (!promise)
        abort();
}

static inline void require_clear_error(const struct saddle_error *error)
{
    require(error->code != SADDLE_OK && error->message[0] != '\0' &&
            saddle_is_utf8(error->message));
}

static inline struct saddle_options *brief_options(void)
{
    struct saddle_error error;
    struct saddle_options *options = saddle_options_create(&error);
    require(saddle_options_set(options, "iteration_limit", "90", &error) &&
            saddle_options_set(options, "node_limit", "30", &error));
    return options;
}

static inline bool same_numbers(const double *a, const double *b, int64_t count)
{
    for (int64_t k = 0; k < count; k++)
        if (a[k] != b[k])
            return false;
    return true;
}

/* A model that was accepted can be solved, and reads back from text with the same numbers. */
static inline void exercise(const struct saddle_model *model, const struct saddle_options *options)
{
    struct saddle_error error;
    struct saddle_result *result = saddle_solve(model, options, &error);
    require(result != NULL);
    saddle_result_free(result);
    for (int format = SADDLE_FORMAT_MPS; format <= SADDLE_FORMAT_LP; format++) {
        char *text = NULL;
        size_t size = 0;
        FILE *file = open_memstream(&text, &size);
        bool written = saddle_model_write(model, format, saddle_file_sink(file), &error);
        fclose(file);
        struct saddle_span span = {text, size};
        struct saddle_model *back =
            written ? saddle_model_read(saddle_span_source(&span), NULL, NULL, &error) : NULL;
        require(!written ||
                (back && back->rows == model->rows && back->columns == model->columns &&
                 memcmp(back->is_integer, model->is_integer, (size_t)model->columns) == 0 &&
                 same_numbers(back->objective, model->objective, model->columns) &&
                 same_numbers(back->column_lower, model->column_lower, model->columns) &&
                 same_numbers(back->column_upper, model->column_upper, model->columns) &&
                 same_numbers(back->row_lower, model->row_lower, model->rows) &&
                 same_numbers(back->row_upper, model->row_upper, model->rows) &&
                 same_numbers(back->entry_values, model->entry_values,
                              model->row_starts[model->rows])));
        saddle_model_free(back);
        free(text);
    }
}

#endif
