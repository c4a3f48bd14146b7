/* saddle submit and saddle fork */
#include "client/cli/commands.h"
#include "client/cli/display.h"
#include "client/cli/files.h"
#include "client/cli/input.h"
#include "client/cli/watch.h"

#include <stdlib.h>
#include <string.h>

#define PRIORITY_FLAG {"priority", "COUNT", "higher runs first, and preempts lower (0)", 0}

static int send_file(struct remote *remote)
{
    FILE *file = open_whole_input(remote->arguments->operand);
    if (!file)
        return EXIT_BAD_INPUT;
    remote_query(remote, "format", flag_value(remote->arguments, "format"));
    const Saddle__Job *job = remote_call(
        remote, (struct call){"POST", .upload = file, .reply = &saddle__job__descriptor});
    fclose(file);
    return announce_job(remote, job);
}

/* A basis names the model's rows and columns, so the model is read here and sent with it. */
static int send_with_basis(struct remote *remote)
{
    struct submission input;
    const Saddle__Job *job = NULL;
    int code = read_input(remote->arguments, &input);
    if (code == EXIT_OK) {
        Saddle__JobRequest request = SADDLE__JOB_REQUEST__INIT;
        request.name = input.name;
        request.model = model_to_message(&input.arena, input.model);
        request.options = options_to_message(&input.arena, input.options);
        request.start = input.start;
        SET(&request, priority, input.priority);
        if (arena_check(&input.arena, &remote->error))
            job = remote_call(remote, (struct call){"POST", .message = &request.base,
                                                    .reply = &saddle__job__descriptor});
    }
    submission_free(&input);
    return code == EXIT_OK ? announce_job(remote, job) : code;
}

static int submit(struct remote *remote)
{
    const struct arguments *arguments = remote->arguments;
    const char *path = arguments->operand, *name = flag_value(arguments, "name");
    /* A JSON request may carry a name of its own. */
    if (!name && strcmp(path, "-") != 0 && !has_extension(path, "json") && saddle_is_utf8(path))
        name = basename(path);
    remote_query(remote, "name", name);
    remote_query(remote, "priority", flag_value(arguments, "priority"));
    remote_query_options(remote);
    return flag_value(arguments, "read-basis") ? send_with_basis(remote) : send_file(remote);
}

/* "NAME=VALUE" or "#INDEX=VALUE". */
struct assignment {
    char *name; /* NULL for an index */
    int32_t index;
    double value;
};

static bool parse_assignment(struct arena *arena, struct given_flag flag,
                             struct assignment *assignment)
{
    char *name = arena_text(arena, flag.value), *equals = name ? strrchr(name, '=') : NULL,
         *end = NULL;
    if (!equals || !saddle_parse_number(equals + 1, &assignment->value))
        return complain(false, "--%s takes NAME=NUMBER or #INDEX=NUMBER, not '%s'", flag.name,
                        flag.value);
    *equals = '\0';
    long index = name[0] == '#' && name[1] ? strtol(name + 1, &end, 10) : -1;
    assignment->name = end && *end == '\0' && index >= 0 && index <= INT32_MAX ? NULL : name;
    assignment->index = (int32_t)index;
    return true;
}

static bool add_edit(struct arena *arena, Saddle__ForkRequest *request, struct given_flag flag)
{
    bool row = strncmp(flag.name, "row-", 4) == 0, cost = strcmp(flag.name, "cost") == 0;
    bool lower = strstr(flag.name, "-lower"), upper = strstr(flag.name, "-upper");
    struct assignment to = {0};
    if (!cost && !lower && !upper)
        return true;
    void *edit = row ? NEW_MESSAGE(arena, row_edit) : NEW_MESSAGE(arena, column_edit);
    if (!edit || !parse_assignment(arena, flag, &to))
        return false;
    if (row) {
        Saddle__RowEdit *made = request->rows[request->n_rows++] = edit;
        *made = (Saddle__RowEdit){made->base, to.name,  !to.name, to.index,
                                  lower,      to.value, upper,    to.value};
    } else {
        Saddle__ColumnEdit *made = request->columns[request->n_columns++] = edit;
        *made = (Saddle__ColumnEdit){made->base, to.name, !to.name, to.index, cost,
                                     to.value,   lower,   to.value, upper,    to.value};
    }
    return true;
}

static int fork_job(struct remote *remote)
{
    const struct arguments *arguments = remote->arguments;
    Saddle__ForkRequest request = SADDLE__FORK_REQUEST__INIT;
    request.columns = arena_array(&remote->arena, (size_t)arguments->count, sizeof(void *));
    request.rows = arena_array(&remote->arena, (size_t)arguments->count, sizeof(void *));
    request.has_checkpoint = flag_value(arguments, "checkpoint") != NULL;
    SET(&request, cold, flag_value(arguments, "cold") != NULL);
    bool ok = !remote->arena.failed && flag_integer(arguments, "checkpoint", &request.checkpoint);
    for (int k = 0; ok && k < arguments->count; k++)
        ok = add_edit(&remote->arena, &request, arguments->given[k]);
    if (!ok)
        return EXIT_BAD_INPUT;
    remote_query(remote, "name", flag_value(arguments, "name"));
    remote_query(remote, "priority", flag_value(arguments, "priority"));
    remote_query_options(remote);
    return announce_job(remote,
                        remote_call(remote, (struct call){"POST", "/fork", &request.base,
                                                          .reply = &saddle__job__descriptor}));
}

static int run_submit(const struct arguments *arguments)
{
    return with_remote(arguments, false, submit);
}

static int run_fork(const struct arguments *arguments)
{
    return with_remote(arguments, true, fork_job);
}

static const struct flag SUBMIT_FLAGS[] = {
    {"name", "TEXT", "the job's name (the file's)", 0},
    PRIORITY_FLAG,
    READ_BASIS_FLAG,
    FORMAT_FLAG,
    WAIT_FLAG,
    OUTPUT_FLAGS,
    {0},
};

const struct command submit_command = {
    "submit",
    "FILE",
    "Send a model to the daemon, and print the job's id; - reads standard input",
    "  saddle submit plan.mps.gz --tolerance 1e-8\n  saddle generate flow | saddle submit - "
    "--wait\n",
    SUBMIT_FLAGS,
    .takes_options = true,
    .remote = true,
    .run = run_submit,
};

static const struct flag FORK_FLAGS[] = {
    {"name", "TEXT", "the new job's name (the parent's)", 0},
    PRIORITY_FLAG,
    {"checkpoint", "COUNT", "start from this restart, not from the latest point", 0},
    {"cold", NULL, "start from the origin", 0},
    {"cost", "NAME=NUMBER",
     "change a cost; like the next four it repeats, and takes #INDEX for NAME", 0},
    {"column-lower", "NAME=NUMBER", "change a column's lower bound", 0},
    {"column-upper", "NAME=NUMBER", "change a column's upper bound", 0},
    {"row-lower", "NAME=NUMBER", "change a row's lower bound", 0},
    {"row-upper", "NAME=NUMBER", "change a row's upper bound", 0},
    WAIT_FLAG,
    OUTPUT_FLAGS,
    {0},
};

const struct command fork_command = {
    "fork",
    "ID",
    "Start a new job from another's basis or point, with other options, costs or bounds",
    "  saddle fork 3f2a --row-upper labour=4.2 --cost chairs=3.5 --wait\n  saddle fork 3f2a --cold "
    "--method pdhg\n",
    FORK_FLAGS,
    .takes_options = true,
    .remote = true,
    .run = run_fork,
};
