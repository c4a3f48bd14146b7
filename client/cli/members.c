/* saddle share and saddle whoami */
#include "client/cli/commands.h"
#include "client/cli/display.h"
#include "client/cli/remote.h"

#include <string.h>

static int share_job(struct remote *remote)
{
    const struct arguments *arguments = remote->arguments;
    Saddle__ShareRequest request = SADDLE__SHARE_REQUEST__INIT;
    request.members = arena_array(&remote->arena, (size_t)arguments->count, sizeof(char *));
    for (int k = 0; request.members && k < arguments->count; k++)
        if (strcmp(arguments->given[k].name, "with") == 0)
            request.members[request.n_members++] = (char *)arguments->given[k].value;
    if ((request.n_members == 0) != (flag_value(arguments, "none") != NULL))
        return complain(EXIT_BAD_INPUT, "share needs either --with NAME or --none");
    const Saddle__Job *job = remote_call(
        remote, (struct call){"POST", "/share", &request.base, .reply = &saddle__job__descriptor});
    if (!job)
        return remote_complain(remote);
    if (flag_value(arguments, "json"))
        print_json(&job->base);
    else
        printf("%s is %s\n", job->id, job->n_shared_with > 0 ? "shared" : "not shared");
    return EXIT_OK;
}

static void print_use(const char *name, int64_t used, bool has_quota, int64_t quota)
{
    printf("%-14s%lld", name, (long long)used);
    printf(has_quota ? " of %lld\n" : "\n", (long long)quota);
}

static void print_caller(const void *reply)
{
    const Saddle__Caller *caller = reply;
    const Saddle__Use *use = caller->use,
                      *quotas = caller->quotas ? caller->quotas : &(Saddle__Use){0};
    printf("name          %s\nrole          %s%s\n",
           caller->name ? caller->name : "none, as the daemon has no tokens", caller->role,
           caller->can_write ? "" : ", read-only");
    if (caller->expires_at)
        printf("expires       %s\n", caller->expires_at);
    if (!use)
        return;
    print_use("queued_jobs", use->queued_jobs, quotas->has_queued_jobs, quotas->queued_jobs);
    print_use("stored_bytes", use->stored_bytes, quotas->has_stored_bytes, quotas->stored_bytes);
    if (use->has_threads)
        print_use("threads", use->threads, quotas->has_threads, quotas->threads);
    if (quotas->has_priority)
        printf("priority      up to %lld\n", (long long)quotas->priority);
}

static int show_caller(struct remote *remote)
{
    return remote_show(remote, "/v1/me", &saddle__caller__descriptor, print_caller);
}

DEFINE_RUN(share_job, true)
DEFINE_RUN(show_caller, false)

const struct command share_command = {
    "share",
    "ID",
    "Say which members may read a job",
    "  saddle share 3f2a --with grid-team --with finance\n",
    (const struct flag[]){
        {"with", "NAME", "a member, or * for all; it repeats, and replaces the earlier list", 0},
        {"none", NULL, "end the sharing", 0},
        {0}},
    .remote = true,
    .run = run_share_job,
};

const struct command whoami_command = {
    "whoami",
    NULL,
    "Show your token's name and role, your use and your quotas",
    "  saddle whoami\n",
    .remote = true,
    .run = run_show_caller,
};
