#include "proto/repair.h"

#include "proto/choices.h"
#include "proto/difference.h"
#include "proto/picker.h"

#include <math.h>

enum {
    MOST_RULES = 1000,
    LISTED_CHANGES = 1000
};

static bool apply_rule(struct picker *picker, size_t position, const Saddle__RepairRule *rule,
                       double *weights, struct saddle_error *error)
{
    int side = rule->bound ? choice_index("lower|upper", rule->bound) : -1;
    double weight = rule->has_weight ? rule->weight : 1;
    if (!pick(picker, position, CHOICE_IN(rule), error))
        return false;
    if (rule->bound && side < 0)
        return saddle_fail(error, SADDLE_INVALID_MODEL,
                           "%s.bound must be lower or upper, not '%.80s'", picker->place,
                           rule->bound);
    if (!(weight >= 0 && isfinite(weight)))
        return saddle_fail(error, SADDLE_INVALID_MODEL, "%s.weight must be finite, and at least 0",
                           picker->place);
    for (int64_t k = 0; k < 2 * (int64_t)picker->count; k++)
        if (side < 0 || side == k % 2)
            weights[2 * (int64_t)picker->lines[k / 2] + k % 2] = rule->hold ? INFINITY : weight;
    return true;
}

double *repair_weights(struct arena *arena, const Saddle__Repair *rules,
                       const struct saddle_model *model, struct saddle_permit permit,
                       struct saddle_error *error)
{
    size_t count = 2 * ((size_t)model->columns + (size_t)model->rows);
    double *weights = arena_array(arena, count, sizeof *weights);
    bool ok =
        arena_check(arena, error) &&
        (rules->n_columns + rules->n_rows <= MOST_RULES ||
         saddle_fail(error, SADDLE_TOO_LARGE, "a repair can have up to %d rules", MOST_RULES));
    for (size_t k = 0; ok && k < count; k++)
        weights[k] = rules->n_columns + rules->n_rows > 0 ? INFINITY : 1;
    struct picker columns = {model, .list = "repair.columns", .permit = permit},
                  rows = {model, true, .list = "repair.rows", .permit = permit};
    for (size_t k = 0; ok && k < rules->n_columns; k++)
        ok = apply_rule(&columns, k, rules->columns[k], weights, error);
    for (size_t k = 0; ok && k < rules->n_rows; k++)
        ok = apply_rule(&rows, k, rules->rows[k], weights + 2 * (size_t)model->columns, error);
    arena_free(&columns.arena);
    arena_free(&rows.arena);
    return ok ? weights : NULL;
}

static double weighted_moves(const double *from, const double *to, int64_t count,
                             const double *weights)
{
    double total = 0;
    for (int64_t k = 0; k < count; k++)
        total += from[k] == to[k] ? 0 : weights[2 * k] * fabs(to[k] - from[k]);
    return total;
}

Saddle__RepairReport *repair_report(struct arena *arena, const struct saddle_model *model,
                                    const struct saddle_model *repaired, const double *weights)
{
    const Saddle__Changes *changes =
        model_changes(arena, model, repaired, (struct page){0, LISTED_CHANGES});
    Saddle__RepairReport *report = changes ? NEW_MESSAGE(arena, repair_report) : NULL;
    if (!report)
        return NULL;
    const double *by_row = weights + 2 * (size_t)model->columns;
    SET(report, total,
        weighted_moves(model->column_lower, repaired->column_lower, model->columns, weights) +
            weighted_moves(model->column_upper, repaired->column_upper, model->columns,
                           weights + 1) +
            weighted_moves(model->row_lower, repaired->row_lower, model->rows, by_row) +
            weighted_moves(model->row_upper, repaired->row_upper, model->rows, by_row + 1));
    SET(report, count, changes->total);
    report->n_changes = changes->n_changes;
    report->changes = changes->changes;
    return report;
}
