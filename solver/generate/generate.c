#include "generate/generate.h"

#include "support/error.h"

#include <stdio.h>

enum {
    NAME_SIZE = 64
};

int32_t add_column(struct generator *generator, double cost, double upper, const char *format, ...)
{
    char name[NAME_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    int32_t column = generator->failed ? -1 : builder_add_column(&generator->builder, name);
    generator->failed = column < 0;
    if (column >= 0)
        generator->builder.columns[column] = (struct builder_line){.upper = upper, .cost = cost};
    return column;
}

int32_t add_row(struct generator *generator, double lower, double upper, const char *format, ...)
{
    char name[NAME_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    int32_t row = generator->failed ? -1 : builder_add_row(&generator->builder, name);
    generator->failed = row < 0;
    if (row >= 0)
        generator->builder.rows[row] = (struct builder_line){.lower = lower, .upper = upper};
    return row;
}

void add_entry(struct generator *generator, int32_t row, int32_t column, double value)
{
    generator->failed =
        generator->failed || !builder_add_entry(&generator->builder, row, column, value);
}

double rounded(double value)
{
    return round(value * 1000) / 1000;
}

double draw(struct generator *generator, double lower, double upper)
{
    return rounded(random_between(&generator->random, lower, upper));
}

struct saddle_model *saddle_model_generate(const char *kind, int64_t nonzeros, uint64_t seed,
                                           struct saddle_error *error)
{
    void (*generate)(struct generator *, int64_t) = strcmp(kind, "capacity") == 0
                                                        ? generate_capacity
                                                    : strcmp(kind, "flow") == 0 ? generate_flow
                                                    : strcmp(kind, "qap") == 0  ? generate_qap
                                                                                : NULL;
    if (!generate || nonzeros < 1 || nonzeros > 2000000000) {
        if (generate)
            saddle_fail(error, SADDLE_INVALID_OPTION, "nonzeros must be from 1 to 2e9");
        else
            saddle_fail(error, SADDLE_INVALID_OPTION,
                        "the kind must be capacity, flow or qap, not '%.80s'", kind);
        return NULL;
    }
    struct generator generator = {.builder = {.error = error}, .random = seed};
    generate(&generator, nonzeros);
    struct saddle_model *model = generator.failed ? NULL : builder_finish(&generator.builder);
    builder_free(&generator.builder);
    return model;
}
