/* saddle fork */
#include "client/cli/commands.h"
#include "client/cli/display.h"
#include "client/cli/edit_flags.h"
#include "client/cli/watch.h"

static int fork_job(struct remote *remote)
{
    const struct arguments *arguments = remote->arguments;
    Saddle__ForkRequest request = SADDLE__FORK_REQUEST__INIT;
    Saddle__Edits edits;
    request.has_checkpoint = flag_value(arguments, "checkpoint") != NULL;
    SET(&request, cold, flag_value(arguments, "cold") != NULL);
    if (!flag_integer(arguments, "checkpoint", &request.checkpoint) ||
        !read_edit_flags(arguments, false, &remote->arena, &edits) ||
        !read_repair_flags(arguments, &remote->arena, &request.repair))
        return EXIT_BAD_INPUT;
    COPY_EDITS(&request, edits);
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
    "Start a new job from another's basis or point, with other options, costs or bounds, or "
    "repaired",
    "  saddle fork 3f2a --row-upper labour=4.2 --cost chairs=3.5 --wait\n"
    "  saddle fork 3f2a --scale-cost 'gas_*=1.5'\n"
    "  saddle fork 3f2a --repair-rows 'demand_*=10' --repair-rows 'supply_*' --wait\n"
    "  saddle fork 3f2a --cold --method pdhg\n",
    FLAGS,
    .takes_options = true,
    .remote = true,
    .run = run_fork_job,
};
