/* struct saddle_result: an answer in the user's signs. */
#include "model/model.h"
#include "support/error.h"
#include "support/numeric.h"
#include "verdict/conflict.h"
#include "verdict/guard.h"
#include "verdict/message.h"

#include <stdio.h>
#include <stdlib.h>

const char *saddle_status_name(enum saddle_status status)
{
    static const char *const names[] = {"in_progress",     "optimal",    "primal_infeasible",
                                        "dual_infeasible", "time_limit", "iteration_limit",
                                        "numerical_error", "node_limit"};
    return (unsigned)status < COUNT_OF(names) ? names[status] : "unknown";
}

const char *saddle_basis_status_name(enum saddle_basis_status status)
{
    static const char *const names[] = {"basic", "lower", "upper", "free"};
    return (unsigned)status < COUNT_OF(names) ? names[status] : "unknown";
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

/* What the basis says is 0, or at a bound, is so exactly, whatever rounding the products have. */
static void add_basis(struct saddle_result *result, const struct answer *answer, uint8_t *room)
{
    const struct lp *lp = &answer->lp;
    result->column_status =
        memcpy(room, answer->basis.columns, (size_t)lp->columns + (size_t)lp->rows);
    result->row_status = room + lp->columns;
    for (int32_t j = 0; j < lp->columns; j++)
        if (result->column_status[j] == SADDLE_BASIC)
            result->reduced_costs[j] = 0;
    for (int32_t i = 0; i < lp->rows; i++)
        if (result->row_status[i] == SADDLE_AT_LOWER || result->row_status[i] == SADDLE_AT_UPPER)
            result->row_activities[i] =
                (result->row_status[i] == SADDLE_AT_LOWER ? lp->row_lower : lp->row_upper)[i] + 0.0;
}

static void find_worst_row(struct saddle_result *result, const struct answer *answer)
{
    const double *activities = answer->iterate.activities;
    for (int32_t i = 0; i < answer->lp.rows; i++) {
        double violation = larger(answer->lp.row_lower[i] - activities[i],
                                  activities[i] - answer->lp.row_upper[i]);
        if (violation > result->worst_row_violation) {
            result->worst_row_violation = violation;
            result->worst_row = i;
        }
    }
}

static bool add_conflict(struct saddle_result *result, const struct answer *answer)
{
    struct pool pool = {0};
    struct saddle_conflict found = conflict_of_answer(&pool, answer), *own = NULL;
    size_t rows = (size_t)found.row_count, members = rows + (size_t)found.column_count;
    if (!pool.failed && members > 0)
        own = result->conflict = malloc(sizeof *own + members * sizeof *own->rows);
    if (own) {
        *own = found;
        own->rows = memcpy(own + 1, found.rows, rows * sizeof *own->rows);
        own->columns =
            memcpy(own->rows + rows, found.columns, (members - rows) * sizeof *own->rows);
    }
    bool ok = !pool.failed && (own || members == 0);
    pool_free(&pool);
    return ok;
}

double saddle_mip_gap(double primal_objective, double dual_objective)
{
    double distance = fabs(primal_objective - dual_objective);
    return !isfinite(distance) ? INFINITY : distance > 0 ? distance / fabs(primal_objective) : 0;
}

static bool is_feasible(struct answer *answer)
{
    if (answer->has_integers)
        return answer->search.has_incumbent;
    int32_t row, column;
    return answer->status == SADDLE_OPTIMAL ||
           (answer->status != SADDLE_PRIMAL_INFEASIBLE &&
            !find_crossed_bounds(&answer->lp, &row, &column) && answer_is_feasible(answer));
}

struct saddle_result *answer_result(struct answer *answer, const struct saddle_progress *progress,
                                    const char *method, struct saddle_error *error)
{
    const struct iterate *iterate = &answer->iterate;
    int32_t m = answer->lp.rows, n = answer->lp.columns;
    bool row_ray = answer->status == SADDLE_PRIMAL_INFEASIBLE;
    bool has_ray = answer->has_ray && answer->status != SADDLE_IN_PROGRESS;
    int32_t ray_length = !has_ray ? 0 : row_ray ? m : n;
    size_t numbers = 2 * ((size_t)m + (size_t)n) + (size_t)ray_length;
    size_t statuses = is_vertex(answer) ? (size_t)m + (size_t)n : 0;
    struct saddle_result *result =
        malloc(sizeof *result + (size_t)answer->phases.count * sizeof *result->phases +
               numbers * sizeof(double) + statuses);
    if (!result) {
        out_of_memory(error);
        return NULL;
    }
    double sense = model_sense(answer->matrix.model);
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
        .unbounded = answer->unbounded && (answer->has_ray || answer->has_integers),
        .vertex = is_vertex(answer),
        .exact = answer->is_exact,
        .phase_count = answer->phases.count,
        .phases = (struct saddle_phase_summary *)(result + 1),
        .feasible = is_feasible(answer),
        .has_integers = answer->has_integers,
        .nodes = answer->search.nodes,
    };
    if (answer->has_integers)
        result->mip_gap = saddle_mip_gap(result->primal_objective, result->dual_objective);
    for (int32_t k = 0; k < result->phase_count; k++)
        result->phases[k] = phase_log_summary(&answer->phases, k);
    double *room = (double *)(result->phases + result->phase_count);
    snprintf(result->method, sizeof result->method, "%s", method);
    result->x = append_vector(&room, iterate->point.x, n, 1);
    result->y = append_vector(&room, iterate->point.y, m, sense);
    result->reduced_costs = append_vector(&room, iterate->reduced_costs, n, sense);
    result->row_activities = append_vector(&room, iterate->activities, m, 1);
    if (has_ray)
        result->ray = append_vector(&room, row_ray ? answer->rays.y : answer->rays.x, ray_length,
                                    row_ray ? sense : 1);
    if (result->vertex)
        add_basis(result, answer, (uint8_t *)room);
    if (!add_conflict(result, answer)) {
        free(result);
        out_of_memory(error);
        return NULL;
    }
    find_worst_row(result, answer);
    explain_result(result, answer);
    return result;
}

void saddle_result_free(struct saddle_result *result)
{
    if (result)
        free(result->conflict);
    free(result);
}
