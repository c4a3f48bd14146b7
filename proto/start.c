#include "proto/start.h"

#include <math.h>
#include <string.h>

static bool has_basis(const Saddle__Start *start)
{
    return start->n_column_status + start->n_row_status > 0;
}

static bool check_length(size_t count, int32_t needed, const char *name, struct saddle_error *error)
{
    return count == (size_t)needed ||
           saddle_fail(error, SADDLE_INVALID_MODEL,
                       "start.%s has %zu entries, but the model needs %d", name, count, needed);
}

static bool check_numbers(const double *values, size_t count, int32_t needed, const char *name,
                          struct saddle_error *error)
{
    for (size_t k = 0; k < count; k++)
        if (!isfinite(values[k]))
            return saddle_fail(error, SADDLE_INVALID_MODEL, "start.%s[%zu] is not finite", name, k);
    return count == 0 || check_length(count, needed, name, error);
}

static bool check_statuses(char **words, size_t count, int32_t needed, const char *name,
                           struct saddle_error *error)
{
    for (size_t k = 0; k < count; k++)
        if (status_named(words[k]) < 0)
            return saddle_fail(error, SADDLE_INVALID_MODEL,
                               "start.%s[%zu] must be basic, lower, upper or free, not '%.80s'",
                               name, k, words[k]);
    return check_length(count, needed, name, error);
}

bool start_check(const Saddle__Start *start, const struct saddle_model *model,
                 struct saddle_error *error)
{
    return check_numbers(start->x, start->n_x, model->columns, "x", error) &&
           check_numbers(start->y, start->n_y, model->rows, "y", error) &&
           (!has_basis(start) || (check_statuses(start->column_status, start->n_column_status,
                                                 model->columns, "column_status", error) &&
                                  check_statuses(start->row_status, start->n_row_status,
                                                 model->rows, "row_status", error)));
}

static char **copy_statuses(struct arena *arena, char **words, size_t count)
{
    return statuses_to_words(arena, statuses_from_words(arena, words, count), count);
}

Saddle__Start *start_copy(struct arena *arena, const Saddle__Start *start,
                          struct saddle_error *error)
{
    Saddle__Start *copy = NEW_MESSAGE(arena, start);
    if (copy)
        *copy = (Saddle__Start){copy->base,
                                start->n_x,
                                arena_copy(arena, start->x, start->n_x * sizeof(double)),
                                start->n_y,
                                arena_copy(arena, start->y, start->n_y * sizeof(double)),
                                start->n_column_status,
                                copy_statuses(arena, start->column_status, start->n_column_status),
                                start->n_row_status,
                                copy_statuses(arena, start->row_status, start->n_row_status)};
    return arena_check(arena, error) ? copy : NULL;
}

struct saddle_start start_from_message(struct arena *arena, const Saddle__Start *message)
{
    struct saddle_start start = {.x = message->n_x ? message->x : NULL,
                                 .y = message->n_y ? message->y : NULL};
    if (has_basis(message)) {
        start.column_status =
            statuses_from_words(arena, message->column_status, message->n_column_status);
        start.row_status = statuses_from_words(arena, message->row_status, message->n_row_status);
    }
    return start;
}

bool start_apply(const Saddle__Start *message, struct saddle_solver *solver,
                 struct saddle_error *error)
{
    struct arena arena = {0};
    struct saddle_start start = start_from_message(&arena, message);
    bool ok =
        arena_check(&arena, error) && saddle_solver_start_from(solver, start.x, start.y, error) &&
        (!start.column_status ||
         saddle_solver_start_from_basis(solver, start.column_status, start.row_status, error));
    arena_free(&arena);
    return ok;
}

static void set_basis(struct arena *arena, Saddle__Start *start, const uint8_t *column_status,
                      int32_t columns, const uint8_t *row_status, int32_t rows)
{
    start->n_column_status = (size_t)columns;
    start->n_row_status = (size_t)rows;
    start->column_status = statuses_to_words(arena, column_status, start->n_column_status);
    start->row_status = statuses_to_words(arena, row_status, start->n_row_status);
}

Saddle__Start *start_to_message(struct arena *arena, const struct saddle_start *start,
                                const struct saddle_model *model, struct saddle_error *error)
{
    Saddle__Start *message = NEW_MESSAGE(arena, start);
    if (message)
        *message = (Saddle__Start){message->base, start->x ? (size_t)model->columns : 0,
                                   (double *)start->x, start->y ? (size_t)model->rows : 0,
                                   .y = (double *)start->y};
    if (message && start->column_status)
        set_basis(arena, message, start->column_status, model->columns, start->row_status,
                  model->rows);
    return arena_check(arena, error) ? message : NULL;
}

bool start_read_basis(struct arena *arena, Saddle__Start **start, struct saddle_source source,
                      const struct saddle_model *model, struct saddle_error *error)
{
    uint8_t *columns = arena_array(arena, (size_t)model->columns, 1);
    uint8_t *rows = arena_array(arena, (size_t)model->rows, 1);
    *start = *start ? *start : NEW_MESSAGE(arena, start);
    if (!arena_check(arena, error) || !saddle_basis_read(model, source, columns, rows, error))
        return false;
    set_basis(arena, *start, columns, model->columns, rows, model->rows);
    return arena_check(arena, error);
}
