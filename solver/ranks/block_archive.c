#include "ranks/block_archive.h"

#include "support/error.h"

#include <stdlib.h>
#include <string.h>

static double element(const void *values, int64_t k, size_t size)
{
    return size == 1   ? ((const uint8_t *)values)[k]
           : size == 2 ? ((const uint16_t *)values)[k]
                       : ((const double *)values)[k];
}

/* In place, which is safe going forwards because the elements shrink. */
static void narrow(double *values, int32_t count, size_t size)
{
    for (int32_t k = 0; size < sizeof *values && k < count; k++) {
        uint16_t value = (uint16_t)values[k];
        memcpy((char *)values + k * size, &value, size);
    }
}

void archive_from_blocks(struct archive *archive, struct extent extent, struct scatter *scatter,
                         void *values, size_t element_size)
{
    if (!extent.ranks || archive->loading) {
        archive_scattered(archive, scatter, values, element_size);
        return;
    }
    /* Even after a failure, since the other ranks take part in the sum. */
    double *whole = calloc((size_t)scatter->length + 1, sizeof *whole);
    if (extent_max(extent, !whole) > 0 || !whole) {
        archive->failed = !out_of_memory(archive->error);
        free(whole);
        return;
    }
    for (int64_t k = first_counted(extent); k < scatter->count; k++)
        if (scatter->positions[k] >= 0)
            whole[scatter->positions[k]] = element(values, k, element_size);
    extent_sum_each(extent, whole, scatter->length);
    narrow(whole, scatter->length, element_size);
    archive_scattered(archive, &(struct scatter){NULL, scatter->length, scatter->length, 0}, whole,
                      element_size);
    free(whole);
}
