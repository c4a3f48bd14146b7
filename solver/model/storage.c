/* The stored form of a model, described in docs/architecture.md. */
#include "model/model.h"
#include "support/archive.h"
#include "support/error.h"
#include "support/memory.h"
#include "support/string_list.h"

#include <stdlib.h>
#include <string.h>

/* A model is saved in the first version that can hold it. */
enum {
    FORMAT_WITHOUT_FAMILIES = 1,
    FORMAT_WITHOUT_INTEGERS = 2,
    MODEL_FORMAT = 3
};

struct sizes {
    int32_t rows, columns;
    int64_t nonzeros;
};

static bool archive_sizes(struct archive *archive, uint32_t *version, struct sizes *sizes)
{
    *version = archive_header(archive, "SADDLELP", *version);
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

/* It is sealed, so that no damaged size is allocated. */
static bool archive_size(struct archive *archive, uint64_t *size)
{
    ARCHIVE_VALUE(archive, *size);
    return archive_seal(archive) &&
           archive_require(archive, *size < (uint64_t)1 << 48, "is damaged");
}

static void archive_strings(struct archive *archive, struct saddle_strings **list)
{
    struct saddle_span packed = strings_packed(*list);
    uint64_t size = packed.size;
    if (!archive_size(archive, &size))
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

/* What is loaded comes from `pool`, with a NUL after it. */
static void archive_span(struct archive *archive, struct saddle_span *span, struct pool *pool)
{
    uint64_t size = span->size;
    if (!archive_size(archive, &size))
        return;
    if (archive->loading)
        *span = (struct saddle_span){pool_allocate(pool, (int64_t)size + 1, 1), size};
    archive->failed = pool->failed && !out_of_memory(archive->error);
    if (size > 0)
        archive_bytes(archive, (void *)span->bytes, size);
}

static void archive_family(struct archive *archive, struct saddle_family *family, struct pool *pool)
{
    struct saddle_span name = {family->name, family->name ? strlen(family->name) : 0};
    struct saddle_span members = {
        family->members, family->members ? (size_t)family->member_count * sizeof(int64_t) : 0};
    ARCHIVE_VALUE(archive, family->axis_count);
    archive_span(archive, &name, pool);
    archive_span(archive, &members, pool);
    if (!archive_require(archive, family->axis_count >= 0, "is inconsistent"))
        return;
    struct saddle_span *axes = archive->loading
                                   ? NEW_ARRAY(pool, struct saddle_span, family->axis_count)
                                   : (struct saddle_span *)family->axes;
    archive->failed = pool->failed && !out_of_memory(archive->error);
    for (int32_t k = 0; !archive->failed && k < family->axis_count; k++)
        archive_span(archive, &axes[k], pool);
    *family = (struct saddle_family){name.bytes, family->axis_count, axes,
                                     (int64_t)(members.size / sizeof(int64_t)),
                                     members.size > 0 ? members.bytes : NULL};
}

static void archive_families(struct archive *archive, struct saddle_strings **list)
{
    int32_t count = families_count(strings_families(*list));
    ARCHIVE_VALUE(archive, count);
    for (int32_t k = 0; k < count && !archive->failed; k++) {
        struct pool pool = {0};
        struct saddle_family family =
            archive->loading ? (struct saddle_family){0} : families_at(strings_families(*list), k);
        archive_family(archive, &family, &pool);
        if (archive_seal(archive) && archive->loading)
            archive->failed = !saddle_strings_add_family(list, &family, archive->error);
        pool_free(&pool);
    }
}

static void archive_integers(struct archive *archive, struct saddle_model *model)
{
    uint8_t *marks = (uint8_t *)model->is_integer;
    ARCHIVE_ARRAY(archive, marks, model->columns);
    for (int32_t j = 0; archive->loading && j < model->columns; j++)
        archive_require(archive, marks[j] <= 1, "is inconsistent");
}

static bool archive_contents(struct archive *archive, uint32_t version, struct saddle_model *model,
                             int64_t nonzeros)
{
    archive_numbers(archive, model, nonzeros);
    archive_strings(archive, &model->row_names);
    archive_strings(archive, &model->column_names);
    archive_strings(archive, &model->warnings);
    if (version > FORMAT_WITHOUT_FAMILIES) {
        archive_families(archive, &model->row_names);
        archive_families(archive, &model->column_names);
    }
    if (version > FORMAT_WITHOUT_INTEGERS)
        archive_integers(archive, model);
    return archive_seal(archive);
}

bool saddle_model_save(const struct saddle_model *model, struct saddle_sink sink,
                       struct saddle_error *error)
{
    struct archive archive;
    struct saddle_model view = *model;
    struct sizes sizes = {model->rows, model->columns, model_nonzeros(model)};
    bool has_families = strings_families(model->row_names) || strings_families(model->column_names);
    uint32_t version = saddle_model_has_integers(model) ? MODEL_FORMAT
                       : has_families                   ? FORMAT_WITHOUT_INTEGERS
                                                        : FORMAT_WITHOUT_FAMILIES;
    archive_for_saving(&archive, sink, error);
    return archive_sizes(&archive, &version, &sizes) &&
           archive_contents(&archive, version, &view, sizes.nonzeros);
}

struct saddle_model *saddle_model_load(struct saddle_source source, struct saddle_error *error)
{
    struct archive archive;
    struct sizes sizes = {0};
    uint32_t version = MODEL_FORMAT;
    archive_for_loading(&archive, source, error);
    if (!archive_sizes(&archive, &version, &sizes))
        return NULL;
    struct saddle_model *model =
        saddle_model_create(sizes.rows, sizes.columns, sizes.nonzeros, error);
    if (model && archive_contents(&archive, version, model, sizes.nonzeros) &&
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
    archive_integers(&archive, &view);
    return XXH3_64bits_digest(&archive.checksum);
}
