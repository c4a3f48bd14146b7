/* A job's result, whole or a page at a time. */
#include "proto/tables.h"
#include "server/api/call.h"
#include "server/jobs/stored.h"
#include "server/support/search.h"

bool with_result(struct call *call, bool (*again)(struct call *call), result_writer *write)
{
    struct database *db;
    struct job job;
    watch_job(call, TOPIC_STATE);
    bool found = open_job(call, &db, &job),
         waits = found && job.state <= RUNNING && wait_for_news(call, again);
    struct saddle_model *model = found && !waits ? stored_model(db, &job, &call->error) : NULL;
    struct saddle_result *result = model ? stored_result(db, &job, model, &call->error) : NULL;
    bool ok = store_end(db) && (waits || (result && write(call, model, result)));
    saddle_result_free(result);
    saddle_model_free(model);
    return ok;
}

bool require_vertex(struct call *call, const struct saddle_result *result, const char *needed)
{
    if (result->has_integers)
        return FAIL(&call->error, CONFLICT,
                    "a model with integer columns has no vertex, and so no %s; for that of its "
                    "relaxation, fork it with relax_integrality=true",
                    needed);
    if (result->status != SADDLE_OPTIMAL)
        return FAIL(&call->error, CONFLICT, "the job has no vertex, and so no %s: its status is %s",
                    needed, saddle_status_name(result->status));
    if (result->exact && !result->vertex)
        return FAIL(&call->error, CONFLICT, "the job has no vertex, and so no %s. %s", needed,
                    result->message);
    return result->vertex ||
           FAIL(&call->error, CONFLICT,
                "the job has no vertex, and so no %s; resume it with crossover=on", needed);
}

static bool write_whole(struct call *call, const struct saddle_model *model,
                        const struct saddle_result *result)
{
    enum result_format format = parameter_choice(call, "format", RESULT_JSON);
    enum result_detail detail = format != RESULT_JSON                      ? WITH_NAMES
                                : !parameter_choice(call, "vectors", true) ? SUMMARY_ONLY
                                : parameter_choice(call, "names", true)    ? WITH_NAMES
                                                                           : WITH_VECTORS;
    const Saddle__Result *message = result_to_message(call->arena, result, model, detail);
    if (format == RESULT_JSON || !message)
        return reply_message(call, message);
    if (format == RESULT_BASIS && !require_vertex(call, result, "basis"))
        return false;
    struct saddle_sink sink = format == RESULT_CSV ? reply_as(call, CSV_TYPE, "csv")
                                                   : reply_as(call, "text/plain; charset=utf-8",
                                                              format == RESULT_SOL ? "sol" : "bas");
    return write_result(message, format, sink, &call->error);
}

static bool get_result(struct call *call)
{
    return with_result(call, get_result, write_whole);
}

/* The rows, or the columns. */
struct lines {
    int32_t count;
    const char *(*name_of)(const struct saddle_model *model, int32_t index,
                           char spare[SADDLE_NUMBER_SIZE]);
    const double *values, *duals, *lower, *upper, *ray;
};

/* Returns how many lines pass the filters, and lists them in `chosen`. */
static int32_t choose_lines(const struct call *call, const struct saddle_model *model,
                            const struct lines *lines, int32_t *chosen)
{
    const char *search = http_parameter(call->request, "search");
    enum {
        ALL,
        NONZERO,
        RAY
    } only = parameter_choice(call, "only", ALL);
    char spare[SADDLE_NUMBER_SIZE];
    int32_t count = 0;
    for (int32_t k = 0; k < lines->count; k++) {
        bool wanted = only == ALL ||
                      (only == NONZERO ? lines->values[k] != 0 : lines->ray && lines->ray[k] != 0);
        if (wanted && (!search || contains_in_any_case(lines->name_of(model, k, spare), search)))
            chosen[count++] = k;
    }
    if (only == RAY && lines->ray)
        sort_heaviest_first(chosen, count, lines->ray);
    else if (parameter_choice(call, "sort", false))
        sort_heaviest_first(chosen, count, lines->values);
    return count;
}

static bool write_page(struct call *call, const struct saddle_model *model,
                       const struct saddle_result *result)
{
    bool rows = parameter_choice(call, "kind", 0);
    const double *ray = rows == (result->status == SADDLE_PRIMAL_INFEASIBLE) ? result->ray : NULL;
    struct lines lines =
        rows ? (struct lines){model->rows, saddle_row_name,  result->row_activities,
                              result->y,   model->row_lower, model->row_upper,
                              ray}
             : (struct lines){
                   model->columns,      saddle_column_name,  result->x, result->reduced_costs,
                   model->column_lower, model->column_upper, ray};
    const uint8_t *statuses = rows ? result->row_status : result->column_status;
    struct page wanted = parameter_page(call);
    size_t limit = (size_t)wanted.limit;
    Saddle__SolutionPage page = SADDLE__SOLUTION_PAGE__INIT;
    int32_t *chosen = arena_array(call->arena, (size_t)lines.count, sizeof *chosen);
    Saddle__SolutionEntry *entries = arena_array(call->arena, limit, sizeof *entries);
    page.entries = arena_array(call->arena, limit, sizeof(void *));
    if (!arena_check(call->arena, &call->error))
        return false;
    SET(&page, total, choose_lines(call, model, &lines, chosen));
    for (int64_t at = wanted.offset; at < page.total && page.n_entries < limit; at++) {
        Saddle__SolutionEntry *entry = page.entries[page.n_entries] = &entries[page.n_entries];
        char spare[SADDLE_NUMBER_SIZE];
        int32_t k = chosen[at];
        page.n_entries++;
        saddle__solution_entry__init(entry);
        entry->name = arena_text(call->arena, lines.name_of(model, k, spare));
        SET(entry, index, k);
        SET(entry, value, lines.values[k]);
        SET(entry, dual, lines.duals[k]);
        SET(entry, lower, lines.lower[k]);
        SET(entry, upper, lines.upper[k]);
        if (!rows)
            SET(entry, cost, model->objective[k]);
        if (result->vertex)
            entry->status = (char *)saddle_basis_status_name(statuses[k]);
        if (ray)
            SET(entry, ray, ray[k]);
    }
    return reply_message(call, &page);
}

static bool get_solution(struct call *call)
{
    return with_result(call, get_solution, write_page);
}

static const struct parameter RESULT_PARAMETERS[] = {
    {"format", CHOICE, "csv and sol download the solution, and bas the basis of a vertex",
     .choices = RESULT_FORMATS},
    {"vectors", BOOLEAN, .help = "false leaves the vectors and names empty"},
    {"names", BOOLEAN, .help = "false leaves just the names empty"},
    WAIT_FOR_END,
    {0},
};

const struct route result_route = {
    "GET",
    "/v1/jobs/{id}/result",
    "getResult",
    "Get the result, or an unfinished job's latest checkpoint",
    get_result,
    RESULT_PARAMETERS,
    .reply = &saddle__result__descriptor,
    .media_type = "text/*",
};

static const struct parameter SOLUTION_PARAMETERS[] = {
    {"kind", CHOICE, "Columns by default", .choices = "columns|rows"},
    {"search", TEXT, "Only names that hold this, in any case", .most = MAX_NAME_BYTES},
    {"only", CHOICE, "Those with a value other than 0, or those in the ray, heaviest first",
     .choices = "all|nonzero|ray"},
    {"sort", CHOICE, "In the model's order, or the values of the largest magnitude first",
     .choices = "index|magnitude"},
    OFFSET_PARAMETER,
    LIMIT_PARAMETER,
    {0},
};

const struct route solution_route = {
    "GET",
    "/v1/jobs/{id}/solution",
    "getSolutionPage",
    "Search and page through the result's rows or columns",
    get_solution,
    SOLUTION_PARAMETERS,
    .reply = &saddle__solution_page__descriptor,
};
