#include "server/jobs/task.h"

#include "server/jobs/job_options.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    /* The solver gives a thread to about this much of a model. */
    NONZEROS_PER_THREAD = 50000,
    /* The walkers of a search can keep so many busy, however small its model. */
    THREADS_PER_SEARCH = 8
};

/* An elastic model has about two more columns for each line, and a column's are copies of it. */
int64_t memory_for(const struct job *job)
{
    return is_being_repaired(job)
               ? saddle_memory_estimate(job->rows, 3 * job->columns + 2 * job->rows,
                                        3 * job->nonzeros + 2 * job->rows)
               : saddle_memory_estimate(job->rows, job->columns, job->nonzeros);
}

struct task *task_for(const struct job *job, struct saddle_error *error)
{
    struct saddle_options *options = options_from_text(job->options, "kernels", error);
    struct task *task = options ? calloc(1, sizeof *task) : NULL;
    if (task) {
        double useful = fmax(1 + floor((double)job->nonzeros / NONZEROS_PER_THREAD),
                             job->integers > 0 ? THREADS_PER_SEARCH : 1);
        double ranks = option_number(options, "ranks", 1);
        *task = (struct task){
            job->number,
            job->priority,
            memory_for(job),
            .most_threads = (int)fmin(
                INT_MAX, ranks * fmin(useful, option_number(options, "threads", INFINITY))),
            .ranks = (int)ranks,
            .has_run = job->started_at > 0,
            .is_being_repaired = is_being_repaired(job)};
        snprintf(task->member, sizeof task->member, "%s", member_of(job));
        snprintf(task->sweep, sizeof task->sweep, "%s", job->sweep ? job->sweep : "");
        memcpy(task->id, job->id, sizeof task->id);
    } else if (options) {
        no_memory(error);
    }
    saddle_options_free(options);
    return task;
}

void task_free(struct task *task)
{
    if (!task)
        return;
    if (task->engine)
        task->engine->free(task->engine);
    saddle_model_free(task->model);
    free(task);
}
