/* struct saddle_result: an answer in the user's signs and words. */
#include "model/model.h"
#include "support/error.h"
#include "support/numeric.h"
#include "verdict/answer.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    NAMED_IN_MESSAGE = 5
};

#define SAY(...) append_message(result->message, sizeof result->message, __VA_ARGS__)

const char *saddle_status_name(enum saddle_status status)
{
    static const char *const names[] = {"in_progress",     "optimal",    "primal_infeasible",
                                        "dual_infeasible", "time_limit", "iteration_limit",
                                        "numerical_error"};
    return (unsigned)status < COUNT_OF(names) ? names[status] : "unknown";
}

/* Names the largest elements of the ray. */
static void name_heaviest(struct saddle_result *result, const struct saddle_model *model, bool rows)
{
    int32_t count = rows ? model->rows : model->columns, heaviest[NAMED_IN_MESSAGE + 1], named = 0,
            involved = 0;
    for (int32_t k = 0; k < count; k++) {
        if (result->ray[k] == 0)
            continue;
        involved++;
        int place = named;
        for (; place > 0 && fabs(result->ray[heaviest[place - 1]]) < fabs(result->ray[k]); place--)
            heaviest[place] = heaviest[place - 1];
        heaviest[place] = k;
        named += named < NAMED_IN_MESSAGE;
    }
    SAY("%s%s ", rows ? "row" : "column", named == 1 ? "" : "s");
    for (int k = 0; k < named; k++) {
        char spare[SADDLE_NUMBER_SIZE];
        SAY("%s'%.60s'",
            k == 0              ? ""
            : k + 1 == involved ? " and "
                                : ", ",
            (rows ? saddle_row_name : saddle_column_name)(model, heaviest[k], spare));
    }
    if (involved > named)
        SAY(" and %d more", involved - named);
}

static void explain_infeasibility(struct saddle_result *result, const struct answer *answer)
{
    const struct saddle_model *model = answer->matrix.model;
    char spare[SADDLE_NUMBER_SIZE], lower[SADDLE_NUMBER_SIZE], upper[SADDLE_NUMBER_SIZE];
    int32_t row, column;
    SAY("The model is infeasible: ");
    if (find_crossed_bounds(&answer->lp, &row, &column)) {
        saddle_format_number(row < 0 ? model->column_lower[column] : model->row_lower[row], lower);
        saddle_format_number(row < 0 ? model->column_upper[column] : model->row_upper[row], upper);
        SAY("%s '%.80s' has a lower bound, %s, above its upper bound, %s.",
            row < 0 ? "column" : "row",
            row < 0 ? saddle_column_name(model, column, spare) : saddle_row_name(model, row, spare),
            lower, upper);
    } else if (result->ray) {
        SAY("no point within the column bounds satisfies ");
        name_heaviest(result, model, true);
        SAY(".");
    }
}

static void explain(struct saddle_result *result, const struct answer *answer)
{
    static const char *const plain[] = {
        [SADDLE_IN_PROGRESS] = "The solve has not ended; this point is not a solution.",
        [SADDLE_OPTIMAL] = "The point is optimal within the tolerance.",
        [SADDLE_TIME_LIMIT] = "The time limit was reached; this is the best point so far.",
        [SADDLE_ITERATION_LIMIT] =
            "The iteration limit was reached; this is the best point so far.",
        [SADDLE_NUMERICAL_ERROR] = "The numbers overflowed; this is the best point before that.",
    };
    if (answer->status == SADDLE_PRIMAL_INFEASIBLE) {
        explain_infeasibility(result, answer);
    } else if (answer->status == SADDLE_DUAL_INFEASIBLE && result->ray) {
        result->unbounded = answer->unbounded;
        SAY(result->unbounded
                ? "The model is unbounded: x is feasible, and the objective improves "
                  "without limit along "
                : "The model has no optimum. No feasible point is known, but from any "
                  "the objective would improve without limit along ");
        name_heaviest(result, answer->matrix.model, false);
        SAY(".");
    } else if (plain[answer->status]) {
        SAY("%s", plain[answer->status]);
        if (answer->status == SADDLE_OPTIMAL &&
            answer->errors.gap > 100 * answer->errors.without_far_bounds.gap + 1e-6)
            SAY(" The gap and the dual objective charge tiny reduced costs at bounds that are far "
                "from the point. Without those bounds the gap is %.1e.",
                answer->errors.without_far_bounds.gap);
    }
}

/* Adding 0 turns -0 into 0. */
static double *append_vector(double **room, const double *vector, int32_t count, double sign)
{
    double *copy = *room;
    for (int32_t k = 0; k < count; k++)
        copy[k] = sign * vector[k] + 0.0;
    *room += count;
    return copy;
}

struct saddle_result *answer_result(const struct answer *answer,
                                    const struct saddle_progress *progress, const char *method,
                                    struct saddle_error *error)
{
    const struct iterate *iterate = &answer->iterate;
    int32_t m = answer->lp.rows, n = answer->lp.columns;
    bool row_ray = answer->status == SADDLE_PRIMAL_INFEASIBLE;
    int32_t ray_length = !answer->has_ray ? 0 : row_ray ? m : n;
    size_t numbers = 2 * ((size_t)m + (size_t)n) + (size_t)ray_length;
    struct saddle_result *result = malloc(sizeof *result + numbers * sizeof(double));
    if (!result) {
        out_of_memory(error);
        return NULL;
    }
    double sense = model_sense(answer->matrix.model), *room = (double *)(result + 1);
    *result = (struct saddle_result){
        .status = answer->status,
        .rows = m,
        .columns = n,
        .primal_objective = sense * answer->errors.primal_objective + 0.0,
        .dual_objective = sense * answer->errors.dual_objective + 0.0,
        .primal_residual = answer->errors.primal,
        .dual_residual = answer->errors.dual,
        .gap = answer->errors.gap,
        .worst_row = -1,
        .iterations = progress->iteration,
        .restarts = progress->restart,
        .solve_seconds = progress->seconds,
        .primal_weight = progress->primal_weight,
    };
    snprintf(result->method, sizeof result->method, "%s", method);
    result->x = append_vector(&room, iterate->point.x, n, 1);
    result->y = append_vector(&room, iterate->point.y, m, sense);
    result->reduced_costs = append_vector(&room, iterate->reduced_costs, n, sense);
    result->row_activities = append_vector(&room, iterate->activities, m, 1);
    if (answer->has_ray)
        result->ray = append_vector(&room, row_ray ? answer->rays.y : answer->rays.x, ray_length,
                                    row_ray ? sense : 1);
    for (int32_t i = 0; i < m; i++) {
        double violation = larger(answer->lp.row_lower[i] - iterate->activities[i],
                                  iterate->activities[i] - answer->lp.row_upper[i]);
        if (violation > result->worst_row_violation) {
            result->worst_row_violation = violation;
            result->worst_row = i;
        }
    }
    explain(result, answer);
    return result;
}

void saddle_result_free(struct saddle_result *result)
{
    free(result);
}
