#include "generate/generator.h"

#include <stdarg.h>
#include <stdio.h>

enum {
    NAME_SIZE = 64
};

static int32_t add_line(struct generator *generator, bool is_row, struct builder_line line,
                        const char *format, va_list arguments)
{
    struct builder *builder = &generator->builder;
    char name[NAME_SIZE];
    vsnprintf(name, sizeof name, format, arguments);
    int32_t index =
        generator->failed ? -1 : (is_row ? builder_add_row : builder_add_column)(builder, name);
    generator->failed = index < 0;
    if (index >= 0)
        (is_row ? builder->rows : builder->columns)[index] = line;
    return index;
}

int32_t add_column(struct generator *generator, double cost, double upper, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int32_t column = add_line(generator, false, (struct builder_line){.upper = upper, .cost = cost},
                              format, arguments);
    va_end(arguments);
    return column;
}

int32_t add_row(struct generator *generator, double lower, double upper, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int32_t row = add_line(generator, true, (struct builder_line){.lower = lower, .upper = upper},
                           format, arguments);
    va_end(arguments);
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

int32_t add_use(struct generator *g, const char *name, double cost, int32_t built, double share,
                int region, int hour)
{
    int32_t column = add_column(g, cost, INFINITY, "%s_%d_%d", name, region, hour);
    int32_t limit = add_row(g, -INFINITY, 0, "%s_limit_%d_%d", name, region, hour);
    add_entry(g, limit, column, 1);
    add_entry(g, limit, built, -share);
    return column;
}
