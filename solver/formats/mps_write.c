/* Free-format MPS. */
#include "formats/writer.h"
#include "model/sparse.h"
#include "support/error.h"
#include "support/number.h"

#include <math.h>

#define ROW(i) saddle_strings_at(writer->names.rows, i)
#define COLUMN(j) saddle_strings_at(writer->names.columns, j)

/* A ranged row is written from its smaller bound, which lets the range restore the other exactly.
 */
static bool written_from_lower(const struct saddle_model *model, int32_t i)
{
    return fabs(model->row_lower[i]) < fabs(model->row_upper[i]);
}

static void write_rows(struct writer *writer)
{
    const struct saddle_model *model = writer->model;
    WRITE("ROWS\n N ", writer->objective_name, "\n");
    for (int32_t i = 0; i < model->rows; i++) {
        if (model->row_lower[i] > model->row_upper[i] && !writer->failed)
            writer->failed = !saddle_fail(writer->error, SADDLE_INVALID_MODEL,
                                          "MPS cannot express the crossed bounds of row '%.80s'; "
                                          "use LP format",
                                          ROW(i));
        bool equal = model->row_lower[i] == model->row_upper[i];
        WRITE(equal ? " E " : written_from_lower(model, i) ? " G " : " L ", ROW(i), "\n");
    }
}

/* Opens or closes a run of integer columns, if one begins or ends just before column j. */
static void write_marker(struct writer *writer, int32_t j)
{
    const struct saddle_model *model = writer->model;
    bool is_integer = j < model->columns && model->is_integer[j];
    if (is_integer != (j > 0 && model->is_integer[j - 1]))
        WRITE(" MARKER 'MARKER' ", is_integer ? "'INTORG'\n" : "'INTEND'\n");
}

static void write_columns(struct writer *writer)
{
    const struct saddle_model *model = writer->model;
    struct pool pool = {0};
    struct sparse rows = model_rows(model), columns = sparse_transposed(&pool, &rows);
    if (pool.failed)
        writer->failed = !out_of_memory(writer->error);
    WRITE("COLUMNS\n");
    for (int32_t j = 0; !writer->failed && j < model->columns; j++) {
        write_marker(writer, j);
        if (model->objective[j] != 0 || columns.starts[j] == columns.starts[j + 1])
            WRITE(" ", COLUMN(j), " ", writer->objective_name, " ", NUMBER(model->objective[j]),
                  "\n");
        for (int64_t k = columns.starts[j]; k < columns.starts[j + 1]; k++)
            WRITE(" ", COLUMN(j), " ", ROW(columns.indices[k]), " ", NUMBER(columns.values[k]),
                  "\n");
    }
    write_marker(writer, model->columns);
    pool_free(&pool);
}

static void write_row_bounds(struct writer *writer)
{
    const struct saddle_model *model = writer->model;
    WRITE("RHS\n");
    if (model->offset != 0)
        WRITE(" RHS ", writer->objective_name, " ", NUMBER(-model->offset), "\n");
    for (int32_t i = 0; i < model->rows; i++) {
        double rhs = written_from_lower(model, i) ? model->row_lower[i] : model->row_upper[i];
        if (rhs != 0)
            WRITE(" RHS ", ROW(i), " ", isinf(rhs) ? "1e30" : NUMBER(rhs), "\n");
    }
    const char *header = "RANGES\n";
    for (int32_t i = 0; i < model->rows; i++) {
        double lower = model->row_lower[i], upper = model->row_upper[i], range = upper - lower;
        if (range == 0 || isinf(range))
            continue;
        char text[SADDLE_NUMBER_SIZE];
        if (written_from_lower(model, i) ? lower + range == upper : upper - range == lower)
            saddle_format_number(range, text);
        else
            format_long_decimal((long double)upper - lower, text);
        WRITE(header, " RNG ", ROW(i), " ", text, "\n");
        header = "";
    }
}

static void write_column_bounds(struct writer *writer)
{
    const struct saddle_model *model = writer->model;
    WRITE("BOUNDS\n");
    for (int32_t j = 0; j < model->columns; j++) {
        double lower = model->column_lower[j], upper = model->column_upper[j];
        if (isinf(lower))
            WRITE(isinf(upper) ? " FR BND " : " MI BND ", COLUMN(j), "\n");
        else if (lower != 0 || upper <= 0)
            WRITE(lower == upper ? " FX BND " : " LO BND ", COLUMN(j), " ", NUMBER(lower), "\n");
        if (isfinite(upper) && lower != upper)
            WRITE(" UP BND ", COLUMN(j), " ", NUMBER(upper), "\n");
        /* Readers give an integer column the upper bound 1 unless they are told otherwise. */
        if (model->is_integer[j] && isfinite(lower) && isinf(upper))
            WRITE(" PL BND ", COLUMN(j), "\n");
    }
}

void write_mps(struct writer *writer)
{
    WRITE("NAME model\n", writer->model->maximize ? "OBJSENSE\n    MAX\n" : "");
    write_rows(writer);
    write_columns(writer);
    write_row_bounds(writer);
    write_column_bounds(writer);
    WRITE("ENDATA\n");
}
