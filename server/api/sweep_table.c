/* GET /v1/sweep: the objective and chosen values against the parameter. */
#include "proto/tables.h"
#include "server/api/call.h"
#include "server/jobs/derivation.h"
#include "server/jobs/stored.h"
#include "server/store/job_list.h"

#include <stdlib.h>

enum {
    MOST_HEADINGS = 100
};

#define QUANTITIES "column|row|dual"
/* In the order of those parameters. */
enum quantity {
    COLUMN_VALUE,
    ROW_ACTIVITY,
    ROW_DUAL
};

struct table {
    struct job *jobs;
    int count;
    struct saddle_model *model; /* the one that the jobs share */
    enum quantity quantities[MOST_HEADINGS];
    int32_t lines[MOST_HEADINGS];
    Saddle__Sweep message;
};

static int by_value(const void *a, const void *b)
{
    const struct job *one = a, *other = b;
    return one->sweep_value != other->sweep_value
               ? (one->sweep_value > other->sweep_value) - (one->sweep_value < other->sweep_value)
               : (one->number > other->number) - (one->number < other->number);
}

static bool read_jobs(struct call *call, struct database *db, const struct job *any,
                      struct table *table)
{
    if (!any->sweep)
        return FAIL(&call->error, NOT_FOUND, "job %s belongs to no sweep", any->id);
    table->jobs = arena_array(call->arena, SADDLE_MOST_SWEEP_NUMBERS, sizeof *table->jobs);
    if (!arena_check(call->arena, &call->error))
        return false;
    table->count = jobs_select(db, &(struct job_filter){.sweep = any->sweep}, table->jobs,
                               SADDLE_MOST_SWEEP_NUMBERS, call->arena);
    qsort(table->jobs, (size_t)table->count, sizeof *table->jobs, by_value);
    table->message.label =
        arena_format(call->arena, "%.*s", (int)strcspn(any->labels, "\n"), any->labels);
    table->message.parent = (char *)any->parent;
    table->message.owner = (char *)any->owner;
    table->message.parameter = sweep_parameter(db, any, call->arena);
    return true;
}

static bool is_optimal(const struct job *job)
{
    return job->status && strcmp(job->status, "optimal") == 0;
}

static const double *values_in(const struct saddle_result *result, enum quantity quantity)
{
    return quantity == COLUMN_VALUE   ? result->x
           : quantity == ROW_ACTIVITY ? result->row_activities
                                      : result->y;
}

static void add_heading(struct call *call, struct table *table, enum quantity quantity,
                        int32_t line)
{
    static const char *const prefixes[] = {"", "activity of ", "dual of "};
    char spare[SADDLE_NUMBER_SIZE];
    size_t at = table->message.n_headings++;
    table->quantities[at] = quantity;
    table->lines[at] = line;
    table->message.headings[at] =
        arena_format(call->arena, "%s%s", prefixes[quantity],
                     (quantity == COLUMN_VALUE ? saddle_column_name
                                               : saddle_row_name)(table->model, line, spare));
}

static bool add_headings(struct call *call, struct table *table, enum quantity quantity,
                         const char *pattern)
{
    const struct saddle_model *model = table->model;
    bool rows = quantity != COLUMN_VALUE;
    int32_t *lines =
        arena_array(call->arena, (size_t)(rows ? model->rows : model->columns), sizeof *lines);
    int32_t count =
        arena_check(call->arena, &call->error) &&
                saddle_permit_ask(call->permit,
                                  (int64_t)sizeof *lines * (rows ? model->rows : model->columns),
                                  &call->error)
            ? saddle_model_match(model, rows, pattern, lines, &call->error)
            : 0;
    if (table->message.n_headings + (size_t)count > MOST_HEADINGS)
        return FAIL(&call->error, SADDLE_TOO_LARGE,
                    "a table can show up to %d values, and '%.80s' fits %d names", MOST_HEADINGS,
                    pattern, count);
    for (int32_t k = 0; k < count; k++)
        add_heading(call, table, quantity, lines[k]);
    return count > 0;
}

/* What saddle_sweep_moving reads. */
struct optima {
    struct database *db;
    const struct table *table;
    enum quantity quantity;
    int32_t lines;
};

static bool read_optimum(void *context, int32_t optimum, double *numbers,
                         struct saddle_error *error)
{
    const struct optima *optima = context;
    const struct job *job = optima->table->jobs;
    while (!is_optimal(job) || optimum-- > 0)
        job++;
    struct saddle_result *result =
        stored_sweep_result(optima->db, job, optima->table->model, error);
    if (!result)
        return false;
    memcpy(numbers, values_in(result, optima->quantity), (size_t)optima->lines * sizeof *numbers);
    saddle_result_free(result);
    return true;
}

static bool add_moving(struct call *call, struct database *db, struct table *table,
                       enum quantity quantity)
{
    int32_t all = quantity == COLUMN_VALUE ? table->model->columns : table->model->rows;
    int32_t lines[SADDLE_MOVING_LINES];
    struct saddle_series series = {0, all, read_optimum,
                                   &(struct optima){db, table, quantity, all}};
    for (int k = 0; k < table->count; k++)
        series.optima += is_optimal(&table->jobs[k]);
    int32_t count = saddle_permit_ask(call->permit, 3 * (int64_t)sizeof(double) * all, &call->error)
                        ? saddle_sweep_moving(&series, lines, &call->error)
                        : -1;
    for (int32_t k = 0; k < count && table->message.n_headings < MOST_HEADINGS; k++)
        add_heading(call, table, quantity, lines[k]);
    return count >= 0;
}

/* The parameters are listed last first. */
static bool choose_values(struct call *call, struct database *db, struct table *table)
{
    const struct http_pair *chosen[MOST_HEADINGS + 1];
    int count = 0;
    for (const struct http_pair *pair = call->request->parameters; pair && count <= MOST_HEADINGS;
         pair = pair->next)
        if (choice_index(QUANTITIES, pair->name) >= 0)
            chosen[count++] = pair;
    table->message.headings = arena_array(call->arena, MOST_HEADINGS, sizeof(char *));
    int moving = parameter_choice(call, "moving", -1);
    bool ok = (count == 0 && moving < 0) ||
              (table->model = stored_shared_model(db, table->jobs, &call->error));
    while (ok && count-- > 0)
        ok = add_headings(call, table, choice_index(QUANTITIES, chosen[count]->name),
                          chosen[count]->value);
    return ok && (moving < 0 || add_moving(call, db, table, moving));
}

static bool add_chosen(struct call *call, struct database *db, const struct table *table,
                       const struct job *job, Saddle__SweepJob *entry)
{
    entry->n_chosen = table->message.n_headings;
    entry->chosen = arena_array(call->arena, entry->n_chosen, sizeof(double));
    struct saddle_result *result = arena_check(call->arena, &call->error)
                                       ? stored_sweep_result(db, job, table->model, &call->error)
                                       : NULL;
    if (!result)
        return false;
    for (size_t k = 0; k < entry->n_chosen; k++)
        entry->chosen[k] = values_in(result, table->quantities[k])[table->lines[k]];
    saddle_result_free(result);
    return true;
}

static bool add_job(struct call *call, struct database *db, struct table *table,
                    const struct job *job)
{
    Saddle__SweepJob *entry = NEW_MESSAGE(call->arena, sweep_job);
    struct saddle_progress last;
    if (!entry || !table->message.jobs)
        return arena_check(call->arena, &call->error);
    table->message.jobs[table->message.n_jobs++] = entry;
    entry->id = (char *)job->id;
    entry->state = (char *)job_state_name(job->state);
    entry->status = (char *)job->status;
    SET(entry, value, job->sweep_value);
    if (!trace_latest(db, job->number, &last))
        return true;
    SET(entry, iterations, last.iteration);
    SET(entry, seconds, last.seconds);
    if (!is_optimal(job))
        return true;
    SET(entry, objective, last.primal_objective);
    return table->message.n_headings == 0 || add_chosen(call, db, table, job, entry);
}

static bool reply_with_table(struct call *call, struct database *db, struct table *table)
{
    bool ok = choose_values(call, db, table);
    table->message.jobs = arena_array(call->arena, (size_t)table->count, sizeof(void *));
    for (int k = 0; ok && k < table->count; k++)
        ok = add_job(call, db, table, &table->jobs[k]);
    saddle_model_free(table->model);
    if (ok && parameter_choice(call, "format", 0))
        return arena_check(call->arena, &call->error) &&
               write_sweep_csv(&table->message, reply_as(call, CSV_TYPE, "sweep.csv"),
                               &call->error);
    return ok && reply_message(call, &table->message);
}

/* It waits for one active job at a time, which becomes the call's. A job can be watched only before
 * it is read, so after such a change it looks again at once. */
bool reply_with_sweep(struct call *call)
{
    for (;;) {
        struct database *db;
        struct job any, active;
        struct table table = {.message = SADDLE__SWEEP__INIT};
        watch_job(call, TOPIC_STATE);
        bool ok = open_job(call, &db, &any);
        bool waits = ok && any.sweep &&
                     job_last_active_in_sweep(db, any.sweep, &active, call->arena) &&
                     wait_for_news(call, reply_with_sweep);
        ok = ok &&
             (waits || (read_jobs(call, db, &any, &table) && reply_with_table(call, db, &table)));
        ok = store_end(db) && ok;
        if (ok && (!waits || active.number == any.number))
            return true;
        call->request->wait.then = NULL;
        if (!ok)
            return false;
        memcpy(call->id, active.id, sizeof active.id);
    }
}

static bool find_by_label(struct call *call, struct database *db, const char *label,
                          struct job *newest)
{
    struct job_filter any = {.label = label, .only_sweeps = true}, own = any;
    own.owner = call->caller.name;
    return jobs_select(db, &own, newest, 1, call->arena) == 1 ||
           jobs_select(db, &any, newest, 1, call->arena) == 1;
}

static bool get_sweep(struct call *call)
{
    const char *label = http_parameter(call->request, "label"),
               *id = http_parameter(call->request, "job");
    if (!label == !id)
        return FAIL(&call->error, BAD_REQUEST, "give either the sweep's label, or one of its jobs");
    struct job newest;
    struct database *db = open_view(call);
    bool found = db && (id ? job_find(db, id, &newest, call->arena)
                           : find_by_label(call, db, label, &newest));
    if (!store_end(db))
        return false;
    if (!found)
        return label && FAIL(&call->error, NOT_FOUND, "no sweep has the label '%s'", label);
    memcpy(call->id, newest.id, sizeof newest.id);
    return reply_with_sweep(call);
}

static const struct parameter PARAMETERS[] = {
    LABEL_PARAMETER(
        "Of the sweep; if several have it, the caller's own newest is meant, or else the newest"),
    {"job", TEXT, "Instead of the label, the id of one of its jobs", .most = SEGMENT_SIZE},
    {"column", TEXTS, "Patterns of columns whose values to show", .most = MAX_NAME_BYTES},
    {"row", TEXTS, "Patterns of rows whose activities to show", .most = MAX_NAME_BYTES},
    {"dual", TEXTS, "Patterns of rows whose duals to show", .most = MAX_NAME_BYTES},
    {"moving", CHOICE, "Also show the six values of this kind that move most",
     .choices = QUANTITIES},
    {"format", CHOICE, "csv downloads the table", .choices = "json|csv"},
    WAIT_PARAMETER("none of its jobs is queued or running"),
    {0},
};

const struct route sweep_table_route = {
    "GET",
    "/v1/sweep",
    "getSweep",
    "Get a sweep's objective and chosen values against its parameter",
    get_sweep,
    PARAMETERS,
    .reply = &saddle__sweep__descriptor,
    .media_type = "text/csv",
    .computes = true,
};
