/* saddle sweep and saddle table */
#include "client/cli/commands.h"
#include "client/cli/display.h"
#include "client/cli/edit_flags.h"
#include "client/cli/watch.h"

#include <math.h>
#include <string.h>

enum {
    MOST_STEPS = 100000
};

/* "1,2,5", or "FIRST:LAST:COUNT" for evenly spaced ones. */
static bool read_numbers(struct remote *remote, const char *flag, double **numbers, size_t *count)
{
    const char *text = flag_value(remote->arguments, flag);
    char *rest = arena_text(&remote->arena, text);
    bool is_range = text && strchr(text, ':'), ok = true;
    double *given = *numbers =
        arena_array(&remote->arena, text ? strlen(text) + 1 : 0, sizeof(double));
    while (ok && given && rest)
        ok = saddle_parse_number(strsep(&rest, is_range ? ":" : ","), &given[(*count)++]);
    if (!ok || (is_range && (*count != 3 || given[2] != floor(given[2]) || given[2] < 2 ||
                             given[2] > MOST_STEPS)))
        return complain(false, "--%s takes numbers with commas, or FIRST:LAST:COUNT, not '%s'",
                        flag, text);
    if (!is_range)
        return true;
    *count = (size_t)given[2];
    *numbers = arena_array(&remote->arena, *count, sizeof(double));
    for (size_t k = 0; *numbers && k < *count; k++)
        (*numbers)[k] =
            (given[0] * (double)(*count - 1 - k) + given[1] * (double)k) / (double)(*count - 1);
    return true;
}

static void print_table(const void *reply)
{
    const Saddle__Sweep *sweep = reply;
    if (sweep->owner) {
        fputs("owner: ", stdout);
        print_text(sweep->owner, 0);
        putchar('\n');
    }
    printf("%12s  %-16s  %-17s  %16s", "value", "job", "status", "objective");
    for (size_t k = 0; k < sweep->n_headings; k++) {
        printf("  %*s", (int)fmax(0, 14 - (double)strlen(sweep->headings[k])), "");
        print_text(sweep->headings[k], 0);
    }
    for (size_t line = 0; line < sweep->n_jobs; line++) {
        const Saddle__SweepJob *job = sweep->jobs[line];
        printf("\n%12.6g  %-16s  %-17s", job->value, job->id,
               job->status ? job->status : job->state);
        if (job->has_objective)
            printf("  %16.9g", job->objective);
        for (size_t k = 0; k < job->n_chosen && k < sweep->n_headings; k++)
            printf("  %*.7g", (int)fmax(14, (double)strlen(sweep->headings[k])), job->chosen[k]);
    }
    putchar('\n');
}

static bool is_active(const Saddle__Sweep *sweep)
{
    for (size_t k = 0; k < sweep->n_jobs; k++)
        if (strcmp(sweep->jobs[k]->state, "queued") == 0 ||
            strcmp(sweep->jobs[k]->state, "running") == 0)
            return true;
    return false;
}

/* `by` is "label" or "job". */
static int show_table(struct remote *remote, const char *by, const char *key, bool waits)
{
    while (waits) {
        remote_query(remote, by, key);
        remote_query(remote, "wait", "30");
        const Saddle__Sweep *sweep = remote_call(
            remote, (struct call){"GET", "/v1/sweep", .reply = &saddle__sweep__descriptor});
        if (!sweep)
            return remote_complain(remote);
        waits = is_active(sweep);
    }
    remote_query(remote, by, key);
    remote_query_flags(remote, "column|row|dual|moving");
    return flag_value(remote->arguments, "output")
               ? remote_download(remote, "/v1/sweep", "csv")
               : remote_show(remote, "/v1/sweep", &saddle__sweep__descriptor, print_table);
}

static int sweep_job(struct remote *remote)
{
    const struct arguments *arguments = remote->arguments;
    Saddle__SweepRequest request = SADDLE__SWEEP_REQUEST__INIT;
    Saddle__Edits edits;
    if (!read_numbers(remote, "values", &request.values, &request.n_values) ||
        !read_numbers(remote, "scales", &request.scales, &request.n_scales) ||
        !read_edit_flags(arguments, true, &remote->arena, &edits))
        return EXIT_BAD_INPUT;
    COPY_EDITS(&request, edits);
    remote_query_flags(remote, "name|priority|label");
    remote_query_options(remote);
    const Saddle__Sweep *sweep =
        remote_call(remote, (struct call){"POST", "/sweep", &request.base,
                                          .reply = &saddle__sweep__descriptor});
    if (!sweep || sweep->n_jobs == 0)
        return remote_complain(remote);
    if (flag_value(arguments, "wait") || flag_value(arguments, "output")) {
        complain(0, "sweep %s", sweep->label);
        return show_table(remote, "job", sweep->jobs[0]->id, true);
    }
    if (flag_value(arguments, "json"))
        print_json(&sweep->base);
    else
        puts(sweep->label);
    return EXIT_OK;
}

static int table_by_label(struct remote *remote)
{
    return show_table(remote, "label", remote->arguments->operand,
                      flag_value(remote->arguments, "wait"));
}

DEFINE_RUN(sweep_job, true)
DEFINE_RUN(table_by_label, false)

#define TABLE_FLAGS                                                                                \
    {"wait", NULL, "wait for every job, and print the table", 0},                                  \
        {"column", "PATTERN",                                                                      \
         "show these columns' values in the table; like the next two it repeats", 0},              \
        {"row", "PATTERN", "show these rows' activities", 0},                                      \
        {"dual", "PATTERN", "show these rows' duals", 0},                                          \
        {"moving", "column|row|dual", "show the six values of this kind that move most", 0},       \
    {                                                                                              \
        "output", "FILE", "write the table as .csv", 'o'                                           \
    }

static const struct flag FLAGS[] = {
    {"values", "LIST", "such as 1,2,5, or 10:50:5 for five from 10 to 50", 0},
    {"scales", "LIST", "the same, as factors of what the model has", 0},
    {"cost", "PATTERN", "vary these costs; each edit repeats, and with =NUMBER stays fixed", 0},
    {"column-lower", "PATTERN", "vary these columns' lower bounds", 0},
    {"column-upper", "PATTERN", "vary these columns' upper bounds", 0},
    {"row-lower", "PATTERN", "vary these rows' lower bounds", 0},
    {"row-upper", "PATTERN", "vary these rows' upper bounds", 0},
    {"rhs", "PATTERN", "vary these rows' right-hand sides", 0},
    {"label", "TEXT", "of the jobs (one is made up)", 0},
    {"name", "TEXT", "of the jobs, before their values (the parent's)", 0},
    PRIORITY_FLAG,
    TABLE_FLAGS,
    {0},
};

const struct command sweep_command = {
    "sweep",
    "ID",
    "Fork a job once for each value of an edit, and print their label",
    "  saddle sweep 3f2a --cost 'gas_*' --scales 0.5:2:7 --label gas\n"
    "  saddle sweep 3f2a --rhs emissions --values 20,30,40 --dual emissions --wait\n",
    FLAGS,
    .takes_options = true,
    .remote = true,
    .run = run_sweep_job,
};

const struct command table_command = {
    "table",
    "LABEL",
    "Print a sweep's objective and chosen values against its parameter",
    "  saddle table gas --column 'capacity_*' --output gas.csv\n",
    (const struct flag[]){TABLE_FLAGS, {0}},
    .remote = true,
    .run = run_table_by_label,
};
