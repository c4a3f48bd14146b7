/* What the scheduler needs to know of a stored job. */
#include "server/jobs/job_options.h"
#include "server/jobs/jobs.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

/* The solver gives a thread to about this much of a model. */
enum {
    NONZEROS_PER_THREAD = 50000
};

struct task *task_for(const struct job *job, struct saddle_error *error)
{
    struct saddle_options *options = options_from_text(job->options, "kernels", error);
    struct task *task = options ? calloc(1, sizeof *task) : NULL;
    if (task) {
        double useful = 1 + floor((double)job->nonzeros / NONZEROS_PER_THREAD);
        double ranks = option_number(options, "ranks", 1);
        *task = (struct task){
            job->number,
            job->priority,
            saddle_memory_estimate(job->rows, job->columns, job->nonzeros),
            .most_threads = (int)fmin(
                INT_MAX, ranks * fmin(useful, option_number(options, "threads", INFINITY))),
            .ranks = (int)ranks,
            .has_run = job->runs > 0};
        memcpy(task->id, job->id, sizeof task->id);
    } else if (options) {
        no_memory(error);
    }
    saddle_options_free(options);
    return task;
}
