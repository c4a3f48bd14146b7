/* Results and trace points as messages. */
#include "proto/convert.h"

char **strings_to_array(struct arena *arena, const struct saddle_strings *list, size_t *count)
{
    char **array = arena_array(arena, (size_t)saddle_strings_count(list), sizeof *array);
    *count = array ? (size_t)saddle_strings_count(list) : 0;
    for (size_t k = 0; k < *count; k++)
        array[k] = (char *)saddle_strings_at(list, (int32_t)k);
    return array;
}

static void add_vectors(struct arena *arena, Saddle__Result *message,
                        const struct saddle_result *result, const struct saddle_model *model)
{
    message->n_x = message->n_reduced_costs = (size_t)result->columns;
    message->n_y = message->n_row_activities = (size_t)result->rows;
    message->n_ray = !result->ray                                 ? 0
                     : result->status == SADDLE_PRIMAL_INFEASIBLE ? message->n_y
                                                                  : message->n_x;
    message->x = result->x;
    message->y = result->y;
    message->reduced_costs = result->reduced_costs;
    message->row_activities = result->row_activities;
    message->ray = result->ray;
    message->column_names = strings_to_array(arena, model->column_names, &message->n_column_names);
    message->row_names = strings_to_array(arena, model->row_names, &message->n_row_names);
}

Saddle__Result *result_to_message(struct arena *arena, const struct saddle_result *result,
                                  const struct saddle_model *model, bool with_vectors)
{
    Saddle__Result *message = NEW_MESSAGE(arena, result);
    char spare[SADDLE_NUMBER_SIZE];
    if (!message)
        return NULL;
    message->status = (char *)saddle_status_name(result->status);
    message->message = (char *)result->message;
    message->method = (char *)result->method;
    SET(message, primal_objective, result->primal_objective);
    SET(message, dual_objective, result->dual_objective);
    SET(message, primal_residual, result->primal_residual);
    SET(message, dual_residual, result->dual_residual);
    SET(message, gap, result->gap);
    SET(message, worst_row_violation, result->worst_row_violation);
    SET(message, iterations, result->iterations);
    SET(message, restarts, result->restarts);
    SET(message, solve_seconds, result->solve_seconds);
    SET(message, primal_weight, result->primal_weight);
    if (result->status == SADDLE_DUAL_INFEASIBLE)
        SET(message, unbounded, result->unbounded);
    if (result->worst_row >= 0) {
        SET(message, worst_row, result->worst_row);
        message->worst_row_name =
            arena_text(arena, saddle_row_name(model, result->worst_row, spare));
    }
    message->warnings = strings_to_array(arena, model->warnings, &message->n_warnings);
    if (with_vectors)
        add_vectors(arena, message, result, model);
    return arena->failed ? NULL : message;
}

void progress_to_message(Saddle__TracePoint *point, const struct saddle_progress *progress)
{
    saddle__trace_point__init(point);
    SET(point, seq, progress->sequence);
    SET(point, iteration, progress->iteration);
    SET(point, seconds, progress->seconds);
    SET(point, restart, progress->restart);
    SET(point, normalized_gap, progress->normalized_gap);
    SET(point, primal_objective, progress->primal_objective);
    SET(point, dual_objective, progress->dual_objective);
    SET(point, primal_residual, progress->primal_residual);
    SET(point, dual_residual, progress->dual_residual);
    SET(point, gap, progress->gap);
    SET(point, primal_weight, progress->primal_weight);
    SET(point, last_active_change, progress->last_active_change);
}
