#include "client/ampl/nl.h"
#include "client/ampl/session.h"

/* AMPL's solve_result_num, whose hundreds say what kind of end it was. */
static int result_number(const Saddle__Result *result)
{
    static const int numbers[] = {0, 200, 300, 400, 401, 500, 402};
    int status = choice_index("optimal|primal_infeasible|dual_infeasible|time_limit|"
                              "iteration_limit|numerical_error|node_limit",
                              result->status);
    int number = status < 0 ? 500 : numbers[status];
    /* From 470 on, a limit has left no point. */
    return number / 100 == 4 && result->has_nodes && !result->feasible ? number + 70 : number;
}

static void put_statuses(ASL *asl, int kind, char **words, size_t count, const double *lower,
                         const double *upper)
{
    static const int numbers[] = {SSTATUS_BASIC, SSTATUS_LOWER, SSTATUS_UPPER, SSTATUS_BETWEEN};
    int *statuses = M1zapalloc((count + 1) * sizeof *statuses);
    for (size_t k = 0; k < count; k++) {
        int status = status_named(words[k]);
        statuses[k] = status < 0                                       ? SSTATUS_NONE
                      : status != SADDLE_BASIC && lower[k] == upper[k] ? SSTATUS_FIXED
                                                                       : numbers[status];
    }
    suf_iput("sstatus", kind, statuses);
}

static void put_conflict(ASL *asl, int kind, Saddle__ConflictMember **members, size_t count,
                         int lines)
{
    int *marks = M1zapalloc(((size_t)lines + 1) * sizeof *marks);
    for (size_t k = 0; k < count; k++) {
        int *mark = &marks[members[k]->index];
        *mark = *mark ? IIS_BOTH : strcmp(members[k]->bound, "lower") == 0 ? IIS_LOWER : IIS_UPPER;
    }
    suf_iput("iis", kind, marks);
}

void write_solution(struct session *session, const struct saddle_model *model,
                    const Saddle__Result *result)
{
    ASL *asl = session->asl;
    char message[1024];
    solve_result_num = result_number(result);
    bool lacks_incumbent = result->has_nodes && !result->feasible;
    bool has_point = !strstr(result->status, "infeasible") && !lacks_incumbent;
    int length = snprintf(message, sizeof message, "Saddle " SADDLE_VERSION ": %s", result->status);
    if (has_point)
        length += snprintf(message + length, sizeof message - (size_t)length, "; objective %.15g",
                           result->primal_objective);
    if (result->has_nodes && has_point)
        length +=
            snprintf(message + length, sizeof message - (size_t)length, "; bound %.15g; %lld nodes",
                     result->dual_objective, (long long)result->nodes);
    snprintf(message + length, sizeof message - (size_t)length, "\n%lld iterations. %.600s",
             (long long)result->iterations, result->message);
    if (result->vertex) {
        put_statuses(asl, ASL_Sufkind_var, result->column_status, result->n_column_status,
                     model->column_lower, model->column_upper);
        put_statuses(asl, ASL_Sufkind_con, result->row_status, result->n_row_status,
                     model->row_lower, model->row_upper);
    }
    if (result->conflict) {
        put_conflict(asl, ASL_Sufkind_var, result->conflict->columns, result->conflict->n_columns,
                     n_var);
        put_conflict(asl, ASL_Sufkind_con, result->conflict->rows, result->conflict->n_rows, n_con);
    }
    write_sol(message, lacks_incumbent ? NULL : result->x, lacks_incumbent ? NULL : result->y,
              &session->info);
    ASL_free(&asl);
}
