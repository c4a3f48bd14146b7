#include "verdict/message.h"

#include "support/error.h"
#include "support/numeric.h"
#include "support/utf8.h"

#include <string.h>

/* The names of one message share ROOM_FOR_NAMES bytes, so that its ending always fits. */
enum {
    NAMED_IN_MESSAGE = 5,
    LONGEST_NAME = 100,
    ROOM_FOR_NAMES = 280
};

#define SAY(...) append_message(result->message, sizeof result->message, __VA_ARGS__)

/* The first few of some rows or columns. */
struct lines {
    bool are_rows;
    int32_t indices[NAMED_IN_MESSAGE + 1], count;
};

/* Names as many as have room, and counts the rest. */
static void name_lines(struct saddle_result *result, const struct saddle_model *model,
                       const struct lines *lines, size_t room)
{
    int32_t k = 0;
    for (size_t used = 0; k < lines->count && k < NAMED_IN_MESSAGE; k++) {
        char spare[SADDLE_NUMBER_SIZE];
        const char *name = (lines->are_rows ? saddle_row_name
                                            : saddle_column_name)(model, lines->indices[k], spare);
        int length = utf8_prefix(name, LONGEST_NAME);
        used += (size_t)length + strlen(", ''");
        if (used > room)
            break;
        SAY("%s'%.*s%s'",
            k == 0                  ? ""
            : k + 1 == lines->count ? " and "
                                    : ", ",
            length, name, name[length] ? "..." : "");
    }
    if (k < lines->count)
        SAY(" and %d more", lines->count - k);
}

/* Names the largest elements of the ray. */
static void name_heaviest(struct saddle_result *result, const struct saddle_model *model, bool rows)
{
    struct lines lines = {.are_rows = rows};
    int32_t *heaviest = lines.indices;
    for (int32_t k = 0; k < (rows ? model->rows : model->columns); k++) {
        if (result->ray[k] == 0)
            continue;
        int64_t place = fewer(lines.count++, NAMED_IN_MESSAGE);
        for (; place > 0 && fabs(result->ray[heaviest[place - 1]]) < fabs(result->ray[k]); place--)
            heaviest[place] = heaviest[place - 1];
        heaviest[place] = k;
    }
    SAY("%s%s ", rows ? "row" : "column", lines.count == 1 ? "" : "s");
    name_lines(result, model, &lines, ROOM_FOR_NAMES);
}

static void name_members(struct saddle_result *result, const struct saddle_model *model, bool rows)
{
    const struct saddle_conflict *conflict = result->conflict;
    struct lines lines = {rows, .count = rows ? conflict->row_count : conflict->column_count};
    for (int32_t k = 0; k < lines.count && k < NAMED_IN_MESSAGE; k++)
        lines.indices[k] = (rows ? conflict->rows : conflict->columns)[k].index;
    SAY(rows ? "row%s " : "the bound%s on ", lines.count == 1 ? "" : "s");
    name_lines(result, model, &lines, ROOM_FOR_NAMES / (conflict->column_count > 0 ? 2 : 1));
}

static void explain_conflict(struct saddle_result *result, const struct answer *answer)
{
    static const char *const states[CONFLICT_STATES] = {
        [NO_CONFLICT] = "",
        [CONFLICT_MINIMAL] = "",
        [CONFLICT_OVER_BUDGET] = " The search for a smaller conflict ran out of its budget; to go "
                                 "on, resume with conflict=on.",
        [CONFLICT_AT_LIMIT] = " A limit ended the search for a smaller conflict; to go on, resume "
                              "with conflict=on and a larger one.",
        [CONFLICT_INEXACT] = " Rounding errors kept the conflict from being made minimal.",
    };
    const struct saddle_conflict *conflict = result->conflict;
    name_members(result, answer->matrix.model, true);
    if (conflict->column_count > 0) {
        SAY(", and ");
        name_members(result, answer->matrix.model, false);
        SAY(",");
    }
    SAY(" cannot hold%s.%s", conflict->row_count + conflict->column_count > 1 ? " together" : "",
        states[answer->conflict]);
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
    } else if (result->conflict) {
        explain_conflict(result, answer);
    } else if (result->ray) {
        SAY("no point within the column bounds satisfies ");
        name_heaviest(result, model, true);
        SAY(".");
    } else if (answer->has_integers) {
        SAY("no point with whole numbers in the integer columns meets every row and bound.%s",
            answer->search.relaxation_is_feasible
                ? " Its relaxation is feasible, so there is no conflict to show."
                : "");
    }
}

static void explain_optimum(struct saddle_result *result, const struct answer *answer)
{
    static const char *const shortfalls[SHORTFALLS] = {
        [NO_SHORTFALL] = "",
        [SHORT_OF_BUDGET] = " Crossover did not reach a vertex within its budget. To get one, "
                            "resume with crossover=on.",
        [SHORT_OF_MEMORY] = " Crossover stopped because its factors grew large. To give it the "
                            "memory, resume with crossover=on.",
        [SHORT_OF_PROGRESS] = "",
        [SHORT_OF_ACCURACY] = " Rounding errors kept the simplex method from an exact vertex.",
        [SHORT_OF_NEAR_BOUNDS] =
            " It is exact, but no vertex: some values could move as far as their huge bounds at no "
            "cost, where the others would lose their digits. For a vertex, make those bounds "
            "infinite.",
    };
    if (is_vertex(answer))
        SAY("The point is an optimal vertex, exact but for rounding.");
    else
        SAY("The point is optimal within the tolerance.%s", shortfalls[answer->shortfall]);
    if (answer->errors.gap > 100 * answer->errors.without_far_bounds.gap + 1e-6)
        SAY(" The gap and the dual objective charge tiny reduced costs at bounds that are far "
            "from the point. Without those bounds the gap is %.1e.",
            answer->errors.without_far_bounds.gap);
}

static void explain_ray(struct saddle_result *result, const struct answer *answer)
{
    SAY(result->unbounded ? "The model is unbounded: x is feasible, and the objective improves "
                            "without limit along "
                          : "The model has no optimum. No feasible point is known, but from any "
                            "the objective would improve without limit along ");
    name_heaviest(result, answer->matrix.model, false);
    SAY(".");
}

static void explain_incumbent(struct saddle_result *result, const struct answer *answer)
{
    if (!result->feasible)
        SAY(" No point with whole numbers is known, and x is not one.%s",
            answer->search.is_unbounded ? " If there is any, the model is unbounded." : "");
    else if (isinf(result->dual_objective))
        SAY(" x is the best point so far, and there is no bound yet.");
    else
        SAY(" x is the best point so far, with a gap of %.3g%%.", 100 * result->mip_gap);
}

/* For a search that has not found the model infeasible or unbounded. */
static void explain_search(struct saddle_result *result, const struct answer *answer)
{
    if (answer->status == SADDLE_OPTIMAL && result->mip_gap == 0)
        SAY("The point is optimal, and its integers are whole.");
    else if (answer->status == SADDLE_OPTIMAL)
        SAY("The point is optimal within the gap, and its integers are whole.");
    else if (answer->status == SADDLE_IN_PROGRESS)
        SAY("The search has not ended.");
    else if (answer->status == SADDLE_NUMERICAL_ERROR)
        SAY("Rounding errors have left some nodes unsolved, so the gap cannot be closed. Rescale "
            "the rows and columns whose numbers are extreme, and make big Ms smaller.");
    else if (answer->search.is_out_of_room)
        SAY("The tree has filled the memory that it may use (the daemon's max_memory), even "
            "depth first. With more, the search can be resumed.");
    else
        SAY("The %s limit was reached.", answer->status == SADDLE_TIME_LIMIT   ? "time"
                                         : answer->status == SADDLE_NODE_LIMIT ? "node"
                                                                               : "iteration");
    if (answer->status != SADDLE_OPTIMAL)
        explain_incumbent(result, answer);
    if (result->feasible && !answer->search.has_prices && answer->status != SADDLE_IN_PROGRESS)
        SAY(" The LP with the integers fixed was not solved, so y is 0.");
}

void explain_result(struct saddle_result *result, const struct answer *answer)
{
    if (answer->has_integers && answer->status != SADDLE_PRIMAL_INFEASIBLE &&
        answer->status != SADDLE_DUAL_INFEASIBLE) {
        explain_search(result, answer);
        return;
    }
    switch (answer->status) {
    case SADDLE_IN_PROGRESS:
        SAY("The solve has not ended; this point is not a solution.");
        break;
    case SADDLE_OPTIMAL:
        explain_optimum(result, answer);
        break;
    case SADDLE_PRIMAL_INFEASIBLE:
        explain_infeasibility(result, answer);
        break;
    case SADDLE_DUAL_INFEASIBLE:
        if (result->ray)
            explain_ray(result, answer);
        else if (result->unbounded)
            SAY("The model is unbounded: x is feasible, and the relaxation has no optimum.");
        break;
    case SADDLE_TIME_LIMIT:
    case SADDLE_ITERATION_LIMIT:
    case SADDLE_NODE_LIMIT:
        SAY("The %s limit was reached; this is the best point so far.",
            answer->status == SADDLE_TIME_LIMIT ? "time" : "iteration");
        if (answer->shortfall != NO_SHORTFALL)
            SAY(" It is optimal within the tolerance, but crossover has not reached a vertex.");
        break;
    case SADDLE_NUMERICAL_ERROR:
        SAY(answer->shortfall == NO_SHORTFALL
                ? "The numbers overflowed; this is the best point before that."
            : answer->shortfall == SHORT_OF_PROGRESS
                ? "The barrier method has stopped making progress; this is the best point so far. "
                  "With "
                  "method=auto, other methods would go on."
                : "Rounding errors leave no way forward to a verdict; this is the best point that "
                  "was found. Rescale the rows and columns whose numbers are extreme.");
        break;
    }
    if (answer->barrier_megabytes > 0)
        SAY(" The barrier method was left out: its factor needs %d MB more memory, which does not "
            "fit in the limit (the daemon's max_memory).",
            answer->barrier_megabytes);
}
