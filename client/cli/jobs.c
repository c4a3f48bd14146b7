/* saddle jobs, status, pause, resume, cancel and delete */
#include "client/cli/commands.h"
#include "client/cli/display.h"
#include "client/cli/watch.h"

#include <math.h>

static void print_row(const Saddle__Job *job)
{
    printf("%-16s  %-17s  ", job->id, job->status ? job->status : job->state);
    print_text(job->name, 24);
    printf("  %10lld", (long long)job->nonzeros);
    if (job->progress)
        printf("  %8.2f", job->progress->seconds);
    if (job->progress && has_objective(job->status))
        printf("  %16.9g", job->progress->primal_objective);
    else if (job->description)
        printf("%*s", job->progress ? 18 : 28, "");
    if (job->description) {
        fputs("  ", stdout);
        print_text(job->description, 0);
    }
    putchar('\n');
}

static int list_jobs(struct remote *remote)
{
    for (const struct flag *flag = jobs_command.flags; flag->name; flag++)
        remote_query(remote, flag->name, flag_value(remote->arguments, flag->name));
    const Saddle__JobList *list =
        remote_call(remote, (struct call){"GET", .reply = &saddle__job_list__descriptor});
    if (!list)
        return remote_complain(remote);
    if (flag_value(remote->arguments, "json")) {
        print_json(&list->base);
        return EXIT_OK;
    }
    printf("%-16s  %-17s  %-24s  %10s  %8s  %16s\n", "id", "state", "name", "nonzeros", "seconds",
           "objective");
    for (size_t k = 0; k < list->n_jobs; k++)
        print_row(list->jobs[k]);
    fflush(stdout);
    return list->next ? complain(EXIT_OK, "for more jobs, add --cursor %s", list->next) : EXIT_OK;
}

static void print_line(const char *label, const char *text)
{
    if (!text || !*text)
        return;
    printf("%-12s", label);
    print_text(text, 0);
    putchar('\n');
}

static void print_job(const Saddle__Job *job)
{
    const Saddle__TracePoint *progress = job->progress;
    print_line("id", job->id);
    print_line("name", job->name);
    print_line("state", job->state);
    print_line("status", job->status);
    print_line("waiting", job->wait_reason);
    print_line("doing", job->activity);
    print_line("created", job->created_at);
    print_line("owner", job->owner);
    for (size_t k = 0; k < job->n_shared_with; k++)
        print_line("shared with", job->shared_with[k]);
    for (size_t k = 0; k < job->n_labels; k++)
        print_line("label", job->labels[k]);
    print_line("parent", job->parent);
    print_line("changed", job->description);
    printf("size        %d rows, %d columns, %lld nonzeros\n", job->rows, job->columns,
           (long long)job->nonzeros);
    if (job->integers > 0)
        printf("integers    %d of the columns\n", job->integers);
    if (progress) {
        if (has_objective(job->status) && progress->has_nodes)
            print_search(progress->primal_objective, progress->dual_objective);
        else if (has_objective(job->status))
            print_objective(progress->primal_objective, progress->primal_residual,
                            progress->dual_residual, progress->gap);
        if (progress->has_nodes)
            printf("nodes       %lld\n", (long long)progress->nodes);
        printf("iterations  %lld in %.3f s\n", (long long)progress->iteration, progress->seconds);
        print_line("phase", progress->phase);
        if (progress->has_seconds_left)
            printf("time left   about %.0f s\n", ceil(progress->seconds_left));
        print_line("stalled", progress->stalled);
    }
    print_line("message", job->message);
    for (size_t k = 0; k < job->n_warnings; k++)
        print_line("warning", job->warnings[k]);
    if (job->repair)
        print_repair(job->repair);
}

static int call_and_show(struct remote *remote, const char *path)
{
    const Saddle__Job *job = remote_call(
        remote, (struct call){path ? "POST" : "GET", path, .reply = &saddle__job__descriptor});
    if (!job)
        return remote_complain(remote);
    if (flag_value(remote->arguments, "wait"))
        return watch_job(remote);
    if (flag_value(remote->arguments, "json"))
        print_json(&job->base);
    else if (path)
        printf("%s %s\n", job->id, job->state);
    else
        print_job(job);
    return EXIT_OK;
}

static int show_job(struct remote *remote)
{
    return call_and_show(remote, NULL);
}

static int pause_job(struct remote *remote)
{
    return call_and_show(remote, "/pause");
}

static int resume_job(struct remote *remote)
{
    remote_query_options(remote);
    return call_and_show(remote, "/resume");
}

static int cancel_job(struct remote *remote)
{
    return call_and_show(remote, "/cancel");
}

static int delete_job(struct remote *remote)
{
    if (!remote_call(remote, (struct call){.method = "DELETE"}))
        return remote_complain(remote);
    printf(flag_value(remote->arguments, "json") ? "{\"id\":\"%s\",\"deleted\":true}\n"
                                                 : "%s deleted\n",
           remote->id);
    return EXIT_OK;
}

DEFINE_RUN(list_jobs, false)
DEFINE_RUN(show_job, true)
DEFINE_RUN(pause_job, true)
DEFINE_RUN(resume_job, true)
DEFINE_RUN(cancel_job, true)
DEFINE_RUN(delete_job, true)

/* Each is the query parameter of the same name. */
static const struct flag LIST_FLAGS[] = {
    {"state", "queued|running|paused|finished|cancelled|failed", "only jobs in this state", 0},
    {"status", "STATUS", "only jobs that have finished so, such as optimal", 0},
    {"name", "TEXT", "only jobs with this name", 0},
    {"search", "TEXT", "only jobs with this in their name", 0},
    {"label", "TEXT", "only jobs with this label", 0},
    {"owner", "NAME", "only jobs of the token with this name", 0},
    {"sort", "created|name|state|owner|objective|seconds|nonzeros", "what to sort by (created)", 0},
    {"order", "descending|ascending", "by default descending only for created", 0},
    {"limit", "COUNT", "how many (50)", 0},
    {"cursor", "TEXT", "go on from an earlier page", 0},
    {0},
};

const struct command jobs_command = {
    "jobs",
    NULL,
    "List the daemon's jobs, by default newest first",
    "  saddle jobs --state running\n",
    LIST_FLAGS,
    .remote = true,
    .run = run_list_jobs,
};
const struct command status_command = {
    "status", "ID", "Show a job", "  saddle status 3f2a\n", .remote = true, .run = run_show_job,
};
const struct command pause_command = {
    "pause",
    "ID",
    "Stop a job at a checkpoint",
    "  saddle pause 3f2a\n",
    .remote = true,
    .run = run_pause_job,
};
const struct command resume_command = {
    "resume",
    "ID",
    "Continue a job, with a larger limit, a tighter tolerance or gap, or crossover if it has "
    "finished",
    "  saddle resume 3f2a\n  saddle resume 3f2a --tolerance 1e-9 --wait\n",
    (const struct flag[]){WAIT_FLAG, {0}},
    .takes_options = true,
    .remote = true,
    .run = run_resume_job,
};
const struct command cancel_command = {
    "cancel",
    "ID",
    "End a job, and keep its data",
    "  saddle cancel 3f2a\n",
    .remote = true,
    .run = run_cancel_job,
};
const struct command delete_command = {
    "delete",
    "ID",
    "Remove a job and its data",
    "  saddle delete 3f2a\n",
    .remote = true,
    .run = run_delete_job,
};
