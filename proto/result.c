/* Results and trace points as messages. */
#include "proto/convert.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    NAMED_IN_RAY = 100
};

char **strings_to_array(struct arena *arena, const struct saddle_strings *list, size_t *count)
{
    char **array = arena_array(arena, (size_t)saddle_strings_count(list), sizeof *array);
    *count = array ? (size_t)saddle_strings_count(list) : 0;
    for (size_t k = 0; k < *count; k++)
        array[k] = (char *)saddle_strings_at(list, (int32_t)k);
    return array;
}

int status_named(const char *word)
{
    for (int status = SADDLE_BASIC; status <= SADDLE_FREE; status++)
        if (strcmp(word, saddle_basis_status_name(status)) == 0)
            return status;
    return -1;
}

char **statuses_to_words(struct arena *arena, const uint8_t *statuses, size_t count)
{
    char **words = statuses ? arena_array(arena, count, sizeof *words) : NULL;
    for (size_t k = 0; words && k < count; k++)
        words[k] = (char *)saddle_basis_status_name(statuses[k]);
    return words;
}

uint8_t *statuses_from_words(struct arena *arena, char **words, size_t count)
{
    uint8_t *statuses = arena_array(arena, count, sizeof *statuses);
    for (size_t k = 0; statuses && k < count; k++)
        statuses[k] = (uint8_t)status_named(words[k]);
    return statuses;
}

Saddle__Phase **phases_to_messages(struct arena *arena, const struct saddle_phase_summary *phases,
                                   int32_t count, size_t *made)
{
    Saddle__Phase **messages = arena_array(arena, (size_t)count, sizeof(void *));
    for (*made = 0; *made < (size_t)count; ++*made) {
        Saddle__Phase *phase = NEW_MESSAGE(arena, phase);
        if (arena->failed)
            break;
        phase->phase = (char *)saddle_phase_name(phases[*made].phase);
        SET(phase, iterations, phases[*made].iterations);
        SET(phase, seconds, phases[*made].seconds);
        messages[*made] = phase;
    }
    return messages;
}

static void add_phases(struct arena *arena, Saddle__Result *message,
                       const struct saddle_result *result)
{
    message->phases =
        phases_to_messages(arena, result->phases, result->phase_count, &message->n_phases);
    for (size_t k = 0; k < message->n_phases; k++)
        message->phases[k]->reason = (char *)result->phases[k].reason;
}

static Saddle__ConflictMember **members_of(struct arena *arena, const struct saddle_model *model,
                                           bool rows, const struct saddle_bound *bounds,
                                           size_t count)
{
    Saddle__ConflictMember **members = arena_array(arena, count, sizeof(void *));
    char spare[SADDLE_NUMBER_SIZE], text[SADDLE_BOUND_TEXT_SIZE];
    for (size_t k = 0; k < count; k++) {
        Saddle__ConflictMember *member = NEW_MESSAGE(arena, conflict_member);
        if (arena->failed)
            return NULL;
        saddle_bound_text(model, rows, bounds[k], text);
        SET(member, index, bounds[k].index);
        member->name = arena_text(
            arena, (rows ? saddle_row_name : saddle_column_name)(model, member->index, spare));
        member->bound = bounds[k].is_upper ? "upper" : "lower";
        member->text = arena_text(arena, text);
        members[k] = member;
    }
    return members;
}

Saddle__Conflict *conflict_to_message(struct arena *arena, const struct saddle_conflict *conflict,
                                      const struct saddle_model *model)
{
    Saddle__Conflict *message = NEW_MESSAGE(arena, conflict);
    if (!message)
        return NULL;
    message->n_rows = (size_t)conflict->row_count;
    message->n_columns = (size_t)conflict->column_count;
    message->rows = members_of(arena, model, true, conflict->rows, message->n_rows);
    message->columns = members_of(arena, model, false, conflict->columns, message->n_columns);
    SET(message, minimal, conflict->minimal);
    return message;
}

static int by_falling_weight(const void *a, const void *b, void *weights)
{
    int32_t i = *(const int32_t *)a, j = *(const int32_t *)b;
    double first = fabs(((const double *)weights)[i]), second = fabs(((const double *)weights)[j]);
    return first != second ? (first < second) - (first > second) : i - j;
}

void sort_heaviest_first(int32_t *indices, int32_t count, const double *weights)
{
    qsort_r(indices, (size_t)count, sizeof *indices, by_falling_weight, (void *)weights);
}

static void add_unbounded_ray(struct arena *arena, Saddle__Result *message, const double *ray,
                              const struct saddle_model *model)
{
    int32_t count = 0, *columns = arena_array(arena, (size_t)model->columns, sizeof *columns);
    char spare[SADDLE_NUMBER_SIZE];
    message->unbounded_ray = arena_array(arena, NAMED_IN_RAY, sizeof(void *));
    if (arena->failed)
        return;
    for (int32_t j = 0; j < model->columns; j++)
        if (ray[j] != 0)
            columns[count++] = j;
    sort_heaviest_first(columns, count, ray);
    for (int32_t k = 0; k < count && k < NAMED_IN_RAY; k++) {
        Saddle__SolutionEntry *entry = NEW_MESSAGE(arena, solution_entry);
        if (!entry)
            return;
        SET(entry, index, columns[k]);
        SET(entry, ray, ray[columns[k]]);
        entry->name = arena_text(arena, saddle_column_name(model, columns[k], spare));
        message->unbounded_ray[message->n_unbounded_ray++] = entry;
    }
}

static void add_vectors(struct arena *arena, Saddle__Result *message,
                        const struct saddle_result *result)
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
    message->n_column_status = result->vertex ? message->n_x : 0;
    message->n_row_status = result->vertex ? message->n_y : 0;
    message->column_status =
        statuses_to_words(arena, result->column_status, message->n_column_status);
    message->row_status = statuses_to_words(arena, result->row_status, message->n_row_status);
}

Saddle__Result *result_to_message(struct arena *arena, const struct saddle_result *result,
                                  const struct saddle_model *model, enum result_detail detail)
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
    SET(message, vertex, result->vertex);
    SET(message, feasible, result->feasible);
    if (result->has_integers) {
        SET(message, mip_gap, result->mip_gap);
        SET(message, nodes, result->nodes);
        SET(message, maximize, model->maximize);
    }
    add_phases(arena, message, result);
    if (result->status == SADDLE_DUAL_INFEASIBLE)
        SET(message, unbounded, result->unbounded);
    if (result->status == SADDLE_DUAL_INFEASIBLE && result->ray)
        add_unbounded_ray(arena, message, result->ray, model);
    if (result->status == SADDLE_PRIMAL_INFEASIBLE && result->conflict)
        message->conflict = conflict_to_message(arena, result->conflict, model);
    if (result->worst_row >= 0) {
        SET(message, worst_row, result->worst_row);
        message->worst_row_name =
            arena_text(arena, saddle_row_name(model, result->worst_row, spare));
    }
    message->warnings = strings_to_array(arena, model->warnings, &message->n_warnings);
    if (detail >= WITH_VECTORS)
        add_vectors(arena, message, result);
    if (detail >= WITH_NAMES) {
        message->column_names =
            strings_to_array(arena, model->column_names, &message->n_column_names);
        message->row_names = strings_to_array(arena, model->row_names, &message->n_row_names);
    }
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
    point->phase = (char *)saddle_phase_name(progress->phase);
    if (progress->phase != SADDLE_PHASE_BRANCH_AND_CUT)
        return;
    SET(point, mip_gap, saddle_mip_gap(progress->primal_objective, progress->dual_objective));
    SET(point, nodes, progress->nodes);
    SET(point, feasible, isfinite(progress->primal_objective) != 0);
}
