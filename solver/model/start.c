#include "model/start.h"

#include <stdlib.h>

static const double *carry_numbers(double *to, const double *from, const int32_t *origins,
                                   int32_t count)
{
    for (int32_t k = 0; from && k < count; k++)
        to[k] = !origins ? from[k] : origins[k] == NEW_LINE ? 0 : from[origins[k]];
    return from ? to : NULL;
}

static const uint8_t *carry_statuses(uint8_t *to, const uint8_t *from, const int32_t *origins,
                                     int32_t count, uint8_t of_new_lines)
{
    for (int32_t k = 0; from && k < count; k++)
        to[k] = !origins ? from[k] : origins[k] == NEW_LINE ? of_new_lines : from[origins[k]];
    return from ? to : NULL;
}

struct saddle_start *start_carried(const struct saddle_start *start,
                                   const struct saddle_model *model, const struct origins *origins)
{
    int32_t n = model->columns, m = model->rows;
    struct origins places = origins ? *origins : (struct origins){0};
    struct saddle_start *copy =
        malloc(sizeof *copy + ((size_t)n + (size_t)m) * (sizeof(double) + 1));
    if (!copy)
        return NULL;
    double *numbers = (double *)(copy + 1);
    uint8_t *statuses = (uint8_t *)(numbers + n + m);
    *copy = (struct saddle_start){
        carry_numbers(numbers, start->x, places.columns, n),
        carry_numbers(numbers + n, start->y, places.rows, m),
        carry_statuses(statuses, start->column_status, places.columns, n, SADDLE_FREE),
        carry_statuses(statuses + n, start->row_status, places.rows, m, SADDLE_BASIC)};
    return copy;
}

struct saddle_start saddle_result_start(const struct saddle_result *result)
{
    return result->vertex ? (struct saddle_start){result->x, result->y, result->column_status,
                                                  result->row_status}
                          : (struct saddle_start){.x = result->x, .y = result->y};
}

void saddle_start_free(struct saddle_start *start)
{
    free(start);
}
