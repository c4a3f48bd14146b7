/* A repair's rules, and the steps between its three solves. elastic.c has their models. */
#include "model/start.h"
#include "phase/phase.h"
#include "support/error.h"
#include "support/numeric.h"
#include "what_if/picker.h"

#include <stdlib.h>

enum {
    MOST_RULES = 1000
};

static bool apply_rule(struct picker *picker, int32_t position, const struct saddle_rule *rule,
                       double *weights, struct saddle_error *error)
{
    bool moves[] = {!rule->bound || strcmp(rule->bound, "lower") == 0,
                    !rule->bound || strcmp(rule->bound, "upper") == 0};
    double weight = rule->weight.is_given ? rule->weight.value : 1;
    if (!pick(picker, position, rule->choice, error))
        return false;
    if (!moves[0] && !moves[1])
        return REFUSE_PICKED(picker, error, ".bound must be lower or upper, not '%.80s'",
                             rule->bound);
    if (!(weight >= 0 && isfinite(weight)))
        return REFUSE_PICKED(picker, error, ".weight must be finite, and at least 0");
    for (int64_t k = 0; k < 2 * (int64_t)picker->count; k++)
        if (moves[k % 2])
            weights[2 * (int64_t)picker->lines[k / 2] + k % 2] = rule->hold ? INFINITY : weight;
    return true;
}

bool saddle_repair_weights(const struct saddle_model *model, const struct saddle_rules *rules,
                           double *weights, struct saddle_permit permit, struct saddle_error *error)
{
    int64_t count = (int64_t)rules->column_count + rules->row_count;
    if (count > MOST_RULES)
        return saddle_fail(error, SADDLE_TOO_LARGE, "a repair can have up to %d rules", MOST_RULES);
    fill_vector(weights, count > 0 ? INFINITY : 1, 2 * ((int64_t)model->columns + model->rows));
    struct picker columns = {model, .list = "repair.columns", .permit = permit},
                  rows = {model, true, .list = "repair.rows", .permit = permit};
    bool ok = true;
    for (int32_t k = 0; ok && k < rules->column_count; k++)
        ok = apply_rule(&columns, k, &rules->columns[k], weights, error);
    for (int32_t k = 0; ok && k < rules->row_count; k++)
        ok = apply_rule(&rows, k, &rules->rows[k], weights + 2 * (size_t)model->columns, error);
    pool_free(&columns.pool);
    pool_free(&rows.pool);
    return ok;
}

bool saddle_repair_stage_has_ended(enum saddle_status status)
{
    return status != SADDLE_IN_PROGRESS && !is_limit(status);
}

static const char *warning_after(enum saddle_repair_stage stage, enum saddle_status status)
{
    if (stage == SADDLE_LEAST_CHANGE && status != SADDLE_OPTIMAL)
        return status == SADDLE_PRIMAL_INFEASIBLE
                   ? "no change of the bounds that may move makes the model feasible"
                   : "rounding errors kept a repair from being found";
    bool is_best = stage == SADDLE_BEST_OBJECTIVE &&
                   (status == SADDLE_OPTIMAL || status == SADDLE_DUAL_INFEASIBLE);
    return is_best ? NULL : "the repair is a least change, but another may have a better objective";
}

static double weighted_moves(const double *from, const double *to, int64_t count,
                             const double *weights)
{
    double total = 0;
    for (int64_t k = 0; k < count; k++)
        total += from[k] == to[k] ? 0 : weights[2 * k] * fabs(to[k] - from[k]);
    return total;
}

static double total_move(const struct saddle_model *from, const struct saddle_model *to,
                         const double *weights)
{
    const double *by_row = weights + 2 * (size_t)from->columns;
    return weighted_moves(from->column_lower, to->column_lower, from->columns, weights) +
           weighted_moves(from->column_upper, to->column_upper, from->columns, weights + 1) +
           weighted_moves(from->row_lower, to->row_lower, from->rows, by_row) +
           weighted_moves(from->row_upper, to->row_upper, from->rows, by_row + 1);
}

static struct saddle_start *elastic_copy(const struct saddle_start *start,
                                         const struct saddle_result *ended)
{
    struct saddle_model sizes = {.rows = ended->rows, .columns = ended->columns};
    return start_carried(start, &sizes, NULL);
}

/* If the objective is unbounded among the least changes, the first stage's change will do. The
 * elastic model's first columns are the model's own, so its start serves the model as it is. */
static bool move_bounds(struct saddle_repair_step *step, struct saddle_model *model,
                        const double *weights, const struct saddle_start *first_optimum,
                        const struct saddle_result *ended)
{
    struct saddle_start optimum = saddle_result_start(ended);
    bool is_optimal = ended->status == SADDLE_OPTIMAL;
    if (!is_optimal && !(first_optimum && first_optimum->x))
        return true;
    struct saddle_start *point = elastic_copy(is_optimal ? &optimum : first_optimum, ended);
    if (!point)
        return false;
    saddle_repair_apply(model, weights, (double *)point->x, (uint8_t *)point->column_status,
                        (uint8_t *)point->row_status);
    if (is_optimal)
        step->start = point;
    else
        saddle_start_free(point);
    return true;
}

static bool end_repair(struct saddle_repair_step *step, struct saddle_model *model,
                       const double *weights, const struct saddle_start *first_optimum,
                       const struct saddle_result *ended, struct saddle_error *error)
{
    struct saddle_model *before = saddle_variant_create(model, error);
    bool ok = before && move_bounds(step, model, weights, first_optimum, ended) &&
              (step->moves = saddle_difference_create(before, NULL, model, NULL, error));
    step->total = ok ? total_move(before, model, weights) : 0;
    saddle_variant_free(before);
    return ok;
}

struct saddle_repair_step *saddle_repair_next(struct saddle_model *model, const double *weights,
                                              enum saddle_repair_stage stage,
                                              const struct saddle_start *start,
                                              const struct saddle_result *ended,
                                              struct saddle_error *error)
{
    struct saddle_repair_step *step = calloc(1, sizeof *step);
    struct saddle_start optimum = saddle_result_start(ended);
    bool ok = step != NULL, is_first = stage == SADDLE_LEAST_CHANGE;
    if (ok && is_first &&
        (ended->exact || (ended->has_integers && ended->status == SADDLE_OPTIMAL))) {
        step->stage = SADDLE_BEST_OBJECTIVE;
        ok = (step->start = elastic_copy(&optimum, ended)) != NULL;
    } else if (ok) {
        step->stage = SADDLE_REPAIRED;
        step->warning = warning_after(stage, ended->status);
        ok = end_repair(step, model, weights, is_first ? NULL : start, ended, error);
    }
    if (ok)
        return step;
    saddle_repair_step_free(step);
    out_of_memory(error);
    return NULL;
}

void saddle_repair_step_free(struct saddle_repair_step *step)
{
    if (!step)
        return;
    saddle_start_free(step->start);
    saddle_difference_free(step->moves);
    free(step);
}
