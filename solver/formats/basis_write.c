/* The MPS basis format, which basis_read.c describes. */
#include "formats/writer.h"

#include <string.h>

static int32_t count_basic(const uint8_t *statuses, int32_t count)
{
    int32_t basic = 0;
    for (int32_t k = 0; k < count; k++)
        basic += statuses[k] == SADDLE_BASIC;
    return basic;
}

/* Names of up to eight characters stand where the fixed format has them. */
static void write_record(struct writer *writer, const char *code, const char *first,
                         const char *second)
{
    static const char padding[] = "        ";
    WRITE(" ", code, " ", first, padding + strnlen(first, strlen(padding)), "  ", second, "\n");
}

bool saddle_basis_write(const struct saddle_model *model, const uint8_t *column_status,
                        const uint8_t *row_status, struct saddle_sink sink,
                        struct saddle_error *error)
{
    int32_t basic =
        count_basic(column_status, model->columns) + count_basic(row_status, model->rows);
    if (basic != model->rows)
        return saddle_fail(error, SADDLE_INVALID_MODEL,
                           "a basis of %d rows must have as many basic members, not %d",
                           model->rows, basic);
    struct writer *writer = writer_open(model, SADDLE_FORMAT_MPS, sink, error);
    if (!writer)
        return false;
    WRITE("NAME          model\n");
    for (int32_t j = 0, i = 0; j < model->columns; j++) {
        const char *name = saddle_strings_at(writer->names.columns, j);
        /* Clp passes over a record without a second name. Saddle 0.2.0 takes only a number there.
         */
        if (column_status[j] == SADDLE_AT_UPPER)
            write_record(writer, "UL", name, "0");
        if (column_status[j] != SADDLE_BASIC)
            continue;
        while (row_status[i] == SADDLE_BASIC)
            i++;
        write_record(writer, row_status[i] == SADDLE_AT_UPPER ? "XU" : "XL", name,
                     saddle_strings_at(writer->names.rows, i));
        i++;
    }
    WRITE("ENDATA\n");
    return writer_close(writer);
}
