/* saddle fork */
#include "client/cli/commands.h"
#include "client/cli/display.h"
#include "client/cli/edit_flags.h"
#include "client/cli/files.h"
#include "client/cli/watch.h"
#include "proto/submission.h"

/* Leaves the request as it is unless the flag names a file. */
static bool read_changes(const char *path, struct arena *arena, Saddle__ForkRequest *request)
{
    struct saddle_error error;
    FILE *file = path ? open_input(path) : NULL;
    if (!file)
        return !path;
    const Saddle__ForkRequest *given =
        message_read(arena, &saddle__fork_request__descriptor, saddle_file_source(file), true,
                     &(struct input_limits){0}, &error);
    fclose(file);
    if (given)
        *request = *given;
    return given || complain(false, "%s: %s", path, error.message);
}

static void *joined(struct arena *arena, const void *first, size_t first_count, const void *second,
                    size_t second_count)
{
    void **all = arena_array(arena, first_count + second_count, sizeof *all);
    for (size_t k = 0; all && k < first_count + second_count; k++)
        all[k] =
            k < first_count ? ((void *const *)first)[k] : ((void *const *)second)[k - first_count];
    return all;
}

#define APPEND(request, flags, list)                                                               \
    ((request)->list =                                                                             \
         joined(arena, (request)->list, (request)->n_##list, (flags).list, (flags).n_##list),      \
     (request)->n_##list += (flags).n_##list)

/* What the flags ask for comes after what the file does. */
static bool add_flags(const struct arguments *arguments, struct arena *arena,
                      Saddle__ForkRequest *request)
{
    Saddle__ForkRequest flags = SADDLE__FORK_REQUEST__INIT;
    Saddle__Edits edits;
    request->has_checkpoint |= flag_value(arguments, "checkpoint") != NULL;
    SET(request, cold, request->cold || flag_value(arguments, "cold"));
    if (!flag_integer(arguments, "checkpoint", &request->checkpoint) ||
        !read_edit_flags(arguments, false, arena, &edits) ||
        !read_repair_flags(arguments, arena, &flags.repair))
        return false;
    flags.delete_columns = read_choices(arguments, "delete-column", arena, &flags.n_delete_columns);
    flags.delete_rows = read_choices(arguments, "delete-row", arena, &flags.n_delete_rows);
    request->repair = flags.repair ? flags.repair : request->repair;
    APPEND(request, edits, columns);
    APPEND(request, edits, rows);
    APPEND(request, flags, delete_columns);
    APPEND(request, flags, delete_rows);
    return !arena->failed || complain(false, "out of memory");
}

static int fork_job(struct remote *remote)
{
    const struct arguments *arguments = remote->arguments;
    Saddle__ForkRequest request = SADDLE__FORK_REQUEST__INIT;
    if (!read_changes(flag_value(arguments, "changes"), &remote->arena, &request) ||
        !add_flags(arguments, &remote->arena, &request))
        return EXIT_BAD_INPUT;
    remote_query_flags(remote, "name|priority|label");
    remote_query_options(remote);
    return announce_job(remote,
                        remote_call(remote, (struct call){"POST", "/fork", &request.base,
                                                          .reply = &saddle__job__descriptor}));
}

DEFINE_RUN(fork_job, true)

static const struct flag FLAGS[] = {
    {"name", "TEXT", "the new job's name (the parent's)", 0},
    PRIORITY_FLAG,
    LABEL_FLAG,
    {"checkpoint", "COUNT", "start from this restart, not from the latest point", 0},
    {"cold", NULL, "start from the origin", 0},
    {"cost", "NAME=NUMBER",
     "change a cost; like the other edits it repeats, and takes #INDEX for NAME", 0},
    {"column-lower", "NAME=NUMBER", "change a column's lower bound", 0},
    {"column-upper", "NAME=NUMBER", "change a column's upper bound", 0},
    {"row-lower", "NAME=NUMBER", "change a row's lower bound", 0},
    {"row-upper", "NAME=NUMBER", "change a row's upper bound", 0},
    {"rhs", "NAME=NUMBER", "change a row's right-hand side", 0},
    {"patterns", NULL, "take each NAME as a pattern, with * for any text and ? for a character", 0},
    {"scale-cost", "PATTERN=NUMBER", "multiply costs", 0},
    {"scale-rhs", "PATTERN=NUMBER", "multiply rows' bounds", 0},
    {"delete-row", "NAME", "delete a row", 0},
    {"delete-column", "NAME", "delete a column", 0},
    {"changes", "FILE", "a fork's request as JSON, which can also add rows and columns", 0},
    {"repair", NULL, "move bounds, as little as will do, until the model is feasible", 0},
    {"repair-rows", "PATTERN[=WEIGHT]",
     "the same, moving only these; it repeats, and a weight of inf holds them", 0},
    {"repair-columns", "PATTERN[=WEIGHT]", "the same for the bounds of columns", 0},
    WAIT_FLAG,
    OUTPUT_FLAGS,
    {0},
};

const struct command fork_command = {
    "fork",
    "ID",
    "Start a new job from another's basis or point, with other options, or a changed or "
    "repaired model",
    "  saddle fork 3f2a --row-upper labour=4.2 --cost chairs=3.5 --wait\n"
    "  saddle fork 3f2a --scale-cost 'gas_*=1.5'\n"
    "  saddle fork 3f2a --repair-rows 'demand_*=10' --repair-rows 'supply_*' --wait\n"
    "  saddle fork 3f2a --cold --method pdhg\n",
    FLAGS,
    .takes_options = true,
    .remote = true,
    .run = run_fork_job,
};
