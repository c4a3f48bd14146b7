#include "model/start.h"

#include <math.h>
#include <stdlib.h>

static bool check_numbers(const double *numbers, int32_t count, const char *name,
                          struct saddle_error *error)
{
    for (int32_t k = 0; numbers && k < count; k++)
        if (!isfinite(numbers[k]))
            return saddle_fail(error, SADDLE_INVALID_OPTION, "start.%s[%d] is not finite", name, k);
    return true;
}

static bool check_statuses(const uint8_t *statuses, int32_t count, const char *name,
                           struct saddle_error *error)
{
    for (int32_t k = 0; k < count; k++)
        if (!statuses || statuses[k] > SADDLE_FREE)
            return saddle_fail(error, SADDLE_INVALID_OPTION, "start.%s[%d] is not a status", name,
                               k);
    return true;
}

bool start_is_valid(const struct saddle_start *start, const struct saddle_model *model,
                    struct saddle_error *error)
{
    return check_numbers(start->x, model->columns, "x", error) &&
           check_numbers(start->y, model->rows, "y", error) &&
           ((!start->column_status && !start->row_status) ||
            (check_statuses(start->column_status, model->columns, "column_status", error) &&
             check_statuses(start->row_status, model->rows, "row_status", error)));
}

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
    for (int32_t k = 0; k < count; k++) {
        int32_t origin = origins ? origins[k] : k;
        to[k] = from && origin != NEW_LINE ? from[origin] : of_new_lines;
    }
    return to;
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
    bool has_basis = start->column_status || start->row_status;
    *copy = (struct saddle_start){.x = carry_numbers(numbers, start->x, places.columns, n),
                                  .y = carry_numbers(numbers + n, start->y, places.rows, m)};
    if (has_basis) {
        copy->column_status =
            carry_statuses(statuses, start->column_status, places.columns, n, SADDLE_FREE);
        copy->row_status =
            carry_statuses(statuses + n, start->row_status, places.rows, m, SADDLE_BASIC);
    }
    return copy;
}

struct saddle_start saddle_result_start(const struct saddle_result *result)
{
    if (result->has_integers && !result->feasible)
        return (struct saddle_start){0};
    return result->vertex ? (struct saddle_start){result->x, result->y, result->column_status,
                                                  result->row_status}
                          : (struct saddle_start){.x = result->x, .y = result->y};
}

void saddle_start_free(struct saddle_start *start)
{
    free(start);
}
