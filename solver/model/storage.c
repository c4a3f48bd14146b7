/* The stored form of a model, described in docs/architecture.md. */
#include "model/model.h"
#include "support/archive.h"
#include "support/error.h"
#include "support/string_list.h"

#include <stdlib.h>
#include <string.h>

enum {
    MODEL_FORMAT = 1
};

struct sizes {
    int32_t rows, columns;
    int64_t nonzeros;
};

static bool archive_sizes(struct archive *archive, struct sizes *sizes)
{
    archive_header(archive, "SADDLELP", MODEL_FORMAT);
    ARCHIVE_VALUE(archive, *sizes);
    return archive_seal(archive);
}

static void archive_numbers(struct archive *archive, struct saddle_model *model, int64_t nonzeros)
{
    int32_t maximize = model->maximize;
    ARCHIVE_VALUE(archive, maximize);
    model->maximize = maximize != 0;
    ARCHIVE_VALUE(archive, model->offset);
    ARCHIVE_ARRAY(archive, model->objective, model->columns);
    ARCHIVE_ARRAY(archive, model->column_lower, model->columns);
    ARCHIVE_ARRAY(archive, model->column_upper, model->columns);
    ARCHIVE_ARRAY(archive, model->row_lower, model->rows);
    ARCHIVE_ARRAY(archive, model->row_upper, model->rows);
    ARCHIVE_ARRAY(archive, model->row_starts, model->rows + 1);
    ARCHIVE_ARRAY(archive, model->entry_columns, nonzeros);
    ARCHIVE_ARRAY(archive, model->entry_values, nonzeros);
}

static void archive_strings(struct archive *archive, struct saddle_strings **list)
{
    struct saddle_span packed = strings_packed(*list);
    uint64_t size = packed.size;
    ARCHIVE_VALUE(archive, size);
    if (!archive_seal(archive) || !archive_require(archive, size < (uint64_t)1 << 48, "is damaged"))
        return;
    if (!archive->loading) {
        archive_bytes(archive, (void *)packed.bytes, size);
        return;
    }
    if (size == 0)
        return;
    char *text = calloc(size, 1);
    archive_bytes(archive, text, text ? size : 0);
    *list = text ? strings_unpack(text, size) : NULL;
    archive->failed = archive->failed || (!*list && !out_of_memory(archive->error));
}

static bool archive_contents(struct archive *archive, struct saddle_model *model, int64_t nonzeros)
{
    archive_numbers(archive, model, nonzeros);
    archive_strings(archive, &model->row_names);
    archive_strings(archive, &model->column_names);
    archive_strings(archive, &model->warnings);
    return archive_seal(archive);
}

bool saddle_model_save(const struct saddle_model *model, struct saddle_sink sink,
                       struct saddle_error *error)
{
    struct archive archive;
    struct saddle_model view = *model;
    struct sizes sizes = {model->rows, model->columns, model_nonzeros(model)};
    archive_for_saving(&archive, sink, error);
    return archive_sizes(&archive, &sizes) && archive_contents(&archive, &view, sizes.nonzeros);
}

struct saddle_model *saddle_model_load(struct saddle_source source, struct saddle_error *error)
{
    struct archive archive;
    struct sizes sizes = {0};
    archive_for_loading(&archive, source, error);
    if (!archive_sizes(&archive, &sizes))
        return NULL;
    struct saddle_model *model =
        saddle_model_create(sizes.rows, sizes.columns, sizes.nonzeros, error);
    if (model && archive_contents(&archive, model, sizes.nonzeros) &&
        archive_require(&archive, model_nonzeros(model) == sizes.nonzeros, "is inconsistent") &&
        model_check_structure(model, error))
        return model;
    saddle_model_free(model);
    return NULL;
}

uint64_t model_fingerprint(const struct saddle_model *model)
{
    struct archive archive;
    struct saddle_model view = *model;
    archive_for_saving(&archive, discarding_sink(), NULL);
    archive_numbers(&archive, &view, model_nonzeros(model));
    return XXH3_64bits_digest(&archive.checksum);
}
