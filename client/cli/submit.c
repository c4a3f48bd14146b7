/* saddle submit */
#include "client/cli/commands.h"
#include "client/cli/display.h"
#include "client/cli/files.h"
#include "client/cli/input.h"
#include "client/cli/watch.h"

#include <string.h>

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
    int code = read_input(remote->arguments, &input);
    const Saddle__Job *job = code == EXIT_OK ? remote_submit(remote, &input) : NULL;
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
    remote_query_flags(remote, "priority|label");
    remote_query_options(remote);
    return flag_value(arguments, "read-basis") ? send_with_basis(remote) : send_file(remote);
}

DEFINE_RUN(submit, false)

static const struct flag SUBMIT_FLAGS[] = {
    {"name", "TEXT", "the job's name (the file's)", 0},
    PRIORITY_FLAG,
    LABEL_FLAG,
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
