/* saddle watch and saddle result */
#include "client/cli/watch.h"

#include "client/cli/commands.h"
#include "client/cli/display.h"

#include <string.h>
#include <unistd.h>

enum {
    RETRY_MICROSECONDS = 500000
};

static int fetch_result(struct remote *remote)
{
    bool vectors = flag_value(remote->arguments, "json") || writes_files(remote->arguments);
    remote_query(remote, "vectors", vectors ? "true" : "false");
    const Saddle__Result *result =
        remote_call(remote, (struct call){"GET", "/result", .reply = &saddle__result__descriptor});
    if (!result && remote->status == 409)
        return complain(EXIT_UNFINISHED, "%s", remote->error.message);
    return result ? report_result(remote->arguments, result) : remote_complain(remote);
}

static int report_end(struct remote *remote, const Saddle__Job *job)
{
    const char *output = flag_value(remote->arguments, "output");
    if (job->repair && !flag_value(remote->arguments, "json") &&
        !(output && strcmp(output, "-") == 0)) {
        print_warnings(job->warnings, job->n_warnings);
        print_repair(job->repair);
    }
    if (strcmp(job->state, "finished") == 0)
        return fetch_result(remote);
    if (flag_value(remote->arguments, "json"))
        print_json(&job->base);
    if (strcmp(job->state, "failed") == 0)
        return complain(EXIT_FAILED, "job %s failed: %s", job->id, job->message);
    return complain(EXIT_UNFINISHED, "job %s is %s", job->id, job->state);
}

const Saddle__Job *follow_job(struct remote *remote, struct progress_table *table)
{
    bool away = false, was_queued = false;
    int64_t shown = 0;
    catch_interrupts();
    while (!interrupted) {
        arena_free(&remote->arena);
        remote_query(remote, "wait", "0.2");
        const Saddle__Job *job =
            remote_call(remote, (struct call){"GET", .reply = &saddle__job__descriptor});
        bool unreachable = !job && (remote->status == 0 || remote->status >= 502);
        bool queued = job && strcmp(job->state, "queued") == 0,
             running = job && strcmp(job->state, "running") == 0;
        if (!running)
            progress_table_end(table);
        if (unreachable && !away && !interrupted)
            complain(0, "the daemon is away; waiting for it");
        if (queued && !was_queued)
            complain(0, "queued. %s", job->wait_reason ? job->wait_reason : "");
        away = unreachable;
        was_queued = queued;
        if (unreachable) {
            usleep(RETRY_MICROSECONDS);
        } else if (!queued && !running) {
            return job;
        } else if (job->progress && job->progress->seq > shown) {
            shown = job->progress->seq;
            progress_table_show(table, job->progress);
        }
    }
    progress_table_end(table);
    return NULL;
}

int watch_job(struct remote *remote)
{
    const Saddle__Job *job = follow_job(remote, &(struct progress_table){0});
    if (job || !interrupted)
        return job ? report_end(remote, job) : remote_complain(remote);
    return complain(EXIT_INTERRUPTED, "detached; the job goes on. Come back with: saddle watch %s",
                    remote->id);
}

int announce_job(struct remote *remote, const Saddle__Job *job)
{
    if (!job)
        return remote_complain(remote);
    print_warnings(job->warnings, job->n_warnings);
    snprintf(remote->id, sizeof remote->id, "%s", job->id);
    if (flag_value(remote->arguments, "wait") || writes_files(remote->arguments)) {
        complain(0, "job %s", job->id);
        return watch_job(remote);
    }
    if (flag_value(remote->arguments, "json"))
        print_json(&job->base);
    else
        puts(job->id);
    return EXIT_OK;
}

DEFINE_RUN(watch_job, true)

static int run_result(const struct arguments *arguments)
{
    return with_remote(arguments, true, flag_value(arguments, "wait") ? watch_job : fetch_result);
}

const struct command watch_command = {
    "watch",
    "ID",
    "Follow a job to its end; Ctrl-C leaves it running",
    "  saddle watch 3f2a\n",
    (const struct flag[]){OUTPUT_FLAGS, {0}},
    .remote = true,
    .run = run_watch_job,
};

const struct command result_command = {
    "result",
    "ID",
    "Print or save a job's result",
    "  saddle result 3f2a --output plan.csv\n  saddle result 3f2a --wait --json\n",
    (const struct flag[]){OUTPUT_FLAGS, WAIT_FLAG, {0}},
    .remote = true,
    .run = run_result,
};
