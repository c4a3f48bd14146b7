/* A model that shares another's matrix and names. It lies in one block with its vectors. */
#include "support/error.h"
#include "support/memory.h"
#include "support/string_list.h"

#include <stdlib.h>
#include <string.h>

struct saddle_model *saddle_variant_create(const struct saddle_model *model,
                                           struct saddle_error *error)
{
    size_t columns = (size_t)model->columns, rows = (size_t)model->rows;
    struct saddle_model *variant =
        malloc(sizeof *variant + (3 * columns + 2 * rows) * sizeof(double) + columns);
    struct saddle_strings *warnings = variant ? strings_copy(model->warnings, NULL) : NULL;
    if (!warnings) {
        free(variant);
        out_of_memory(error);
        return NULL;
    }
    *variant = *model;
    variant->warnings = warnings;
    double **vectors[] = {&variant->objective, &variant->column_lower, &variant->column_upper,
                          &variant->row_lower, &variant->row_upper};
    double *room = (double *)(variant + 1);
    for (int k = 0; k < COUNT_OF(vectors); k++) {
        size_t count = k < 3 ? columns : rows;
        *vectors[k] = memcpy(room, *vectors[k], count * sizeof *room);
        room += count;
    }
    variant->is_integer = memcpy(room, model->is_integer, columns);
    return variant;
}

void saddle_variant_free(struct saddle_model *variant)
{
    if (variant)
        saddle_strings_free(variant->warnings);
    free(variant);
}
