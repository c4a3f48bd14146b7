/* CPLEX LP format. */
#include "formats/writer.h"

#include <math.h>

enum {
    TERMS_PER_LINE = 5
};

#define COLUMN(j) saddle_strings_at(writer->names.columns, j)
#define BOUND(value) (isinf(value) ? (value) < 0 ? "-inf" : "+inf" : NUMBER(value))

static void write_term(struct writer *writer, int64_t position, double coefficient, int32_t column)
{
    WRITE(position > 0 && position % TERMS_PER_LINE == 0 ? "\n  " : "",
          coefficient < 0 ? " - " : " + ", NUMBER(fabs(coefficient)), " ", COLUMN(column));
}

static void write_constraint(struct writer *writer, int32_t i)
{
    const struct saddle_model *model = writer->model;
    double lower = model->row_lower[i], upper = model->row_upper[i];
    int64_t start = model->row_starts[i], length = model->row_starts[i + 1] - start;
    bool ranged = isfinite(lower) && isfinite(upper) && lower != upper;
    WRITE(" ", saddle_strings_at(writer->names.rows, i), ":");
    if (ranged)
        WRITE(" ", NUMBER(lower), " <=");
    for (int64_t k = 0; k < length; k++)
        write_term(writer, k, model->entry_values[start + k], model->entry_columns[start + k]);
    if (length == 0 && model->columns > 0)
        write_term(writer, 0, 0, 0);
    else if (length == 0 && ranged)
        WRITE(" 0");
    if (isfinite(upper))
        WRITE(lower == upper ? " = " : " <= ", NUMBER(upper), "\n");
    else
        WRITE(" >= ", isinf(lower) ? "-1e30" : NUMBER(lower), "\n");
}

void write_lp(struct writer *writer)
{
    const struct saddle_model *model = writer->model;
    WRITE(model->maximize ? "Maximize\n " : "Minimize\n ", writer->objective_name, ":");
    /* Zero costs too, since a column's first mention decides its place. */
    for (int32_t j = 0; j < model->columns; j++)
        write_term(writer, j, model->objective[j], j);
    if (model->offset != 0)
        WRITE(model->offset < 0 ? " - " : " + ", NUMBER(fabs(model->offset)));
    WRITE("\nSubject To\n");
    for (int32_t i = 0; !writer->failed && i < model->rows; i++)
        write_constraint(writer, i);
    WRITE("Bounds\n");
    for (int32_t j = 0; j < model->columns; j++) {
        double lower = model->column_lower[j], upper = model->column_upper[j];
        if (isinf(lower) && isinf(upper))
            WRITE(" ", COLUMN(j), " free\n");
        else if (lower != 0 || isfinite(upper))
            WRITE(" ", BOUND(lower), " <= ", COLUMN(j), " <= ", BOUND(upper), "\n");
    }
    if (saddle_model_has_integers(model))
        WRITE("General\n");
    for (int32_t j = 0; j < model->columns; j++)
        if (model->is_integer[j])
            WRITE(" ", COLUMN(j), "\n");
    WRITE("End\n");
}
